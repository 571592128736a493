import { reportToStderr } from "../platform/faults.js";
import { levelOf, pinoLevel } from "../record/levels.js";
import { isFunction } from "../support/checks.js";
import { PINO_LABELS, PINO_VALUES } from "../support/pino-levels.js";
import { FunctionSink } from "./function.js";
import type { BaseSink } from "./sink.js";

/** Marks a stream that wants to be told each record's level, as `pino.multistream` does. */
const NEEDS_LEVEL = Symbol.for("pino.metadata");

/** What `pino.transport` or `pino.multistream` gives. */
interface PinoStream {
  write(line: string): unknown;
  flush?(done: (error?: Error) => void): void;
  flushSync(): void;
  on?(event: "error", listener: (error: Error) => void): void;
  emit?(event: "message", message: object): void;
  lastLevel?: number;
}

const sinks = new WeakMap<object, BaseSink>();

export const isPinoStream = (stream: object): stream is PinoStream =>
  isFunction((stream as PinoStream).flushSync) && ("worker" in stream || NEEDS_LEVEL in stream);

/** These streams route by pino's numeric level, and silently drop a line in any other format. */
export function pinoStreamSink(stream: PinoStream): BaseSink {
  const known = sinks.get(stream);
  if (known) return known;
  let lastReport = reportToStderr;
  let failure: Error | undefined;
  // The streams inside a multistream flush themselves.
  const flush = () =>
    "worker" in stream && !failure
      ? new Promise<void>((resolve, reject) => stream.flush?.((error) => (error ? reject(error) : resolve())))
      : undefined;
  const sink = new FunctionSink(
    (line, level, report) => {
      lastReport = report;
      if (failure) throw failure;
      stream.lastLevel = pinoLevel(levelOf(level));
      stream.write(line);
    },
    { flush },
  );
  sink.preset = "pino";
  // The worker has ended. Without a listener, the event would end the program too.
  stream.on?.("error", (error) => {
    failure ??= error;
    lastReport(error);
  });
  // Some transports wait for this message before they start.
  const config = { levels: { values: PINO_VALUES, labels: PINO_LABELS }, messageKey: "msg", errorKey: "err" };
  stream.emit?.("message", { code: "PINO_CONFIG", config });
  sinks.set(stream, sink);
  return sink;
}
