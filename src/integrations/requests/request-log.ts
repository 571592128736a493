import type { Attrs, LevelName, Logger } from "slogline";
import {
  aFunction,
  aString,
  assign,
  attrsFromArgs,
  checkOptions,
  currentContext,
  defuse,
  either,
  findLevel,
  INFO,
  levelOf,
  oneOf,
  reportFor,
  runInContext,
  Sensitive,
  stateOf,
  write,
} from "#core";
import type { LoggerState } from "../../logger/state.js";
import type { Context } from "../../record/context.js";
import { askThreshold, type RequestThreshold, requestContext, traceIdOf } from "./context.js";

/** The options of every request logger. */
export interface RequestLoggerOptions<Request, Response> {
  /** The header that an id is taken from and sent back in; false for neither. Default: `"x-request-id"`. */
  header?: string | false | undefined;
  /** Makes an id for a request that brought none. Default: a random UUID. */
  generateId?: ((request: Request) => string) | undefined;
  /** A request's level, or `"off"` for no record. Default: error for 5xx, warn for 4xx and aborts, else info. */
  level?:
    | ((request: Request, response: Response, durationMs: number) => LevelName | "off" | undefined)
    | undefined;
  /** More fields for the last record alone, such as the client's address or the user. */
  attrs?: ((request: Request, response: Response, durationMs: number) => object | undefined) | undefined;
  /** The last record's message. Default: `"request completed"` or `"request aborted"`. */
  message?: ((request: Request, response: Response, durationMs: number) => string | undefined) | undefined;
  /** A level for this request's context, such as `"debug"` for one user's requests. Default: none. */
  threshold?: RequestThreshold<Request> | undefined;
}

/** The id comes from outside and goes into every record and a header. AWS and Google add fields after a `;`. */
const SAFE_ID = /^[\w.:=+/@|-]{1,128}(?:;[\w.:=+/@|;-]{0,256})?$/;

/** What every framework's adapter is an edge on: the id, the context and the last record of each request. */
export class RequestLogger<Request, Response> {
  /** In lower case. */
  readonly header: string | undefined;

  constructor(
    private readonly owner: string,
    private readonly logger: Logger,
    readonly options: RequestLoggerOptions<Request, Response>,
  ) {
    stateOf(logger, owner);
    checkOptions(owner, options, {
      header: either(aString, oneOf(false)),
      generateId: aFunction,
      level: aFunction,
      attrs: aFunction,
      message: aFunction,
      threshold: aFunction,
    });
    this.header =
      options.header === false ? undefined : (options.header ?? "x-request-id").toLowerCase() || undefined;
  }

  get state(): LoggerState {
    return stateOf(this.logger, this.owner);
  }

  /** A fault in one of the user's functions must cost neither the request nor its record. */
  ask<T>(question: () => T): T | undefined {
    try {
      const answer = defuse(question());
      if (answer instanceof Promise) throw new TypeError(`an option of ${this.owner} must not be async`);
      return answer;
    } catch (error) {
      reportFor(this.state, error);
      return undefined;
    }
  }

  start(
    request: Request,
    headerOf: (name: string) => unknown,
    method: string | undefined,
    url: string,
  ): RequestLog<Request, Response> {
    const { generateId, threshold } = this.options;
    const givenId = this.header && headerOf(this.header);
    const isSound = typeof givenId === "string" && SAFE_ID.test(givenId);
    const id = isSound
      ? givenId
      : ((generateId && this.ask(() => generateId(request))) ?? crypto.randomUUID());
    const level = threshold && this.ask(() => askThreshold(threshold, request));
    const context = requestContext(id, level, traceIdOf(headerOf("traceparent")));
    return new RequestLog(this, request, id, method, url, context);
  }
}

/** One request. */
export class RequestLog<Request, Response> {
  route: string | undefined = undefined;
  private error: unknown = undefined;
  isEnded = false;
  private onEnd: (() => void) | undefined = undefined;
  private readonly started = performance.now();

  constructor(
    private readonly owner: RequestLogger<Request, Response>,
    private readonly request: Request,
    readonly id: string,
    private readonly method: string | undefined,
    private readonly url: string,
    readonly context: Context,
  ) {}

  get hasFailed(): boolean {
    return this.error !== undefined;
  }

  /** Resolves once the last record has been written. */
  ended(): Promise<void> {
    return new Promise((resolve) => {
      this.onEnd = resolve;
    });
  }

  run<T>(action: () => T): T {
    return runInContext(this.context, action);
  }

  /** Notes the error for the last record. One that comes after it gets a record of its own. */
  fail(error: unknown): void {
    this.error = error;
    if (!this.isEnded || (error as Error | undefined)?.name === "AbortError") return;
    this.log("error", "request failed", {
      method: this.method,
      url: new Sensitive("url", this.url),
      err: error,
    });
  }

  /** Writes the record, once. `response` is only called if an option needs it. */
  end(status: number | undefined, response: () => Response, isAborted = false): void {
    if (this.isEnded) return;
    this.isEnded = true;
    this.onEnd?.();
    const { owner, method, route, error: err } = this;
    const { options } = owner;
    const durationMs = Math.round((performance.now() - this.started) * 10) / 10;
    const ask = <T>(option: ((request: Request, response: Response, durationMs: number) => T) | undefined) =>
      option && this.run(() => owner.ask(() => option(this.request, response(), durationMs)));
    const level = ask(options.level) ?? this.usualLevel(status, isAborted);
    if (level === "off") return;
    const url = this.url.includes("=") || this.url.includes("@") ? new Sensitive("url", this.url) : this.url;
    const attrs = { method, url, route, status, durationMs, aborted: isAborted || undefined, err };
    if (options.attrs) assign(attrs, attrsFromArgs([ask(options.attrs) ?? undefined]));
    const message = ask(options.message);
    const usual = isAborted ? "request aborted" : "request completed";
    this.log(level, typeof message === "string" ? message : usual, attrs);
  }

  private usualLevel(status = 0, isAborted: boolean): LevelName {
    if (isAborted) return this.hasFailed ? "error" : "warn";
    return status >= 500 ? "error" : status >= 400 ? "warn" : "info";
  }

  private log(name: LevelName, message: string, attrs: Attrs): void {
    const { state } = this.owner;
    const level = findLevel(name, state.levels) ?? levelOf(INFO);
    if (currentContext() === this.context) write(state, level, message, attrs);
    else this.run(() => write(state, level, message, attrs));
  }
}
