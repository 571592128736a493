import { json } from "node:stream/consumers";
import { context, trace } from "@opentelemetry/api";
import { logs } from "@opentelemetry/api-logs";
import { OTLPLogExporter } from "@opentelemetry/exporter-logs-otlp-http";
import { BatchLogRecordProcessor, createLoggerConfigurator, LoggerProvider } from "@opentelemetry/sdk-logs";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { createLogger, fingersCrossedHandler, lazy } from "slogline";
import { otelHandler, traceAttrs } from "slogline/otel";
import { expect, onTestFinished, test } from "vitest";
import { capture, TIME } from "../helpers/capture.js";
import { serve, start } from "../helpers/processes.js";

new NodeTracerProvider().register();
const inSpan = (action) =>
  trace.getTracer("t").startActiveSpan("s", (span) => action() ?? span.spanContext());

const fromPairs = (pairs) =>
  Object.fromEntries(
    pairs.map(({ key, value }) => [
      key,
      value.kvlistValue ? fromPairs(value.kvlistValue.values) : Object.values(value)[0],
    ]),
  );

async function receiver() {
  const received = [];
  const url = await serve(async (request, response) => {
    for (const { scope, logRecords } of (await json(request)).resourceLogs[0].scopeLogs) {
      received.push(
        ...logRecords.map((each) => ({ ...each, scope: scope.name, attributes: fromPairs(each.attributes) })),
      );
    }
    response.end("{}");
  });
  return { url, received };
}

async function sdk(options) {
  const { url, received } = await receiver();
  const exporter = new OTLPLogExporter({ url: `${url}/v1/logs` });
  const loggerProvider = new LoggerProvider({
    processors: [new BatchLogRecordProcessor({ exporter })],
    ...options,
  });
  onTestFinished(() => loggerProvider.shutdown());
  return { loggerProvider, received };
}

test("ordinary records get ids inside a span only, at the top level", () => {
  const { log, records } = capture({ attrs: traceAttrs() });
  const { traceId, spanId } = inSpan(() => log.withGroup("g").info("m", { a: 1 }));
  log.info("m");
  expect(records().map((record) => [record.trace_id, record.span_id])).toEqual([
    [traceId, spanId],
    [undefined, undefined],
  ]);
});

test("records reach an OTLP receiver through the global provider, redacted and with their span", async () => {
  const { loggerProvider, received } = await sdk();
  const log = createLogger({ name: "api", clock: () => TIME, source: true, handler: otelHandler() });
  logs.setGlobalLoggerProvider(loggerProvider);
  const { traceId, spanId } = inSpan(() =>
    log.error("failed", new TypeError("boom"), { user: { token: "t" } }),
  );
  await log.flush();
  expect(received).toMatchObject([
    {
      scope: "api",
      timeUnixNano: `${TIME}000000`,
      severityNumber: 17,
      severityText: "ERROR",
      body: { stringValue: "failed" },
      traceId,
      spanId,
    },
  ]);
  expect(received[0].attributes).toMatchObject({
    user: { token: "[Redacted]" },
    "exception.type": "TypeError",
    "exception.stacktrace": expect.stringContaining("./test/integrations/otel.test.js"),
    "code.file.path": "./test/integrations/otel.test.js",
  });
});

test("a record that was held back keeps its own span", async () => {
  const { loggerProvider, received } = await sdk();
  const log = createLogger({
    attrs: traceAttrs(),
    handler: fingersCrossedHandler(otelHandler({ loggerProvider })),
  });
  const spans = [inSpan(() => log.debug("held")), inSpan(() => log.error("failed"))];
  await log.flush();
  expect(
    received.map(({ spanId, severityNumber, attributes }) => [spanId, severityNumber, attributes]),
  ).toEqual([
    [spans[0].spanId, 5, {}],
    [spans[1].spanId, 17, {}],
  ]);
});

test("a Fastify app logs each request with its id and trace id, as text and over OTLP at once", async () => {
  const { url, received } = await receiver();
  const app = start(["examples/fastify-otel.js"], {
    env: { ...process.env, OTEL_EXPORTER_OTLP_ENDPOINT: url },
  });
  await app.ended;
  const ofRequest = received.filter((record) => record.attributes.reqId === "req-1");
  expect(ofRequest.map((record) => record.body.stringValue)).toEqual([
    "incoming request",
    "greeting",
    "request completed",
  ]);
  for (const { body, traceId } of ofRequest)
    expect(app.stdout).toMatch(new RegExp(`INF api ${body.stringValue} +trace_id=${traceId} .*reqId=req-1`));
});

test("a record keeps its own span and flags, held back or with ids of its own", async () => {
  const { loggerProvider, received } = await sdk();
  const log = createLogger({ handler: fingersCrossedHandler(otelHandler({ loggerProvider })) });
  const held = inSpan(() => log.debug("held"));
  const [unsampled, own] = ["1", "2"].map((digit) => ({
    traceId: digit.repeat(32),
    spanId: digit.repeat(16),
    traceFlags: 0,
  }));
  context.with(trace.setSpanContext(context.active(), unsampled), () =>
    log.error("failed", { trace_id: own.traceId, span_id: own.spanId, job: { reason: new Error("boom") } }),
  );
  await log.flush();
  expect(received).toMatchObject([
    { spanId: held.spanId, flags: 1 },
    { traceId: own.traceId, flags: 1, attributes: { "exception.message": "boom" } },
  ]);
});

test("a provider taken before registration flushes, and a level that the SDK has off runs no lazy", async () => {
  logs.disable();
  const earlyProvider = logs.getLoggerProvider();
  const loggerConfigurator = createLoggerConfigurator([{ pattern: "*", config: { minimumSeverity: 13 } }]);
  const { loggerProvider, received } = await sdk({ loggerConfigurator });
  const log = createLogger({ handler: otelHandler({ loggerProvider: earlyProvider }) });
  logs.setGlobalLoggerProvider(loggerProvider);
  let runs = 0;
  for (const level of ["info", "warn"]) log[level]("m", { n: lazy(() => ++runs) });
  await log.flush();
  expect([runs, received.length]).toEqual([1, 1]);
});

test("an id that is not OpenTelemetry's leaves the span alone, and a request gets the conventional names", async () => {
  const { loggerProvider, received } = await sdk();
  const log = createLogger({ handler: otelHandler({ loggerProvider }) });
  const request = { method: "GET", url: "/a?b=1", route: "/a", status: 500, durationMs: 1 };
  const { spanId } = inSpan(() =>
    log.error("m", { trace_id: "vendor-1", ...request }, new Error("a", { cause: new Error("b") })),
  );
  await log.flush();
  expect(received[0].spanId).toBe(spanId);
  expect(received[0].attributes).toMatchObject({
    trace_id: "vendor-1",
    "http.request.method": "GET",
    "http.response.status_code": 500,
    "http.route": "/a",
    "url.path": "/a",
    "exception.stacktrace": expect.stringContaining("caused by: Error: b"),
  });
});
