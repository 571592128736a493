import { Readable } from "node:stream";
import express from "express";
import { log } from "slogline";
import { httpLogger, recordErrors } from "slogline/http";
import { announce, chunks, failure, loadUser, never, options } from "./common.js";

const server = express()
  .use(httpLogger(log, options), express.text())
  .use(
    "/users/:id",
    express
      .Router({ mergeParams: true })
      .get("/", async (req, res) => res.send(await loadUser(req.params.id))),
  )
  .post("/echo", (req, res) => log.info("read") ?? res.send(req.body))
  .get("/stream", (_, res) => Readable.from(chunks()).pipe(res))
  .get("/moved", (_, res) => res.redirect("/stream"))
  .get("/hang", never)
  .use(
    "/fail",
    express.Router().get("/:why", () => Promise.reject(failure)),
  )
  .use(recordErrors(), (error, _req, res, _next) => res.status(500).send(`${error === failure}`))
  .listen(0, "127.0.0.1", () => announce(server.address().port));
