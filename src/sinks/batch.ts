import { platform } from "#platform";
import { ByteBuffer } from "../encoding/direct/bytes.js";
import { reporter, reportToStderr } from "../platform/faults.js";
import { type Pending, processWide } from "../platform/process-wide.js";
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
  flush?: "auto" | "always" | undefined;
  /** Told when writing fails, and again when it recovers. Default: the logger's `onError`. */
  onError?: ((error: Error) => void) | undefined;
}

export const SINK_RULES = { flush: oneOf("auto", "always"), onError: aFunction };

const BATCH_BYTES = 64 * 1024;

/** Decides when bytes leave the process. A subclass says where they go. */
export abstract class BatchingSink extends BaseSink implements Pending {
  private readonly batch = new ByteBuffer();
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
    const { batch } = this;
    if (typeof line === "string") batch.text(line);
    else batch.append(line);
    this.lastReport = report;
    const isFirst = this.count === 0;
    this.levels[this.count] = level;
    this.ends[this.count++] = batch.length;
    if (isFirst) processWide.pending.get(this.target)?.drain();

    const mayWait = !this.neverWaits && this.meter.isBursting(time) && level < ERROR;
    if (mayWait && isFirst) this.hold();
    if (!mayWait || batch.length >= BATCH_BYTES || processWide.exiting) this.drain();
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
    const { batch, ends, levels, count } = this;
    if (count === 0) return;
    if (processWide.pending.get(this.target) === this) processWide.pending.delete(this.target);
    const failure = this.output({ bytes: batch.bytes, ends, levels, count });
    // Emptied before anyone is told, since `onError` may log.
    this.count = 0;
    batch.restart(0);
    if (failure) this.losses.add(failure.lost, failure.error, this.report);
    else this.losses.recover(this.report);
  }

  override settle(_isClosing: boolean): void | Promise<void> {
    this.drain();
  }
}
