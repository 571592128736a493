import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import type { LevelName } from "slogline";
import { aFunction, check, runInContext } from "#core";
import { askThreshold, requestContext, traceIdOf } from "../requests/context.js";
import { bindEvents, isCancelled } from "./node-request.js";

/** Options of `fastifyContext`, given to `register`. */
export interface FastifyContextOptions {
  /** A level for this request's context, such as `"debug"` for one user's requests. It is given Fastify's request. */
  threshold?: Callbacks["threshold"] | undefined;
}

/** A method, whose parameter is bivariant, so that it may be declared as Fastify's own type. */
interface Callbacks {
  threshold(request: {
    headers: IncomingHttpHeaders;
    url: string;
    method: string;
    ip: string;
  }): LevelName | number | false | null | undefined;
}

type Request = Parameters<NonNullable<FastifyContextOptions["threshold"]>>[0] & {
  id: unknown;
  raw: IncomingMessage;
  log: Record<"warn" | "error", (attrs: object, message: string) => void>;
};

interface App {
  initialConfig?: { disableRequestLogging?: unknown };
  addHook(
    name: string,
    hook: (request: Request, reply: { raw: ServerResponse }, done: () => void) => void,
  ): void;
}

/** Fastify writes no last record for a client that hangs up. */
function logAbort(request: Request, response: ServerResponse): void {
  const started = performance.now();
  response.on("close", () => {
    if (response.writableFinished && !isCancelled(response)) return;
    const res = { statusCode: response.headersSent ? response.statusCode : undefined };
    request.log.warn({ res, responseTime: performance.now() - started, aborted: true }, "request aborted");
  });
}

function addContextHook(
  given: object,
  options: FastifyContextOptions | undefined,
  done: (error?: Error) => void,
): void {
  const app = given as App;
  const threshold = options?.threshold;
  try {
    if (threshold !== undefined) check('fastifyContext option "threshold"', threshold, aFunction);
  } catch (error) {
    return done(error as Error);
  }
  app.addHook("onRequest", (request, reply, next) => {
    let level: number | undefined;
    try {
      level = threshold && askThreshold(threshold, request);
    } catch (err) {
      request.log.error({ err }, 'the option "threshold" of fastifyContext failed');
    }
    runInContext(requestContext(request.id, level, traceIdOf(request.headers.traceparent)), () => {
      bindEvents(request.raw, reply.raw);
      if (app.initialConfig?.disableRequestLogging !== true) logAbort(request, reply.raw);
      next();
    });
  });
  done();
}

/**
 * A Fastify plugin that runs each request in a context with Fastify's own `reqId`, for `log` and `addContext`.
 *
 * @example
 * app.register(fastifyContext, { threshold: (request) => (request.ip === officeIp ? "debug" : undefined) });
 */
export const fastifyContext: {
  (app: object, options: unknown, done: () => void): void;
  (app: object, options: FastifyContextOptions, done: () => void): void;
} = /* @__PURE__ */ Object.assign(addContextHook as () => void, {
  // Without this its hook would apply to no route but its own.
  [Symbol.for("skip-override")]: true,
  [Symbol.for("fastify.display-name")]: "slogline",
});
