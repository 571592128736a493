// A program written against 0.3, which annotates what our functions return and reads what our options hold.
// It compiles with every later release, and is never edited.
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import Fastify, { type FastifyBaseLogger, type FastifyInstance } from "fastify";
import type { Logger as PinosOwn } from "pino";
import * as slog from "slogline";
import { fetchLogger } from "slogline/fetch";
import { httpLogger } from "slogline/http";
import { libraryLogger } from "slogline/library";
import { nestLogger } from "slogline/nest";
import { otelHandler, traceAttrs } from "slogline/otel";
import { type FullPinoLogger, type PinoLogger, toPino } from "slogline/pino";
import { type HttpSinkOptions, httpSink } from "slogline/remote";
import { type CapturedLogs, captureLogs, createTestLogger } from "slogline/testing";
import { vi } from "vitest";

const log: slog.Logger = slog.createLogger();
const custom: slog.Logger<"audit"> = slog.createLogger({ levels: { audit: { value: 5 } } });
export const loggers: slog.Logger[] = [
  log.child("db", { a: 1 }, { inherit: false }),
  log.with({ a: 1 }, "b", 2).withGroup("g").withLevel("debug").withFormat("json"),
  custom.child("c"),
  libraryLogger("lib"),
  createTestLogger().log,
  ...["a", "b"].map((name) => log.child(name)),
];
export const childArguments: Parameters<slog.Logger["child"]> = ["db", {}];
export const childName: string = childArguments[0];
export const child: (name: string) => slog.Logger = log.child;
export const double: Pick<slog.Logger, "child" | "with"> = { child: (_name: string) => log, with: () => log };
vi.spyOn(log, "child").mockImplementation((_name: string) => log);
export const method: (message?: unknown, ...args: unknown[]) => void = log.info;
export const methodArguments: Parameters<typeof log.info> = ["m", { a: 1 }, "b", 2];
export const forward = (...args: unknown[]): void => log.warn(...args);
export const level: string = log.level;
export const timer: slog.Timer = log.timer("t");

export const undos: (() => void)[] = [
  slog.configure(),
  slog.setDefault(log),
  slog.logUncaught(log),
  slog.captureConsole(log),
];
export const sinks: slog.Sink[] = [slog.fileSink("a"), slog.stdoutSink(), slog.splitSink(), httpSink("/")];
export const file: slog.FileSink = slog.fileSink("a");
export const handlers: slog.Handler[] = [
  slog.samplingHandler(slog.jsonHandler()),
  slog.fingersCrossedHandler(slog.textHandler()),
  slog.multiHandler(slog.logfmtHandler(), otelHandler()),
];
export const answer: Promise<number> = slog.withContext({}, async () => 1);
export const wasAdded: boolean = slog.addContext({});
export const wrapped: [slog.Lazy<number>, slog.Secret<string>] = [slog.lazy(() => 1), slog.secret("s")];
export const ids: Record<"trace_id" | "span_id", slog.Lazy<string | undefined>> = traceAttrs();
export const captured: CapturedLogs = captureLogs();
export const records: readonly slog.LogRecord[] = createTestLogger().records;
export const asConsole: Console = slog.toConsole(log);
export const ofNest: { log(message: unknown, ...rest: unknown[]): void } = nestLogger(log);
export const serve: (request: Request) => Promise<Response> = fetchLogger(log, () => new Response());
export const middleware: (request: IncomingMessage, response: ServerResponse, next: () => void) => void =
  httpLogger(log);

export const pinos: [FullPinoLogger, PinoLogger, PinosOwn, FastifyBaseLogger] = [
  toPino(log),
  toPino(log),
  toPino(log),
  toPino(log),
];
type App<Logger extends FastifyBaseLogger> = FastifyInstance<Server, IncomingMessage, ServerResponse, Logger>;
export const app: App<FullPinoLogger> = Fastify({ loggerInstance: toPino(log) });
export const appOfOld: App<PinoLogger> = Fastify({ loggerInstance: toPino(log) as PinoLogger });

export function read(options: slog.LoggerOptions, redact: slog.RedactOptions, remote: HttpSinkOptions) {
  const name: string | undefined = options.name;
  const keys: readonly (string | RegExp)[] | undefined = redact.keys;
  const interval: number | undefined = remote.interval;
  return [name, keys, interval];
}
