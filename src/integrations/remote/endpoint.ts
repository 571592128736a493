import { clearTimer, later, now } from "../../platform/clock.js";
import { defuse, isPromise } from "../../support/attempt.js";
import { isObject } from "../../support/checks.js";
import { codeOf } from "../../support/thrown.js";
import { asOwnWork } from "../shipping/own-work.js";
import { Doubt, type Outcome, outcomeOf, type Rest } from "./outcome.js";
import { markRequestEvents } from "./request-events.js";

export interface EndpointOptions {
  /** More headers, or a function that gives them anew for each request. */
  headers?:
    | Record<string, string>
    | (() => Record<string, string> | Promise<Record<string, string>>)
    | undefined;
  /** Makes a request's body from lines that have no newline. Default: NDJSON. With it, the content type is JSON unless you set one. */
  body?: ((lines: string[]) => string | Uint8Array) | undefined;
  /**
   * For a service that takes part of a batch. Reads an answer with a 2xx status, and may return the lines to send
   * again, and how many others are lost.
   */
  // biome-ignore lint/suspicious/noConfusingVoidType: a function with no `return` must fit
  read?: ((response: Response, lines: string[]) => Rest | void | Promise<Rest | void>) | undefined;
  /** Default: false. */
  gzip?: boolean | undefined;
  /** Milliseconds that a request may take. Default: 5,000. */
  timeout?: number | undefined;
}

export type Body = string | Uint8Array<ArrayBuffer> | ArrayBuffer;

/** One request. */
export interface Post {
  readonly lines: string[];
  readonly body: Body;
  /** For a page that may be closing: the request starts at once, and outlives it. */
  readonly keepalive: boolean;
  readonly stop: AbortController;
  /** The outcome, should it be stopped now. */
  ifStopped: Outcome;
}

const MAX_REDIRECTS = 5;
/** How long an answer's body may go on after its status has settled the outcome. */
const LINGER_MS = 1000;
/** With these, the collector has seen nothing of the request. */
const NOT_CONNECTED =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|UND_ERR_CONNECT_TIMEOUT)$|CERT|TLS|SSL/;
const UNREAD: Outcome = {
  next: "done",
  reason: 'the option "read" failed or took too long, so any records that were refused are not counted',
};

function parseUrl(given: string | URL): URL {
  try {
    const url = new URL(given, (globalThis as { location?: { href: string } }).location?.href);
    if (given && /^https?:$/.test(url.protocol)) return url;
  } catch {}
  // Not quoted, since it may hold a credential.
  throw new TypeError(
    `slogline: the URL of httpSink must be an http: or https: URL${given ? "" : "; got none"}`,
  );
}

/** `fetch` refuses a URL with a user and password, so they go in a header. */
function basicAuth({ username, password }: URL): Record<string, string> {
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return username || password ? { authorization: `Basic ${btoa(bytes)}` } : {};
}

const gzip = (body: Body): Promise<ArrayBuffer> =>
  new Response(new Response(body).body?.pipeThrough(new CompressionStream("gzip"))).arrayBuffer();

/** Only the code is told, since the message may quote a header or the URL. */
function faultCode(error: unknown): string {
  const code = codeOf((error as Error | undefined)?.cause) ?? codeOf(error);
  return typeof code === "string" ? code : "";
}

const withCode = (fault: string, error: unknown): string =>
  faultCode(error) ? `${fault} with ${faultCode(error)}` : fault;

/** Reads a body to its end, so that the connection can be used again. Nobody waits for that. */
async function discard({ body }: Response): Promise<void> {
  try {
    const reader = body?.getReader();
    if (!reader) return;
    const timer = later(() => reader.cancel().catch(() => {}), LINGER_MS);
    while (!(await reader.read()).done);
    clearTimer(timer);
  } catch {
    // It has been cut off, or `read` has taken it.
  }
}

/** Throws unless `read` has given what it may. */
function checkRest(given: unknown): Rest | undefined {
  if (given === undefined || given === null) return undefined;
  const { retry = [], lost = 0 } = given as Rest;
  if (!isObject(given) || !Array.isArray(retry) || !Number.isInteger(lost) || lost < 0) throw new TypeError();
  return { retry, lost };
}

/** The collector, and how one batch is posted to it. */
export class Endpoint {
  /** All that an error may say of the URL: a path or query can hold a token. */
  readonly origin: string;
  readonly timeout: number;
  /** How long the last answer's body went on after its outcome. That too keeps the process alive. */
  lingerMs = 0;
  private readonly url: URL;
  private readonly defaults: Record<string, string>;

  constructor(
    given: string | URL,
    private readonly options: EndpointOptions,
  ) {
    this.url = parseUrl(given);
    this.origin = this.url.origin;
    this.timeout = options.timeout ?? 5000;
    this.defaults = {
      "content-type": options.body ? "application/json" : "application/x-ndjson",
      ...basicAuth(this.url),
    };
    this.url.username = this.url.password = "";
    if (typeof options.headers === "object") this.headersWith(options.headers);
  }

  private headersWith(own: Record<string, string> = {}): Headers {
    const headers = new Headers(this.defaults);
    for (const [name, value] of Object.entries(own)) {
      try {
        if (value === undefined) throw new TypeError();
        headers.set(name, value);
      } catch {
        throw new TypeError(`slogline: the header "${name}" of httpSink is undefined or not valid`);
      }
    }
    return headers;
  }

  /** What the program's `fetch`, or a function among the options, logs meanwhile is not shipped. */
  private sending<T>(action: () => T): T {
    return asOwnWork("sending", this.timeout + LINGER_MS, action);
  }

  /** Throws if the option `body` does. */
  encode(lines: string[]): Body {
    const body = this.sending(() => defuse(this.options.body?.(lines)));
    // `fetch` would send the words "[object Promise]".
    if (isPromise(body)) throw new TypeError("it must not be async");
    return (body ?? `${lines.join("\n")}\n`) as Body;
  }

  /** Never rejects. It may never resolve either, since the functions among the options can hang. */
  async send(post: Post): Promise<Outcome> {
    let headers: Headers;
    try {
      const given = this.options.headers;
      headers = this.headersWith(typeof given === "function" ? await this.sending(given) : given);
    } catch (error) {
      return { next: "retry", reason: withCode('the option "headers" failed', error) };
    }
    try {
      const response = await this.request(post, headers);
      const outcome =
        response.ok && this.options.read ? await this.read(post, response) : outcomeOf(response);
      const settledAt = now();
      discard(response).then(() => {
        this.lingerMs = now() - settledAt;
      });
      return outcome;
    } catch (error) {
      const doubt = NOT_CONNECTED.test(faultCode(error)) ? Doubt.NONE : Doubt.SOME;
      return { next: "retry", reason: withCode("the request failed", error), doubt };
    }
  }

  private async request(
    { body: plain, keepalive, stop: { signal } }: Post,
    headers: Headers,
  ): Promise<Response> {
    const isZipped = this.options.gzip && !keepalive;
    if (isZipped) headers.set("content-encoding", "gzip");
    const body = isZipped ? await gzip(plain) : plain;
    const init = { method: "POST", headers, body, signal, redirect: "manual", keepalive } as const;
    let { url } = this;
    markRequestEvents();
    for (let hops = 0; ; hops++) {
      const response = await this.sending(() => fetch(url, init));
      // Only these two repeat the POST.
      const location =
        (response.status === 307 || response.status === 308) && response.headers.get("location");
      if (location) url = new URL(location, url);
      if (!location || url.origin !== this.origin || hops === MAX_REDIRECTS) return response;
      discard(response);
    }
  }

  /** The status has said that the batch is delivered, so whatever goes wrong here, it is not sent again whole. */
  private async read(post: Post, response: Response): Promise<Outcome> {
    post.ifStopped = UNREAD;
    try {
      const given = await this.sending(() => this.options.read?.(response, post.lines));
      return { next: "done", reason: "", rest: checkRest(given) };
    } catch {
      // Not quoted: an error from a parser repeats the response.
      return UNREAD;
    }
  }
}
