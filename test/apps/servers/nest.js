import { Controller, Get, Logger, Module } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { log } from "slogline";
import { httpLogger } from "slogline/http";
import { nestLogger } from "slogline/nest";
import { announce, failure } from "./common.js";

class Orders {
  fail() {
    const logger = new Logger("Orders");
    logger.warn("about to fail", { id: 7 });
    logger.error("could not load", failure.stack);
    throw failure;
  }
}
class App {}
// What the decorators would do.
Get("fail")(Orders.prototype, "fail", Object.getOwnPropertyDescriptor(Orders.prototype, "fail"));
Controller()(Orders);
Module({ controllers: [Orders] })(App);

const adapter =
  process.argv[2] === "fastify" ? [new (await import("@nestjs/platform-fastify")).FastifyAdapter()] : [];
const app = await NestFactory.create(App, ...adapter, {
  logger: process.argv[2] === "bare" ? log : nestLogger(log),
});
announce((await app.use(httpLogger(log)).listen(0, "127.0.0.1")).address().port);
