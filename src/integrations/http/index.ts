import type { IncomingMessage, ServerResponse } from "node:http";
import type { Logger } from "slogline";
import { internalSymbol, runInContext, warnOnce } from "#core";
import { RequestLogger, type RequestLoggerOptions, requestContext } from "../requests/request-log.js";
import { watchExpressRoute } from "./express-route.js";
import { bindEvents, type NodeRequestLog, serveLogged } from "./node-request.js";

/** Options of `httpLogger` and `koaLogger`. */
export interface HttpLoggerOptions extends RequestLoggerOptions<IncomingMessage, ServerResponse> {}

/** Middleware for Express, and for node:http when `next` is your own listener. */
export type HttpMiddleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => void;

const LOG = internalSymbol("requestLog");

type Logged = Record<symbol, NodeRequestLog | undefined>;

/**
 * Runs each request in a context with its `reqId`, and logs one record when it ends or is aborted, with
 * `method`, `url`, `route`, `status`, `durationMs`, and whatever `addContext` added.
 */
export function httpLogger(logger: Logger, options: HttpLoggerOptions = {}): HttpMiddleware {
  const requests = new RequestLogger("httpLogger", logger, options);
  return (request, response, next) => {
    const serve = (log: NodeRequestLog) => {
      (request as unknown as Logged)[LOG] = log;
      next();
    };
    serveLogged(requests, request, response, serve, watchExpressRoute(request));
  };
}

/** Express error middleware that puts the error on the request's record, and passes it on. It goes after the routes. */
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

interface KoaContext {
  req: IncomingMessage;
  res: ServerResponse;
}

/** Koa clears the headers when it answers for an error. */
function keepHeader(response: ServerResponse, name: string, value: string): void {
  const { writeHead } = response;
  response.writeHead = ((...args: Parameters<typeof writeHead>) =>
    writeHead.apply(response.setHeader(name, value), args)) as typeof writeHead;
}

/** `httpLogger` for Koa. An error that reaches it is put on the record, and thrown on. */
export function koaLogger(logger: Logger, options: HttpLoggerOptions = {}) {
  const requests = new RequestLogger("koaLogger", logger, options);
  return (context: KoaContext, next: () => Promise<unknown>): Promise<void> => {
    const serve = async (log: NodeRequestLog) => {
      try {
        await next();
      } catch (error) {
        log.fail(error);
        if (requests.header && !context.res.headersSent) keepHeader(context.res, requests.header, log.id);
        throw error;
      }
    };
    return serveLogged(requests, context.req, context.res, serve, () =>
      Reflect.get(context, "_matchedRoute"),
    );
  };
}

type FastifyHook = (
  request: { id: unknown; raw: IncomingMessage },
  reply: { raw: ServerResponse },
  done: () => void,
) => void;

function addContextHook(app: object, _options: unknown, done: () => void): void {
  (app as { addHook(name: string, hook: FastifyHook): void }).addHook("onRequest", (request, reply, next) =>
    runInContext(requestContext(request.id), () => {
      bindEvents(request.raw, reply.raw);
      next();
    }),
  );
  done();
}

/** A Fastify plugin that runs each request in a context with Fastify's own `reqId`, for `log` and `addContext`. */
export const fastifyContext: (app: object, options: unknown, done: () => void) => void =
  /* @__PURE__ */ Object.assign(addContextHook, {
    // Without this its hook would apply to no route but its own.
    [Symbol.for("skip-override")]: true,
    [Symbol.for("fastify.display-name")]: "slogline",
  });
