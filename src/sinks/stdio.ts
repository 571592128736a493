import { reporter } from "../platform/faults.js";
import { checkOptions } from "../support/checks.js";
import { BatchingSink, SINK_RULES, type SinkOptions } from "./batch.js";
import { Descriptor, type Records, type WriteFailure } from "./descriptor.js";
import type { Sink } from "./sink.js";
import { streamSink } from "./stream.js";

type Name = "stdout" | "stderr";

class StdioSink extends BatchingSink {
  constructor(
    private readonly descriptor: Descriptor,
    name: Name,
    options: SinkOptions,
  ) {
    // One target for both, because `2>&1` makes them one stream.
    super("stdio", name, options);
  }

  protected output(records: Records): WriteFailure | undefined {
    return this.descriptor.write(records);
  }
}

const usualSinks = new Map<string, Sink>();

function open(name: Name, options: SinkOptions): Sink {
  const descriptor = new Descriptor(name === "stdout" ? 1 : 2);
  // Merely reading `process.stdout` loads Node's streams and makes a pipe non-blocking.
  const isTerminal = descriptor.stat((stats) => stats.isCharacterDevice()) && process[name].isTTY;
  return isTerminal
    ? streamSink(process[name], name, options.onError && reporter(options.onError))
    : new StdioSink(descriptor, name, options);
}

function stdioSink(name: Name, options: SinkOptions): Sink {
  checkOptions(`${name}Sink`, options, SINK_RULES);
  if (options.onError) return open(name, options);
  const key = `${name} ${options.flush ?? "auto"}`;
  const sink = usualSinks.get(key) ?? open(name, options);
  usualSinks.set(key, sink);
  return sink;
}

/** Standard output, the default sink. Closing it only flushes. */
export const stdoutSink = (options: SinkOptions = {}): Sink => stdioSink("stdout", options);

/** Standard error. Closing it only flushes. */
export const stderrSink = (options: SinkOptions = {}): Sink => stdioSink("stderr", options);
