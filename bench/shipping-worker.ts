// Logs 100 small records or one large one in each turn of the event loop, and says when it began and how long the loop stalled at most.
import { writeSync } from "node:fs";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setImmediate } from "node:timers/promises";

const [sender = "", port, count, size] = process.argv.slice(2);

async function makeLogger(): Promise<{ info(message: string, attrs: object): unknown }> {
  if (sender === "winston") {
    const { createLogger, format, transports } = (await import("winston")).default;
    const http = new transports.Http({
      host: "127.0.0.1",
      port: Number(port),
      batch: true,
      batchCount: 1000,
    });
    return createLogger({ format: format.combine(format.timestamp(), format.json()), transports: [http] });
  }
  const [{ createLogger }, { httpSink }] = await Promise.all([import("slogline"), import("slogline/remote")]);
  // The queue has room for all, as winston's has no bound.
  const sink = httpSink(`http://127.0.0.1:${port}`, {
    gzip: sender.includes("gzip"),
    maxQueue: Math.max(Number(count), Math.ceil((Number(count) * Number(size)) / 500)),
  });
  return createLogger<never>({ format: "json", env: false, sink });
}

const rows = "sku 1042, blue, 3 left in stock; ".repeat(Number(size)).slice(0, Number(size));
const log = await makeLogger();
const delays = monitorEventLoopDelay({ resolution: 1 });
delays.enable();
const startedAt = Date.now();
for (let orderId = 0; orderId < Number(count); orderId++) {
  if (rows) log.info("stock", { orderId, rows });
  else
    log.info("order placed", {
      orderId,
      customer: `c-${orderId % 977}`,
      total: orderId / 100,
      currency: "EUR",
    });
  if (rows || orderId % 100 === 0) await setImmediate();
}
process.on("exit", () => writeSync(1, JSON.stringify({ startedAt, stall: delays.max / 1e6 })));
