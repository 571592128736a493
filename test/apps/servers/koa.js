import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import Router from "@koa/router";
import Koa from "koa";
import { log } from "slogline";
import { koaLogger } from "slogline/http";
import { announce, chunks, failure, loadUser, never, options } from "./common.js";

const answer = (make) => async (ctx) => {
  ctx.body = await make(ctx);
};
const router = new Router()
  .get(
    "/users/:id",
    answer((ctx) => loadUser(ctx.params.id)),
  )
  .post(
    "/echo",
    answer((ctx) => text(ctx.req).finally(() => log.info("read"))),
  )
  .get(
    "/stream",
    answer(() => Readable.from(chunks())),
  )
  .get("/moved", (ctx) => ctx.redirect("/stream"))
  .get(
    "/bigint",
    answer(() => ({ id: 1n })),
  )
  .get("/hang", never)
  .get("/fail/:why", () => Promise.reject(failure));

const server = new Koa()
  // Koa answers with the message of an error that is exposed.
  .on("error", (error) => Object.assign(error, { expose: true, message: `${error === failure}` }))
  .use(koaLogger(log, options))
  .use(router.routes())
  .listen(0, "127.0.0.1", () => announce(server.address().port));
