import type { Logger } from "slogline";
import { aFunction, check, flushOutput, isFunction, isObject } from "#core";
import { RequestLogger, type RequestLoggerOptions } from "../requests/request-log.js";
import { endingWithBody, type FetchRequestLog, isStreamed, withHeader } from "./response.js";

export type { RequestThreshold } from "../requests/context.js";
export type { RequestLoggerOptions } from "../requests/request-log.js";

/** Options of `fetchLogger` and `honoLogger`. */
export interface FetchLoggerOptions extends RequestLoggerOptions<Request, Response> {}

type Requests = RequestLogger<Request, Response>;

/** For the `level` option, when the request ends with no response. 499 is the usual code for a client that left. */
const blank = (status: number) => () => new Response(null, { status });

const canWait = (host: unknown): host is { waitUntil(work: Promise<unknown>): void } =>
  isObject(host) && isFunction(host.waitUntil);

/** One request, from its arrival to the end of its response. */
class Exchange {
  readonly log: FetchRequestLog;
  private response: Response | undefined;
  private readonly onAbort: () => void;

  constructor(
    private readonly requests: Requests,
    private readonly request: Request,
    noteRoute?: () => void,
  ) {
    const path = request.url.replace(/^\w+:\/\/[^/]*/, "");
    this.log = requests.start(request, (name) => request.headers.get(name), request.method, path);
    this.onAbort = () => {
      noteRoute?.();
      const { response } = this;
      this.log.end(response?.status, response ? () => response : blank(499), true);
    };
    request.signal?.addEventListener("abort", this.onAbort, { once: true });
  }

  /** Keeps a Worker alive until the request's records are out. Hono's getter throws on a host that has no such context. */
  flushIn(findHost: () => unknown): void {
    try {
      const host = findHost();
      if (canWait(host)) host.waitUntil(this.log.ended().then(() => flushOutput(this.requests.state)));
    } catch {}
  }

  /** The response to send. The log ends now, or with the body if that is a stream. */
  answer(given: Response): Response {
    const { requests, log, request } = this;
    const { header } = requests;
    const response = (header && requests.ask(() => withHeader(given, header, log.id))) || given;
    this.response = response;
    if (request.signal?.aborted) this.onAbort();
    const mayStream = request.method !== "HEAD" && response.status >= 200 && !log.isEnded;
    const streaming =
      mayStream && requests.ask(() => isStreamed(response) && response.body && endingWithBody(response, log));
    if (!streaming) this.end(response.status, () => response);
    return streaming || response;
  }

  end(status: number | undefined, response = blank(status ?? 200)): void {
    this.request.signal?.removeEventListener("abort", this.onAbort);
    this.log.end(status, response);
  }

  /** Frameworks throw to redirect or to answer: a Response, or in Next.js an error whose digest holds the status. */
  endByThrow(thrown: unknown): void {
    const digest = isObject(thrown) ? thrown.digest : undefined;
    const signalled = typeof digest === "string" ? /^NEXT_.*;([345]\d\d);?$/.exec(digest)?.[1] : undefined;
    const status = isResponse(thrown) ? thrown.status : Number(signalled);
    if (!status) this.log.fail(thrown);
    this.end(status || 500);
  }
}

const isResponse = (value: unknown): value is Response =>
  isObject(value) && typeof value.status === "number" && "headers" in value;

/**
 * Wraps a `(request, ...rest) => Response` handler, so that it runs in a context with a `reqId`, and each request
 * gets one record: when the handler answers, or when a streamed body ends. An error is logged and thrown on.
 *
 * @example
 * export const GET = fetchLogger(log, () => new Response("hello"));
 */
export function fetchLogger<In extends Request, Rest extends unknown[], Out>(
  logger: Logger,
  handler: (request: In, ...rest: Rest) => Out,
  options: FetchLoggerOptions = {},
): (request: In, ...rest: Rest) => Promise<Awaited<Out>> {
  const requests = new RequestLogger("fetchLogger", logger, options);
  check("the handler of fetchLogger", handler, aFunction);
  return async function (this: unknown, request, ...rest): Promise<Awaited<Out>> {
    const exchange = new Exchange(requests, request);
    exchange.flushIn(() => rest.find(canWait));
    let result: Awaited<Out>;
    try {
      result = await exchange.log.run(() => handler.call(this, request, ...rest));
    } catch (thrown) {
      exchange.endByThrow(thrown);
      throw thrown;
    }
    if (isResponse(result)) return exchange.answer(result) as Awaited<Out>;
    // Middleware that lets a request go on answers with nothing, as does an upgrade to a WebSocket.
    exchange.end(undefined);
    return result;
  };
}

export interface HonoContext {
  req: { raw: Request; routeIndex?: number; routePath?: string };
  res: Response;
  error?: unknown;
  executionCtx?: unknown;
}

/**
 * `fetchLogger` as Hono middleware, which also knows the route and the error that `onError` answered for.
 *
 * @example
 * app.use(honoLogger(log));
 */
export function honoLogger(logger: Logger, options: FetchLoggerOptions = {}) {
  const requests = new RequestLogger("honoLogger", logger, options);
  return async (context: HonoContext, next: () => Promise<void>): Promise<void> => {
    const { req } = context;
    const ownIndex = req.routeIndex;
    const noteRoute = () => {
      if (req.routeIndex !== ownIndex && req.routePath !== "/*") exchange.log.route = req.routePath;
    };
    const exchange: Exchange = new Exchange(requests, req.raw, noteRoute);
    exchange.flushIn(() => context.executionCtx);
    try {
      await exchange.log.run(next);
    } catch (thrown) {
      noteRoute();
      exchange.endByThrow(thrown);
      throw thrown;
    }
    noteRoute();
    if (context.error !== undefined) exchange.log.fail(context.error);
    const response = exchange.answer(context.res);
    if (response === context.res) return;
    // Emptied first, or Hono would copy the old headers onto the new response.
    Reflect.set(context, "res", undefined);
    context.res = response;
  };
}
