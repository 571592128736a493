import { log } from "slogline";
import { fetchLogger } from "slogline/fetch";
import { announce, chunks, failure, loadUser, never, options } from "./common.js";

const ROUTES = {
  users: async (_, id) => new Response(await loadUser(id)),
  echo: async (request) => new Response(await request.text().finally(() => log.info("read"))),
  stream: () => new Response(chunks(), { headers: { "content-type": "text/event-stream" } }),
  moved: (request) => Response.redirect(new URL("/stream", request.url), 302),
  hang: never,
  fail: () => Promise.reject(failure),
};

const server = Bun.serve({
  port: 0,
  hostname: "127.0.0.1",
  fetch: fetchLogger(
    log,
    (request) => {
      const [, name, id] = new URL(request.url).pathname.split("/");
      return ROUTES[name](request, id);
    },
    options,
  ),
  error: (error) => new Response(`${error === failure}`, { status: 500 }),
});
announce(server.port);
