import { AsyncResource } from "node:async_hooks";
import type { EventEmitter } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { currentContext } from "#core";
import type { RequestLog, RequestLogger } from "../requests/request-log.js";

export type NodeRequestLog = RequestLog<IncomingMessage, ServerResponse>;

/** Their events come from the socket, which is older than the request, so they are bound to the current context. */
export function bindEvents(request: EventEmitter, response: EventEmitter): void {
  const resource = new AsyncResource("slogline.http");
  const context = currentContext();
  for (const emitter of [request, response]) {
    const { emit } = emitter;
    // Named first: V8 takes a function that is assigned to a property for a lasting one, and makes it slowly.
    const bound: typeof emit = (...args) => {
      // Most events have no listener, or come from inside the request anyway, and switching is not cheap.
      const isBound =
        (args[0] !== "error" && emitter.listenerCount(args[0]) === 0) || currentContext() === context;
      return isBound ? emit.apply(emitter, args) : resource.runInAsyncScope(emit, emitter, ...args);
    };
    emitter.emit = bound;
  }
}

/** An HTTP/2 response emits `finish` even when its client has cancelled it. */
export function isCancelled(response: ServerResponse): boolean {
  const { stream } = response as { stream?: { aborted?: boolean; rstCode?: number } };
  return !!(stream?.aborted || stream?.rstCode);
}

/** Runs `next` in the request's context, and ends its log when the response does. */
export function serveLogged<T>(
  logger: RequestLogger<IncomingMessage, ServerResponse>,
  request: IncomingMessage,
  response: ServerResponse,
  next: (log: NodeRequestLog) => T,
  routeOf?: () => unknown,
): T {
  const { header } = logger;
  // Express rewrites `url` as it routes.
  const url = (request as { originalUrl?: string }).originalUrl ?? request.url ?? "";
  const log = logger.start(request, (name) => request.headers[name], request.method, url);
  if (header && !response.headersSent)
    logger.ask(() => response.setHeader(logger.options.header || header, log.id));
  const end = (isAborted: boolean) => {
    const route = routeOf?.();
    if (route !== undefined) log.route = String(route);
    if (isAborted && response.errored && !log.hasFailed) log.fail(response.errored);
    log.end(isAborted && !response.headersSent ? undefined : response.statusCode, () => response, isAborted);
  };
  return log.run(() => {
    bindEvents(request, response);
    response.on("finish", () => end(isCancelled(response)));
    response.on("close", () => log.isEnded || end(true));
    return next(log);
  });
}
