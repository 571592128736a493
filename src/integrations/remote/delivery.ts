import { SeverityQueue } from "../../support/severity-queue.js";
import type { Endpoint, Outcome } from "./endpoint.js";
import { watchExit } from "./exit.js";
import { Reports } from "./reports.js";

export interface DeliveryOptions {
  /** Milliseconds that a record may wait for its batch to fill. Default: 1,000. */
  interval?: number;
  /** Records in one request, which is also kept to about 1 MB. Default: 1,000. */
  maxBatch?: number;
  /** Records that may wait; past that, the least severe are dropped. Default: 100,000. */
  maxQueue?: number;
  /** Told of lost records, with their number in `error.lost`, and of a lasting fault. Default: the logger's `onError`. */
  onError?: (error: Error & { lost: number }) => void;
}

const BATCH_CHARS = 1 << 20;
const MIN_QUEUE_CHARS = 32 << 20;
/** Browsers allow 64 KiB in the requests that outlive a page. The rest is for an envelope. */
const URGENT_BYTES = 52_000;
const FIRST_BACK_OFF_MS = 100;
const MAX_BACK_OFF_MS = 15_000;
const MAX_BACK_OFF_IN_FLUSH_MS = 1000;
const FAILURES_BEFORE_NOTICE = 6;
/** A flush gives up when nothing has arrived for this long, and a close after this long in all. */
const PATIENCE_MS = 8000;
const MAX_FLUSH_MS = 25_000;
const POLL_MS = 5;
/** A timer or request that is this late has been cancelled by the host. */
const OVERDUE_MS = 1000;

// Taken at load, so that fake timers in a user's tests cannot stop a flush.
const { setTimeout: setTimer, clearTimeout: clearTimer, performance: clock } = globalThis;
const now = () => clock.now();

interface Batch {
  /** The serial number of its first record. */
  readonly serial: number;
  readonly lines: string[];
  attempt?: { readonly stop: AbortController; readonly deadline: number } | undefined;
}

/**
 * Decides what is sent when. No promise is shared between callers: Cloudflare cancels a request's timers and fetches
 * without a word when it ends, so each flush does the sending itself, and takes over what is overdue.
 */
export class Delivery {
  private readonly queue: SeverityQueue;
  /** Taken from the queue, and not yet accepted. In order. */
  private batches: Batch[] = [];
  private readonly reports: Reports;
  private readonly interval: number;
  private readonly maxBatch: number;
  /** So many waiting records are sent without delay. */
  private readonly full: number;
  private timer: ReturnType<typeof setTimer> | undefined;
  private timerDue = Infinity;
  private failures = 0;
  private failedAt = 0;
  private backOff = 0;
  private retryAfter = 0;
  private progressAt = 0;
  private closing: Promise<void> | undefined;
  /** Whether a record has come since the last flush began. */
  isUnflushed = false;

  constructor(
    private readonly endpoint: Endpoint,
    { interval = 1000, maxBatch = 1000, maxQueue = 100_000, onError }: DeliveryOptions,
  ) {
    this.queue = new SeverityQueue(Math.max(maxQueue * 512, MIN_QUEUE_CHARS), maxQueue);
    this.reports = new Reports(endpoint.origin, onError);
    this.interval = interval;
    this.maxBatch = maxBatch;
    this.full = Math.min(maxBatch, Math.ceil(maxQueue / 2));
  }

  private get isEmpty(): boolean {
    return this.queue.count === 0 && this.batches.length === 0;
  }

  add(line: string, level = 0, onError?: (error: Error) => void): void {
    if (typeof onError === "function") this.reports.loggersOnError = onError;
    if (this.closing) return this.reports.lose(1, "the sink is closed");
    if (this.isEmpty) watchExit(this, true);
    this.isUnflushed = true;
    const dropped = this.queue.push(line.endsWith("\n") ? line.slice(0, -1) : line, level);
    if (dropped) this.reports.overflow(dropped);
    if (this.queue.count === 1 || this.queue.count === this.full || this.timerDue + OVERDUE_MS < now())
      this.schedule();
  }

  /** Milliseconds until the next request may start. */
  private delay(maxBackOff: number): number {
    const busyUntil = this.batches[0]?.attempt?.deadline ?? 0;
    const wait = Math.max(this.retryAfter, Math.min(this.backOff, maxBackOff));
    return Math.max(busyUntil, this.failures ? this.failedAt + wait : 0) - now();
  }

  /** Sets the timer that sends in the background. It does not keep the process alive. */
  private schedule(): void {
    if (this.isEmpty) return watchExit(this, false);
    const isDue = this.batches.length > 0 || this.queue.count >= this.full;
    const delay = Math.max(this.delay(Infinity), isDue ? 0 : this.interval);
    if (this.timerDue <= now() + delay && this.timerDue + OVERDUE_MS >= now()) return;
    clearTimer(this.timer);
    this.timerDue = now() + delay;
    this.timer = setTimer(() => {
      this.timerDue = Infinity;
      if (this.isEmpty || this.delay(Infinity) > 0) this.schedule();
      else this.sendNext();
    }, delay);
    this.timer.unref?.();
  }

  private takeBatch(room: number, sizeOf: (line: string) => number, takesOne: boolean): Batch {
    const batch: Batch = { serial: this.queue.firstSerial, lines: [] };
    let size = 0;
    const fits = (line: string) => {
      size += sizeOf(line) + 1;
      return size <= room || (takesOne && batch.lines.length === 0);
    };
    while (batch.lines.length < this.maxBatch) {
      const line = this.queue.shift(fits);
      if (line === undefined) break;
      batch.lines.push(line);
    }
    if (batch.lines.length > 0) this.batches.push(batch);
    return batch;
  }

  private sendNext(): Promise<void> {
    return this.send(this.batches[0] ?? this.takeBatch(BATCH_CHARS, (line) => line.length, true), false);
  }

  /** In a page, any flush may be the last, so as much as a browser allows leaves now, ahead of its turn. */
  private sendUrgently(): void {
    if (this.failures > 0 && this.delay(0) > 0) return;
    const encoder = new TextEncoder();
    const batch = this.takeBatch(URGENT_BYTES, (line) => encoder.encode(line).length, false);
    if (batch.lines.length > 0) this.send(batch, true);
  }

  private async send(batch: Batch, isUrgent: boolean): Promise<void> {
    const attempt = { stop: new AbortController(), deadline: now() + this.endpoint.timeout + OVERDUE_MS };
    batch.attempt = attempt;
    const outcome = await this.endpoint.post(batch.lines, attempt.stop, isUrgent);
    // The batch has been given up, or another flush has taken it over.
    if (batch.attempt !== attempt || !this.batches.includes(batch)) return;
    batch.attempt = undefined;
    if (outcome.next === "retry") this.noteFailure(outcome);
    else this.finish(batch, outcome);
    this.reports.tellOverflow();
    this.schedule();
  }

  private noteFailure({ reason, wait = 0 }: Outcome): void {
    const most = Math.min(FIRST_BACK_OFF_MS * 2 ** this.failures++, MAX_BACK_OFF_MS);
    this.backOff = most * (0.5 + Math.random() / 2);
    this.failedAt = now();
    this.retryAfter = wait;
    this.reports.lastFault = reason;
    if (this.failures === FAILURES_BEFORE_NOTICE) this.reports.stillTrying();
  }

  private finish(batch: Batch, { next, reason }: Outcome): void {
    const { serial, lines } = batch;
    const half = next === "split" ? lines.length >> 1 : 0;
    const halves = half ? [lines.slice(0, half), lines.slice(half)] : [];
    this.batches.splice(this.batches.indexOf(batch), 1, ...halves.map((each) => ({ serial, lines: each })));
    this.failures = 0;
    this.progressAt = now();
    this.reports.lastFault = "";
    if (next !== "done" && !half) this.reports.lose(lines.length, reason);
  }

  /** Sends all that has been written so far. If it gives up, the records stay queued. */
  async flush(limit = MAX_FLUSH_MS): Promise<void> {
    const [until, started] = [this.queue.serial, now()];
    const timeLeft = () =>
      Math.min(Math.max(started, this.progressAt) + PATIENCE_MS, started + limit) - now();
    this.isUnflushed = false;
    if ("document" in globalThis) this.sendUrgently();
    while ((this.batches[0]?.serial ?? this.queue.firstSerial) < until && timeLeft() > 0) {
      const sending = this.delay(MAX_BACK_OFF_IN_FLUSH_MS) > 0 ? undefined : this.sendNext();
      await new Promise<void>((resolve) => {
        const timer = setTimer(resolve, sending ? timeLeft() : POLL_MS);
        sending?.then(() => resolve(clearTimer(timer)));
      });
    }
    // A request that hangs must not keep the process alive any longer.
    if (now() >= Math.max(started, this.progressAt) + PATIENCE_MS) this.abort();
    // The collector is only slow, so the rest is worth another flush at exit.
    else this.isUnflushed ||= timeLeft() <= 0;
    this.reports.tellOverflow(true);
  }

  private abort(): void {
    try {
      for (const { attempt } of this.batches) attempt?.stop.abort();
    } catch {
      // Cloudflare refuses this for another request's fetch.
    }
  }

  close(): Promise<void> {
    this.closing ??= this.flush(PATIENCE_MS).then(() => this.giveUp("the sink was closed"));
    return this.closing;
  }

  /** Counts all that is left as lost. */
  giveUp(why: string): void {
    const left = this.batches.reduce((sum, { lines }) => sum + lines.length, this.queue.count);
    this.abort();
    this.batches = [];
    this.queue.clear();
    clearTimer(this.timer);
    watchExit(this, false);
    this.reports.tellOverflow(true);
    if (left) this.reports.lose(left, why);
  }
}
