import type { Writable } from "node:stream";
import { platform } from "#platform";
import { reportToStderr } from "../platform/faults.js";
import { type Pending, processWide } from "../platform/process-wide.js";
import { ERROR } from "../record/levels.js";
import type { Report } from "../support/attempt.js";
import { isFunction } from "../support/checks.js";
import { internalSymbol } from "../support/symbols.js";
import { countOf, Losses } from "./losses.js";
import { BaseSink, type Line } from "./sink.js";

const MAX_QUEUED_MIB = 16;
const MAX_QUEUED = MAX_QUEUED_MIB << 20;
const OWN_SINK = internalSymbol("streamSink");

export const isWritable = (value: object): value is Writable =>
  isFunction((value as Writable).on) && typeof (value as Writable).writableLength === "number";

/** A stream cannot block its caller, so past a bound its records are dropped and counted. */
class StreamSink extends BaseSink implements Pending {
  private readonly losses: Losses;
  private report: Report = reportToStderr;
  private queuedLength = 0;
  private sent = 0;
  private finished = 0;
  /** A write that was queued before the last drop does not show that the stream has recovered. */
  private sentAtLastDrop = 0;
  private waiters: { until: number; resolve: () => void }[] = [];

  constructor(private readonly stream: Writable & { isTTY?: boolean; columns?: number }) {
    super();
    this.losses = new Losses("the stream");
    this.isTerminal = !!stream.isTTY;
    this.isFile = "path" in stream;
    // Failed writes are counted in their callbacks; without a listener the event would end the program.
    stream.on("error", () => {});
    stream.on("close", () => this.abandon());
  }

  override columns(): number {
    return this.stream.columns ?? 0;
  }

  accept(line: Line, _time: number, level: number, report: Report): void {
    this.report = report;
    // Errors may go past the bound, so that a flood of chatter does not cost the record that matters.
    if (this.queuedLength > (level < ERROR ? MAX_QUEUED : MAX_QUEUED * 2)) {
      this.sentAtLastDrop = this.sent;
      return this.losses.add(1, `more than ${MAX_QUEUED_MIB} MiB is waiting for it`, report);
    }
    if (this.stream.destroyed || this.stream.writableEnded) {
      return this.losses.add(1, this.stream.errored ?? "it is closed", report);
    }
    const text = line.toString();
    const { length } = text;
    const serial = ++this.sent;
    this.queuedLength += length;
    // A terminal has taken the bytes by the time `write` returns.
    if (serial === this.finished + 1 && !this.isTerminal) {
      processWide.pending.set(this, this);
      platform.drainAtExit();
    }
    try {
      this.stream.write(text, (error) => this.onWritten(serial, length, error));
    } catch (error) {
      this.onWritten(serial, length, error);
    }
  }

  private onWritten(serial: number, length: number, error: unknown): void {
    if (this.finished === this.sent) return;
    this.queuedLength -= length;
    this.finished++;
    if (error) this.losses.add(1, error, this.report);
    else if (serial > this.sentAtLastDrop || this.finished === this.sent) this.losses.recover(this.report);
    this.wake();
  }

  /** A destroyed stream may never call back. */
  private abandon(): void {
    const unfinished = this.sent - this.finished;
    this.finished = this.sent;
    this.queuedLength = 0;
    if (unfinished) this.losses.add(unfinished, this.stream.errored ?? "it was closed", this.report);
    this.wake();
  }

  private wake(): void {
    if (this.finished === this.sent) processWide.pending.delete(this);
    while (this.waiters[0] && this.waiters[0].until <= this.finished) this.waiters.shift()?.resolve();
  }

  override settle(): void | Promise<void> {
    if (this.finished === this.sent || (this.isTerminal && !this.stream.writableLength)) return;
    return new Promise((resolve) => this.waiters.push({ until: this.sent, resolve }));
  }

  /** At exit nothing can make the stream go on; all that is left is to say so. */
  drain(): void {
    if (!this.stream.writableLength) return;
    const lost = this.sent - this.finished;
    const message = `the process ended before a stream took ${countOf(lost)}; await log.flush() first`;
    this.report(Object.assign(new Error(message), { lost }));
  }
}

/** One sink for each stream, so that a dozen loggers share one bound and one set of listeners. */
export function streamSink(stream: Writable): BaseSink {
  if (!Object.hasOwn(stream, OWN_SINK)) {
    Object.defineProperty(stream, OWN_SINK, { value: new StreamSink(stream) });
  }
  return Reflect.get(stream, OWN_SINK);
}
