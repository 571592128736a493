// Compiled against the built declarations by package.test.js. Nothing here runs.
import { createWriteStream } from "node:fs";
import express from "express";
import Fastify from "fastify";
import {
  addSecret,
  configure,
  createLogger,
  fileSink,
  flushOnSignal,
  type Handler,
  handlerFrom,
  jsonHandler,
  type Logger,
  lazy,
  log,
  logValue,
  secret,
  setDefault,
  toConsole,
  withContext,
} from "slogline";
import { httpLogger } from "slogline/http";
import { otelHandler, traceAttrs } from "slogline/otel";
import { toPino } from "slogline/pino";
import { httpSink } from "slogline/remote";
import strip from "slogline/strip";
import { captureLogs, createTestLogger } from "slogline/testing";
import { toWinston, type WinstonLogger, winstonHandler } from "slogline/winston";
import { expectTypeOf } from "vitest";
import winston from "winston";

const app = createLogger({ levels: { notice: { value: 3, tag: "NTC", color: "cyan" } }, level: "notice" });
app.child("db").with({ a: 1 }).withGroup("g").withLevel("notice").notice("typed on descendants");
app.log("notice", "m");
setDefault(app);
expectTypeOf(app).toExtend<Logger>();
expectTypeOf(log.info).toEqualTypeOf<(message?: unknown, ...args: unknown[]) => void>();
expectTypeOf(log.panic).returns.toBeNever();
expectTypeOf(log.flush()).toEqualTypeOf<Promise<void>>();
expectTypeOf(withContext({ a: 1 }, async () => 7)).toEqualTypeOf<Promise<number>>();
expectTypeOf(secret(7).reveal()).toBeNumber();
expectTypeOf(handlerFrom((entry) => expectTypeOf(entry.attrs.a).toBeUnknown())).toEqualTypeOf<Handler>();
createTestLogger({ levels: { audit: { value: 5 } } }).log.audit("m");

interface User {
  id: number;
}
declare const user: User;
log.child("c", user).info("m", user, { later: lazy(() => 1), own: { [logValue]: () => 1 } });
createLogger({ attrs: user, sink: createWriteStream("a.log") });
createLogger({ sink: process.stderr });
createLogger({ sink: (line, level) => void [line.length, level.toFixed()] });
createLogger({ attrs: traceAttrs(), handler: otelHandler({ level: "warn" }) });

// @ts-expect-error only a logger that defines a level has it
log.notice("m");
// @ts-expect-error no such level
log.enabled("loud");
// @ts-expect-error the level is read-only
log.level = "debug";
// @ts-expect-error the default logger has no levels of its own
configure({ levels: {} });
// @ts-expect-error no such format
createLogger({ format: "xml" });
// @ts-expect-error no such option
createLogger({ levle: "info" });
// @ts-expect-error no such preset
jsonHandler({ preset: "elk" });

export async function disposing() {
  await using sink = fileSink("a.log", { maxSize: 1e6 });
  await using scoped = createLogger({ sink });
  scoped.info("m");
  sink.reopen();
}

Fastify({ loggerInstance: toPino(app) }).get("/", async (request) => request.log.info({ a: 1 }, "m"));
express().use(httpLogger(app));
strip.vite({ levels: ["debug"] });

export function inAnApp(caught: unknown) {
  log.error(caught);
  log.log("text");
  using timer = log.timer("job");
  using logs = captureLogs();
  timer.end(logs.records.length);
  const some: Pick<Console, "debug" | "info" | "warn" | "error"> = log;
  const whole: Console = toConsole(log);
  createLogger({ levels: { timer: { value: 1 }, level: { value: 2 } } }).level("m", some, whole);
}

// Test doubles that take fewer types than the real methods.
export const double: Pick<import("slogline").Logger, "info" | "warn"> = {
  info(_message: string | Error) {},
  warn: (_message: string) => {},
};

expectTypeOf(flushOnSignal(app)).toEqualTypeOf<() => void>();
httpSink("/logs", { read: async (response, lines) => ({ retry: response.ok ? [] : lines, lost: 0 }) });
httpSink("/logs", { read() {} });
// @ts-expect-error `retry` takes the lines, not their places
httpSink("/logs", { read: () => ({ retry: [0] }) });

expectTypeOf(addSecret(process.env.API_KEY)).toEqualTypeOf<() => void>();
createLogger({ redact: { env: true, personal: ["public-ip"] } });

toPino(app).child({}).notice("m");
toPino(log)
  .child({}, { customLevels: { http: 25 } })
  .http("m");
const moved: WinstonLogger = toWinston(app).child({ a: 1 }).log({ level: "info", message: "m", a: 1 });
moved.defaultMeta = { service: "shop" };
moved.level = process.env.LEVEL ?? "info";
moved
  .http("%s", moved.isSillyEnabled())
  .on("finish", () => {})
  .end();
configure({ also: [winstonHandler(new winston.transports.Console(), { level: "warn" })] });
configure({ text: { line: (entry, { tag, details }) => `${tag} ${entry.msg}${details}` } });
