import { AsyncResource } from "node:async_hooks";
import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { type LevelName, type Logger, withContext } from "slogline";
import {
  aFunction,
  aString,
  attempt,
  builtInLevels,
  checkOptions,
  either,
  oneOf,
  stateOf,
  write,
} from "#core";
import type { Level } from "../record/levels.js";

/** Options of `httpLogger`. */
export interface HttpLoggerOptions {
  /** The header that an id is taken from and sent back in; false for neither. Default: `"x-request-id"`. */
  header?: string | false;
  /** Makes an id for a request that brought none. Default: a random UUID. */
  generateId?: (request: IncomingMessage) => string;
  /** A request's level, or `"off"` for no record. Default: error for 5xx, warn for 4xx and aborts, else info. */
  level?: (request: IncomingMessage, response: ServerResponse) => LevelName | "off" | undefined;
}

/** Middleware for Express, and for node:http when `next` is your own listener. */
export type HttpMiddleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => void;

/** The id comes from outside and goes into every record and a header. */
const SAFE_ID = /^[\w.:=+/@-]{1,128}$/;

function usualLevel(status: number | undefined): LevelName {
  if (status === undefined) return "warn";
  return status >= 500 ? "error" : status >= 400 ? "warn" : "info";
}

/**
 * Runs each request in a context with its `reqId`, and logs one record when it ends or is aborted,
 * with `method`, `url`, `status` and `durationMs`.
 */
export function httpLogger(logger: Logger, options: HttpLoggerOptions = {}): HttpMiddleware {
  stateOf(logger, "httpLogger");
  checkOptions("httpLogger", options, {
    header: either(aString, oneOf(false)),
    generateId: aFunction,
    level: aFunction,
  });
  const { header = "x-request-id", generateId, level: chooseLevel } = options;

  return (request, response, next) => {
    const started = performance.now();
    const { values: rules, report } = stateOf(logger, "httpLogger").refresh().settings;
    const given = header ? request.headers[header.toLowerCase()] : undefined;
    const reqId =
      typeof given === "string" && SAFE_ID.test(given) ? given : (generateId?.(request) ?? randomUUID());
    if (header && !response.headersSent) response.setHeader(header, reqId);
    // Express rewrites `url` as it routes.
    const url = rules.maskUrls((request as { originalUrl?: string }).originalUrl ?? request.url ?? "");

    let isLogged = false;
    const finish = (aborted: boolean) => {
      if (isLogged) return;
      isLogged = true;
      const status = aborted && !response.headersSent ? undefined : response.statusCode;
      const level = chooseLevel?.(request, response) ?? usualLevel(aborted ? undefined : status);
      if (level === "off") return;
      const durationMs = Math.round((performance.now() - started) * 10) / 10;
      const attrs = { method: request.method, url, status, durationMs, aborted: aborted || undefined };
      write(
        stateOf(logger, "httpLogger"),
        builtInLevels.get(level) as Level,
        aborted ? "request aborted" : "request completed",
        [attrs],
      );
    };

    withContext({ reqId }, () => {
      // These events come from the socket, which is older than the context, so they are bound to it.
      const resource = new AsyncResource("slogline.http");
      const bind = <T extends IncomingMessage | ServerResponse>(emitter: T) => {
        const emit = emitter.emit as (...args: unknown[]) => boolean;
        emitter.emit = (...args: unknown[]) => resource.runInAsyncScope(emit, emitter, ...args);
      };
      bind(request);
      bind(response);
      response.once("finish", () => attempt(() => finish(false), report));
      response.once("close", () => attempt(() => finish(true), report));
      next();
    });
  };
}
