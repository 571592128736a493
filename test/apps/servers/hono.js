import { Hono } from "hono";
import { stream as plainStream, streamText } from "hono/streaming";
import { addContext, log } from "slogline";
import { honoLogger } from "slogline/fetch";
import { announce, chunks, failure, loadUser, never, options } from "./common.js";

const { fetch } = new Hono()
  .use(honoLogger(log, options))
  .get("/users/:id", async (c) => c.text(await loadUser(c.req.param("id"))))
  .post("/echo", async (c) => c.text(await c.req.text().finally(() => log.info("read"))))
  .get("/stream", (c) =>
    streamText(c, async (stream) => {
      for await (const chunk of chunks()) await stream.write(chunk);
    }),
  )
  .get("/late/helper", (c) =>
    plainStream(c, async (stream) => {
      for await (const chunk of chunks()) await stream.write(chunk);
      addContext({ late: true });
    }),
  )
  .get("/late/response", () => {
    async function* body() {
      for await (const chunk of chunks()) yield Buffer.from(chunk);
      addContext({ late: true });
    }
    return new Response(ReadableStream.from(body()), { headers: { "content-type": "text/plain" } });
  })
  .get("/moved", (c) => Response.redirect(new URL("/stream", c.req.url), 302))
  .get("/hang", never)
  .get("/fail/:why", () => Promise.reject(failure))
  .onError((error, c) => c.text(`${error === failure}`, 500));

const address = { fetch, port: 0, hostname: "127.0.0.1" };
if (globalThis.Bun) announce(Bun.serve(address).port);
else (await import("@hono/node-server")).serve(address, ({ port }) => announce(port));
