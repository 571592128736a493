import { codeOf, messageOf } from "../../support/thrown.js";

export interface EndpointOptions {
  /** More headers, or a function that gives them anew for each request. */
  headers?: Record<string, string> | (() => Record<string, string> | Promise<Record<string, string>>);
  /** Makes a request's body from lines that have no newline. Default: NDJSON. With it, the content type is JSON unless you set one. */
  body?: (lines: string[]) => string | Uint8Array;
  /** Default: false. */
  gzip?: boolean;
  /** Milliseconds that a request may take. Default: 5,000. */
  timeout?: number;
}

/** What became of one request. A `reason` never holds a credential. */
export interface Outcome {
  readonly next: "done" | "retry" | "split" | "drop";
  readonly reason: string;
  /** Milliseconds, from `Retry-After`. */
  readonly wait?: number;
}

type Body = NonNullable<RequestInit["body"]>;

const MAX_REDIRECTS = 5;
const MAX_RETRY_AFTER_MS = 300_000;

function retryAfter({ headers }: Response): number {
  const text = headers.get("retry-after") ?? "";
  const wait = /^\d+(\.\d+)?$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now();
  return wait > 0 ? Math.min(wait, MAX_RETRY_AFTER_MS) : 0;
}

/** The response's body is left out of the reason, since a server may quote the request's headers there. */
function outcomeOf(response: Response): Outcome {
  const { status, ok } = response;
  const isRedirect = status === 0 || (status >= 300 && status < 400);
  const reason = isRedirect ? "it answered with a redirect that is not followed" : `it answered ${status}`;
  if (status === 408 || status === 429 || status >= 500)
    return { next: "retry", reason, wait: retryAfter(response) };
  return { next: ok ? "done" : status === 413 ? "split" : "drop", reason };
}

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

/** The collector, and how one batch is posted to it. */
export class Endpoint {
  /** All that an error may say of the URL: a path or query can hold a token. */
  readonly origin: string;
  readonly timeout: number;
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

  /** Never rejects. `isUrgent` is for a page that may be closing: the request starts at once, and outlives it. */
  async post(lines: string[], stop: AbortController, isUrgent: boolean): Promise<Outcome> {
    let body: Body;
    try {
      body = (this.options.body?.(lines) ?? `${lines.join("\n")}\n`) as Body;
    } catch (error) {
      return { next: "drop", reason: `the option "body" failed: ${messageOf(error)}` };
    }
    const timer = setTimeout(() => stop.abort(), this.timeout);
    // Raced, since the function that gives the headers may hang too.
    const stopped = new Promise<Outcome>((resolve) => {
      stop.signal.onabort = () => resolve({ next: "retry", reason: "it did not answer in time" });
    });
    const outcome = await Promise.race([stopped, this.request(body, stop.signal, isUrgent)]);
    clearTimeout(timer);
    return outcome;
  }

  private async request(plain: Body, signal: AbortSignal, keepalive: boolean): Promise<Outcome> {
    let fault = 'the option "headers" failed';
    try {
      const given = this.options.headers;
      const headers = this.headersWith(typeof given === "function" ? await given() : given);
      fault = "the request failed";
      const isZipped = this.options.gzip && !keepalive;
      if (isZipped) headers.set("content-encoding", "gzip");
      const body = isZipped ? await gzip(plain) : plain;
      let { url } = this;
      for (let hops = 0; ; hops++) {
        const response = await fetch(url, {
          method: "POST",
          headers,
          body,
          signal,
          redirect: "manual",
          keepalive,
        });
        // Read to its end, so that the connection can be used again.
        await response.body?.pipeTo(new WritableStream()).catch(() => {});
        // Only these two repeat the POST.
        const location =
          (response.status === 307 || response.status === 308) && response.headers.get("location");
        if (location) url = new URL(location, url);
        if (!location || url.origin !== this.origin || hops === MAX_REDIRECTS) return outcomeOf(response);
      }
    } catch (error) {
      // Only the code: the message may quote a header or the URL.
      const code = codeOf((error as Error | undefined)?.cause) ?? codeOf(error);
      return { next: "retry", reason: typeof code === "string" ? `${fault} with ${code}` : fault };
    }
  }
}
