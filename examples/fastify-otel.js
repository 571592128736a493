// A Fastify app that logs each request with its id and trace id, as text and over OTLP at once.
// Set OTEL_EXPORTER_OTLP_ENDPOINT to use your collector; without it a stand-in runs on loopback.
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { trace } from "@opentelemetry/api";
import { OTLPLogExporter } from "@opentelemetry/exporter-logs-otlp-http";
import { BatchLogRecordProcessor, LoggerProvider } from "@opentelemetry/sdk-logs";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import Fastify from "fastify";
import { createLogger } from "slogline";
import { otelHandler, traceAttrs } from "slogline/otel";
import { toPino } from "slogline/pino";

if (!process.env.OTEL_EXPORTER_OTLP_ENDPOINT) {
  const collector = createServer(async (request, response) => {
    const { resourceLogs } = await json(request);
    console.log(`The collector got ${resourceLogs[0].scopeLogs[0].logRecords.length} records.`);
    response.setHeader("connection", "close").end("{}");
  });
  await once(collector.listen(0, "127.0.0.1").unref(), "listening");
  process.env.OTEL_EXPORTER_OTLP_ENDPOINT = `http://127.0.0.1:${collector.address().port}`;
}

new NodeTracerProvider().register();
const loggerProvider = new LoggerProvider({
  processors: [new BatchLogRecordProcessor({ exporter: new OTLPLogExporter() })],
});

const log = createLogger({
  name: "api",
  attrs: traceAttrs(),
  also: [otelHandler({ loggerProvider })],
});

// One span for each request. In a real app OpenTelemetry's HTTP instrumentation does this.
const serverFactory = (handle) =>
  createServer((request, response) =>
    trace.getTracer("api").startActiveSpan(request.method, (span) => {
      response.once("close", () => span.end());
      handle(request, response);
    }),
  );

const app = Fastify({ loggerInstance: toPino(log), serverFactory });
app.get("/hello", async (request) => {
  request.log.info({ user: "ada" }, "greeting");
  return "hello";
});

const address = await app.listen({ host: "127.0.0.1", port: 0 });
await (await fetch(`${address}/hello`)).text();
await app.close();
await log.flush();
await loggerProvider.shutdown();
