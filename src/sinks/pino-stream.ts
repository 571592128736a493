import { now, pause } from "../platform/clock.js";
import { reportToStderr } from "../platform/faults.js";
import { levelOf, pinoLevel } from "../record/levels.js";
import { attemptAll, type Report } from "../support/attempt.js";
import { isFunction } from "../support/checks.js";
import { PINO_LABELS, PINO_VALUES } from "../support/pino-levels.js";
import { FunctionSink } from "./function.js";
import { type BaseSink, hasSinkShape } from "./sink.js";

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

/** What a multistream may hold: those two again, a `pino.destination`, which is a SonicBoom, a `Writable` or a `Sink`. */
interface Inner {
  flush?(done?: (error?: Error) => void): unknown;
  streams?: { stream: Inner }[];
  destroyed?: boolean;
  writableLength?: number;
  /** What a SonicBoom has not written yet. */
  _len?: number;
}

const POLL_MS = 2;
const MAX_FLUSH_MS = 8000;

const holdsBytes = (stream: Inner): boolean => !stream.destroyed && !!(stream._len ?? stream.writableLength);

/** It polls, since a SonicBoom's flush may call back before it has written, and a `Writable` has none. */
async function drained(stream: Inner): Promise<void> {
  for (const deadline = now() + MAX_FLUSH_MS; holdsBytes(stream) && now() < deadline; await pause(POLL_MS))
    if (stream._len) stream.flush?.();
}

/** Returns a promise only if there is something to wait for. */
function flushStream(stream: Inner, report: Report): unknown {
  if (stream.streams) return attemptAll(stream.streams, (each) => flushStream(each.stream, report), report);
  if ("worker" in stream && !stream.destroyed)
    return new Promise<void>((resolve, reject) =>
      stream.flush?.((error) => (error ? reject(error) : resolve())),
    );
  if (hasSinkShape(stream)) return stream.flush();
  return holdsBytes(stream) ? drained(stream) : undefined;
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
  const flush = () => (failure ? undefined : flushStream(stream, lastReport));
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
