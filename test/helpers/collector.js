import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { linesOf, serve } from "./processes.js";

/** The sum of the losses that the default `onError` has printed. */
export const lostIn = (stderr) =>
  Array.from(stderr.matchAll(/lost (\d+)/g)).reduce((sum, [, count]) => sum + Number(count), 0);

/** A collector on loopback. `answer` may give a status, later too, or answer itself and give `null`. Only a 2xx keeps the lines. */
export async function collector(answer = () => {}, whenFinished = undefined) {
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
    const status = await answer(seen, response, state.requests.push(seen));
    if (status === null) return;
    if ((status ?? 200) < 300) for (const line of seen.lines) state.lines.push(line);
    response.writeHead(status ?? 200).end();
  }, whenFinished);
  return state;
}
