import type { IncomingMessage, ServerResponse } from "node:http";
import type { Logger } from "slogline";
import { internalSymbol, warnOnce } from "#core";
import { RequestLogger, type RequestLoggerOptions } from "../requests/request-log.js";
import { watchExpressRoute } from "./express-route.js";
import { watchFastifyRoute } from "./fastify-route.js";
import { type NodeRequestLog, serveLogged } from "./node-request.js";

export type { RequestThreshold } from "../requests/context.js";
export type { RequestLoggerOptions } from "../requests/request-log.js";
export { type FastifyContextOptions, fastifyContext } from "./fastify.js";

/** Options of `httpLogger` and `koaLogger`. */
export interface HttpLoggerOptions extends RequestLoggerOptions<IncomingMessage, ServerResponse> {}

/** Middleware for Express, and for node:http when `next` is your own listener. */
export type HttpMiddleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => void;

const LOG = internalSymbol("requestLog");

type Logged = Record<symbol, NodeRequestLog | undefined>;

/**
 * Runs each request in a context with its `reqId`, and logs one record when it ends or is aborted, with
 * `method`, `url`, `route`, `status`, `durationMs`, and whatever `addContext` added.
 *
 * @example
 * app.use(httpLogger(log));
 */
export function httpLogger(logger: Logger, options: HttpLoggerOptions = {}): HttpMiddleware {
  const requests = new RequestLogger("httpLogger", logger, options);
  return (request, response, next) => {
    const serve = (log: NodeRequestLog) => {
      (request as unknown as Logged)[LOG] = log;
      next();
    };
    serveLogged(requests, request, response, serve, watchExpressRoute(request) ?? watchFastifyRoute(request));
  };
}

/**
 * Express error middleware that puts the error on the request's record, and passes it on. It goes after the routes.
 *
 * @example
 * app.use(recordErrors(), myErrorHandler);
 */
export function recordErrors() {
  // Express tells error middleware by its four parameters.
  return (
    error: unknown,
    request: IncomingMessage,
    _response: ServerResponse,
    next: (error: unknown) => void,
  ): void => {
    const log = (request as unknown as Logged)[LOG];
    if (log) log.fail(error);
    else warnOnce("recordErrors() has nowhere to note an error: use httpLogger() before it");
    next(error);
  };
}

export interface KoaContext {
  req: IncomingMessage;
  res: ServerResponse;
  onerror?(error: never): void;
}

/** Koa clears the headers when it answers for an error. */
function keepHeader(response: ServerResponse, name: string, value: string): void {
  const { writeHead } = response;
  response.writeHead = ((...args: Parameters<typeof writeHead>) =>
    writeHead.apply(response.setHeader(name, value), args)) as typeof writeHead;
}

/**
 * `httpLogger` for Koa. An error that reaches it is put on the record, and thrown on.
 *
 * @example
 * app.use(koaLogger(log));
 */
export function koaLogger(logger: Logger, options: HttpLoggerOptions = {}) {
  const requests = new RequestLogger("koaLogger", logger, options);
  return (context: KoaContext, next: () => Promise<unknown>): Promise<void> => {
    const note = (log: NodeRequestLog, error: unknown) => {
      if (requests.header && !log.hasFailed && !context.res.headersSent)
        keepHeader(context.res, requests.header, log.id);
      log.fail(error);
    };
    const serve = async (log: NodeRequestLog) => {
      // Koa comes here with an error that arises after the middleware, as when a body cannot be serialized.
      const { onerror } = context;
      context.onerror = (error) => {
        if (error && !log.isEnded) note(log, error);
        onerror?.call(context, error);
      };
      try {
        await next();
      } catch (error) {
        note(log, error);
        throw error;
      }
    };
    return serveLogged(requests, context.req, context.res, serve, () =>
      Reflect.get(context, "_matchedRoute"),
    );
  };
}
