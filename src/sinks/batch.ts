import { platform } from "#platform";
import { reporter, reportToStderr } from "../platform/faults.js";
import { type Pending, processWide } from "../platform/process-wide.js";
import { writeUtf8 } from "../platform/utf8.js";
import { ERROR } from "../record/levels.js";
import type { Report } from "../support/attempt.js";
import { aFunction, oneOf } from "../support/checks.js";
import { atEndOfTurn, BurstMeter } from "./burst.js";
import type { Records, WriteFailure } from "./descriptor.js";
import { Losses } from "./losses.js";
import { BaseSink, type Line } from "./sink.js";

/** The options that the standard sinks and `fileSink` share. */
export interface SinkOptions {
  /**
   * `"auto"` writes each record at once, except in a burst, when it batches those below error.
   * `"always"` makes one write for each record. Default: `"auto"`.
   */
  flush?: "auto" | "always";
  /** Told when writing fails, and again when it recovers. Default: the logger's `onError`. */
  onError?: (error: Error) => void;
}

export const SINK_RULES = { flush: oneOf("auto", "always"), onError: aFunction };

const BATCH_BYTES = 64 * 1024;
/** A buffer that a huge record has grown past this is given back. */
const MAX_KEPT_BYTES = 1 << 20;

/** Decides when bytes leave the process. A subclass says where they go. */
export abstract class BatchingSink extends BaseSink implements Pending {
  private bytes: Buffer = Buffer.allocUnsafeSlow(1024);
  private byteCount = 0;
  private readonly ends: number[] = [];
  private readonly levels: number[] = [];
  private count = 0;
  private readonly meter = new BurstMeter();
  private isScheduled = false;
  private readonly neverWaits: boolean;
  protected readonly losses: Losses;
  private readonly ownReport: Report | undefined;
  protected lastReport: Report = reportToStderr;

  /** Sinks with the same `target` keep their records in order: one drains before another takes any. */
  constructor(
    private readonly target: string,
    label: string,
    { flush, onError }: SinkOptions,
  ) {
    super();
    this.neverWaits = flush === "always";
    this.losses = new Losses(label);
    this.ownReport = onError && reporter(onError);
  }

  protected abstract output(records: Records): WriteFailure | undefined;

  protected get report(): Report {
    return this.ownReport ?? this.lastReport;
  }

  accept(line: Line, time: number, level: number, report: Report): void {
    this.append(line);
    this.lastReport = report;
    const isFirst = this.count === 0;
    this.levels[this.count] = level;
    this.ends[this.count++] = this.byteCount;
    if (isFirst) processWide.pending.get(this.target)?.drain();

    const mayWait = !this.neverWaits && this.meter.isBursting(time) && level < ERROR;
    if (mayWait && isFirst) this.hold();
    if (!mayWait || this.byteCount >= BATCH_BYTES || processWide.exiting) this.drain();
  }

  private append(line: Line): void {
    const most = this.byteCount + line.length * (typeof line === "string" ? 3 : 1);
    if (most > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(most, this.bytes.length * 2));
      this.bytes.copy(larger, 0, 0, this.byteCount);
      this.bytes = larger;
    }
    if (typeof line === "string") this.byteCount += writeUtf8(line, this.bytes, this.byteCount);
    else {
      this.byteCount += line.copyTo(this.bytes, this.byteCount);
    }
  }

  private hold(): void {
    processWide.pending.set(this.target, this);
    platform.drainAtExit();
    if (this.isScheduled) return;
    this.isScheduled = true;
    atEndOfTurn(() => {
      this.isScheduled = false;
      this.meter.endTurn();
      this.drain();
    });
  }

  drain(): void {
    const { bytes, ends, levels, count } = this;
    if (count === 0) return;
    if (processWide.pending.get(this.target) === this) processWide.pending.delete(this.target);
    const failure = this.output({ bytes, ends, levels, count });
    // Emptied before anyone is told, since `onError` may log.
    this.count = this.byteCount = 0;
    if (bytes.length > MAX_KEPT_BYTES) this.bytes = Buffer.allocUnsafeSlow(1024);
    if (failure) this.losses.add(failure.lost, failure.error, this.report);
    else this.losses.recover(this.report);
  }

  override settle(_isClosing: boolean): void | Promise<void> {
    this.drain();
  }
}
