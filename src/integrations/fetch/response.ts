import type { RequestLog } from "../requests/request-log.js";

export type FetchRequestLog = RequestLog<Request, Response>;

/** The same response if its headers can be changed, as those from `fetch` and `Response.redirect` cannot. */
export function withHeader(response: Response, name: string, value: string): Response {
  try {
    response.headers.set(name, value);
    return response;
  } catch {
    // A network error or a switch of protocols cannot be copied.
    if (response.status < 200) return response;
    const copy = new Response(response.body, response);
    copy.headers.set(name, value);
    return copy;
  }
}

const saysItStreams = ({ headers }: Response): boolean =>
  /event-stream|ndjson|jsonl/.test(headers.get("content-type") ?? "") ||
  headers.get("transfer-encoding") === "chunked";

function isByteStream(body: ReadableStream): boolean {
  try {
    body.getReader({ mode: "byob" }).releaseLock();
    return true;
  } catch {
    return false;
  }
}

let canTellStreams: boolean | undefined;

/** Hono's server for Node keeps `[status, body, headers]` aside, and loses its fast path once `body` is read. */
function isKeptAsText(response: Response): boolean {
  const key = Object.getOwnPropertySymbols(response).find(({ description }) => description === "cache");
  const kept: unknown = key && Reflect.get(response, key);
  return Array.isArray(kept) && !(kept[1] instanceof ReadableStream);
}

/** By the standard, a body made from text or bytes is a byte stream, which a program's own stream seldom is. */
function hasOwnStream(response: Response): boolean {
  // Merely reading `body` costs Bun its content type.
  canTellStreams ??= !("Bun" in globalThis) && isByteStream(new Response("x").body as ReadableStream);
  return (
    canTellStreams &&
    !response.headers.has("content-length") &&
    !isKeptAsText(response) &&
    !!response.body &&
    !isByteStream(response.body)
  );
}

export const isStreamed = (response: Response): boolean => saysItStreams(response) || hasOwnStream(response);

/** A response with the same body, which ends the log when it ends. It reads no further ahead than its reader. */
export function endingWithBody(response: Response, log: FetchRequestLog): Response {
  const reader = (response.body as ReadableStream<Uint8Array>).getReader();
  const end = (isAborted: boolean) => log.end(response.status, () => response, isAborted);
  const body = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const { done, value } = await log
          .run(() => reader.read())
          .catch((error) => {
            log.fail(error);
            end(true);
            throw error;
          });
        if (!done) return controller.enqueue(value);
        end(false);
        controller.close();
      },
      cancel(reason) {
        end(true);
        return reader.cancel(reason);
      },
    },
    { highWaterMark: 0 },
  );
  return new Response(body, response);
}
