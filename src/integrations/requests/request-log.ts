import type { Attrs, LevelName, Logger } from "slogline";
import {
  aFunction,
  aString,
  checkOptions,
  currentContext,
  defuse,
  either,
  findLevel,
  INFO,
  levelOf,
  newContext,
  oneOf,
  reportFor,
  runInContext,
  Sensitive,
  stateOf,
  write,
} from "#core";
import type { LoggerState } from "../../logger/state.js";
import type { Context } from "../../record/context.js";

/** The options of every request logger. */
export interface RequestLoggerOptions<Request, Response> {
  /** The header that an id is taken from and sent back in; false for neither. Default: `"x-request-id"`. */
  header?: string | false;
  /** Makes an id for a request that brought none. Default: a random UUID. */
  generateId?: (request: Request) => string;
  /** A request's level, or `"off"` for no record. Default: error for 5xx, warn for 4xx and aborts, else info. */
  level?: (request: Request, response: Response) => LevelName | "off" | undefined;
}

/** The id comes from outside and goes into every record and a header. */
const SAFE_ID = /^[\w.:=+/@-]{1,128}$/;

/** A context for a request. A kept-alive connection may still be in that of the request before, which is passed over. */
export function requestContext(reqId: unknown): Context {
  let outer = currentContext();
  for (let at = outer; at; at = at.outer) if (at.isRequest) outer = at.outer;
  return newContext({ reqId }, outer, true);
}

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
    givenId: unknown,
    method: string | undefined,
    url: string,
  ): RequestLog<Request, Response> {
    const { generateId } = this.options;
    const isSound = typeof givenId === "string" && SAFE_ID.test(givenId);
    const id = isSound
      ? givenId
      : ((generateId && this.ask(() => generateId(request))) ?? crypto.randomUUID());
    return new RequestLog(this, request, id, method, url);
  }
}

/** One request. */
export class RequestLog<Request, Response> {
  readonly context: Context;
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
  ) {
    this.context = requestContext(id);
  }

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

  /** Writes the record, once. `response` is only called if the `level` option needs it. */
  end(status: number | undefined, response: () => Response, isAborted = false): void {
    if (this.isEnded) return;
    this.isEnded = true;
    this.onEnd?.();
    const { owner, method, route, error: err } = this;
    const choose = owner.options.level;
    const level =
      (choose && owner.ask(() => choose(this.request, response()))) ?? this.usualLevel(status, isAborted);
    if (level === "off") return;
    const durationMs = Math.round((performance.now() - this.started) * 10) / 10;
    const url = this.url.includes("=") || this.url.includes("@") ? new Sensitive("url", this.url) : this.url;
    const attrs = { method, url, route, status, durationMs, aborted: isAborted || undefined, err };
    this.log(level, isAborted ? "request aborted" : "request completed", attrs);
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
