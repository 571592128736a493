import { Readable } from "node:stream";
import Fastify from "fastify";
import { log } from "slogline";
import { fastifyContext } from "slogline/http";
import { toPino } from "slogline/pino";
import { announce, chunks, loadUser, never, options } from "./common.js";

const app = Fastify({ loggerInstance: toPino(log), requestIdHeader: "x-request-id" })
  .register(fastifyContext, { threshold: options.threshold })
  .get("/hang", never)
  .get("/users/:id", (request) => loadUser(request.params.id))
  .post("/echo", async (request) => log.info("read") ?? request.body)
  .get("/stream", async () => Readable.from(chunks()));
await app.listen({ port: 0, host: "127.0.0.1" });
announce(app.server.address().port);
