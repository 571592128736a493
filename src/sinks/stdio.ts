import { isMainThread, loadBuiltIn } from "../platform/built-ins.js";
import { processWide } from "../platform/process-wide.js";
import {
  mayHaveStreams,
  originalWrite,
  type StdioName,
  setBlocking,
  testRunnerOutput,
} from "../platform/stdio.js";
import type { Report } from "../support/attempt.js";
import { checkOptions, oneOf } from "../support/checks.js";
import { Backlog } from "./backlog.js";
import { BatchingSink, SINK_RULES, type SinkOptions } from "./batch.js";
import { Descriptor, type Records, type WriteFailure } from "./descriptor.js";
import type { Line, Sink } from "./sink.js";

/** Options of `stdoutSink` and `stderrSink`. */
export interface StdioSinkOptions extends SinkOptions {
  /**
   * What to do when the reader does not keep up. `"wait"` stops the program until it does. `"drop"` holds
   * 4 MiB, then drops the least severe records and reports their count. Default: `"wait"`.
   */
  whenFull?: "wait" | "drop" | undefined;
}

/** Writes to the descriptor, unless the records have to go through Node's stream or a test runner's console. */
class StdioSink extends BatchingSink {
  private stream: NodeJS.WriteStream | undefined = undefined;
  private ownWrite: unknown = undefined;
  private readonly descriptor: Descriptor;
  private readonly backlog: Backlog | undefined;
  /** A terminal gets a record at a time, through the stream that knows its encoding. */
  private readonly prefersStream: boolean;
  private readonly toTestRunner: ((text: string) => void) | undefined;
  private isForwarding = false;
  private isFinishing = false;
  private hasForwarded = false;

  constructor(
    private readonly name: StdioName,
    options: StdioSinkOptions,
  ) {
    // One target for both, because `2>&1` makes them one stream.
    super("stdio", name, options);
    const fd = name === "stdout" ? 1 : 2;
    this.destination = name;
    this.toTestRunner = testRunnerOutput(name);
    this.descriptor = new Descriptor(fd);
    const isDevice = this.descriptor.stat((stats) => stats.isCharacterDevice()) ?? true;
    this.isTerminal = isDevice && (isMainThread() ? !!process[name].isTTY : loadBuiltIn("tty").isatty(fd));
    const mayDrop = options.whenFull === "drop" && !this.descriptor.stat((stats) => stats.isFile());
    this.backlog = mayDrop ? new Backlog(name, () => this.report) : undefined;
    this.prefersStream = this.isTerminal && isMainThread() && (!mayDrop || process.platform === "win32");
  }

  override columns(): number {
    return (this.isTerminal && process[this.name].columns) || 0;
  }

  /** A replaced `write` that itself logs must not come round again. */
  private get mustForward(): boolean {
    if (this.stream === undefined) {
      if (!this.prefersStream && !this.toTestRunner && !mayHaveStreams()) return false;
      this.stream = process[this.name];
      this.ownWrite = originalWrite(this.stream);
    }
    return (
      (this.stream.write !== this.ownWrite || this.prefersStream || !!this.toTestRunner) && !this.isForwarding
    );
  }

  override accept(line: Line, time: number, level: number, report: Report): void {
    if (!this.mustForward) return super.accept(line, time, level, report);
    processWide.pending.get("stdio")?.drain();
    this.lastReport = report;
    this.isForwarding = true;
    try {
      this.forward(line.toString(), level);
    } catch (error) {
      this.losses.add(1, error, this.report);
    }
    this.isForwarding = false;
  }

  private forward(text: string, level: number): void {
    const { backlog } = this;
    const stream = this.stream as NodeJS.WriteStream;
    // Jest wraps `write` itself, in a function of another realm than the test's.
    const isSpiedOn =
      stream.write !== this.ownWrite && (stream.write instanceof Function || "mock" in stream.write);
    if (this.toTestRunner && !isSpiedOn) return this.toTestRunner(text);
    if (!this.hasForwarded) {
      this.hasForwarded = true;
      stream.on("error", (error) => this.losses.add(1, error, this.report));
      // The replacement may pass the text on to the stream, which would queue it and lose it at exit.
      if (!backlog) setBlocking(stream, true);
    }
    if (backlog?.refuses(stream.writableLength, level)) return;
    // With no callback: a spy would never call it.
    stream.write(text);
  }

  protected output(records: Records): WriteFailure | undefined {
    return this.backlog ? this.backlog.take(records) : this.descriptor.write(records);
  }

  override drain(): void {
    super.drain();
    if (processWide.exiting && !this.isFinishing) {
      // Reporting the count may log, and so come here again.
      this.isFinishing = true;
      this.backlog?.drain();
      this.isFinishing = false;
    }
  }

  override settle(isClosing: boolean): void | Promise<void> {
    super.settle(isClosing);
    return this.backlog?.settle();
  }
}

function stdioSink(name: StdioName, options: StdioSinkOptions): Sink {
  checkOptions(`${name}Sink`, options, { ...SINK_RULES, whenFull: oneOf("wait", "drop") });
  if (options.onError) return new StdioSink(name, options);
  const key = `${name} ${options.flush ?? "auto"} ${options.whenFull ?? "wait"}`;
  const sink = (processWide.sinks.get(key) as Sink | undefined) ?? new StdioSink(name, options);
  processWide.sinks.set(key, sink);
  return sink;
}

/**
 * Standard output, the default sink. Closing it only flushes.
 *
 * @example
 * configure({ sink: stdoutSink({ whenFull: "drop" }) });
 */
export const stdoutSink = (options: StdioSinkOptions = {}): Sink => stdioSink("stdout", options);

/**
 * Standard error. Closing it only flushes.
 *
 * @example
 * configure({ sink: stderrSink() });
 */
export const stderrSink = (options: StdioSinkOptions = {}): Sink => stdioSink("stderr", options);
