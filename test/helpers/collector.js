import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { linesOf, serve } from "./processes.js";

/** A collector on loopback. `answer` may give a status, or answer itself and give `null`. Only a 2xx keeps the lines. */
export async function collector(answer = () => {}) {
  const state = { requests: [], lines: [], records: () => state.lines.map((line) => JSON.parse(line)) };
  state.url = await serve(async (request, response) => {
    const bytes = await buffer(request).catch(() => Buffer.alloc(0));
    const body = String(request.headers["content-encoding"] === "gzip" ? gunzipSync(bytes) : bytes);
    const seen = {
      url: request.url,
      headers: request.headers,
      body,
      lines: linesOf(body),
      at: performance.now(),
    };
    const status = answer(seen, response, state.requests.push(seen));
    if (status === null) return;
    if ((status ?? 200) < 300) for (const line of seen.lines) state.lines.push(line);
    response.writeHead(status ?? 200).end();
  });
  return state;
}
