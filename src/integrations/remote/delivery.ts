import { clearTimer, later, now, pause, type Timer } from "../../platform/clock.js";
import {
  cutOff,
  drainAtExit,
  flushAtIdle,
  isShuttingDown,
  isStraggler,
  isTooLate,
  watchIdle,
} from "../../platform/ending.js";
import { type Pending, processWide } from "../../platform/process-wide.js";
import { currentWork } from "../shipping/own-work.js";
import { type OnError, Reports } from "../shipping/reports.js";
import type { Endpoint } from "./endpoint.js";
import { outsideGap } from "./gaps.js";
import { IS_PAGE, IS_WEB_WORKER } from "./keepalive.js";
import { ERROR, Outbox } from "./outbox.js";

export interface DeliveryOptions {
  /** Milliseconds that a record may wait for its batch to fill. Default: 1,000. */
  interval?: number | undefined;
  /** Records in one request, which is also kept to about 1 MB. Default: 1,000. */
  maxBatch?: number | undefined;
  /** Records that may wait; past that, the least severe are dropped. Default: 100,000. */
  maxQueue?: number | undefined;
  /** Told of lost records, with their number in `error.lost`, and of a lasting fault. Default: the logger's `onError`. */
  onError?: ((error: Error & { lost: number }) => void) | undefined;
}

/** A flush gives up when nothing has arrived for this long, and a close after this long in all. */
const PATIENCE_MS = 8000;
const MAX_FLUSH_MS = 25_000;
const POLL_MS = 5;
const RUSHES_A_SECOND = 3;
const WORKER_RUSH_MS = 100;
/** A timer that is this late has been cancelled by the host. */
const OVERDUE_MS = 1000;

/**
 * Decides when the outbox sends: in the background, in a flush, and at the end. No promise is shared between callers.
 * Cloudflare cancels a request's timers and fetches without a word when it ends, so each flush does the sending itself.
 */
export class Delivery implements Pending {
  private readonly outbox: Outbox;
  private readonly reports: Reports;
  private readonly interval: number;
  private timer: Timer | undefined;
  private timerDue = Infinity;
  /** The records before this serial number do not wait for the interval. */
  private dueUntil = 0;
  /** The program's end waits for the records before this one. */
  private owedUntil = 0;
  /** Whether a flush has given up on those, so that the end need not wait for them all over again. */
  private hasStalled = false;
  /** When the first flush for all of those began. After a signal, the later ones share its time. */
  private flushingSince: number | undefined;
  private progressAt = 0;
  private rushedAt: number[] = [];
  private isRushDue = false;
  private closing: Promise<void> | undefined;
  private readonly flushOnce = () => void this.flush();

  constructor(
    endpoint: Endpoint,
    { interval = 1000, maxBatch = 1000, maxQueue = 100_000, onError }: DeliveryOptions,
  ) {
    this.reports = new Reports(endpoint.origin, onError);
    this.outbox = new Outbox(endpoint, this.reports, maxBatch, maxQueue, (hasAdvanced) =>
      this.afterRequest(hasAdvanced),
    );
    this.interval = interval;
    // Now, since a listener that is added during its event is not called.
    watchIdle();
    drainAtExit();
  }

  add(line: string, level = 0, onError?: OnError): void {
    const work = currentWork();
    if (work === "sending") return;
    const { outbox, reports } = this;
    const isLate = isTooLate();
    const isEcho = work === "reporting" || isLate;
    reports.follow(onError);
    if (this.closing) return reports.lose([{ isEcho }], "the sink is closed");
    if (processWide.exiting) return reports.lose([{ isEcho }], "the process ended first");
    const { isFull: wasFull, hasWaiting: hadWaiting } = outbox;
    const at = now();
    if (!hadWaiting) processWide.pending.set(this, this);
    outbox.add(line.endsWith("\n") ? line.slice(0, -1) : line, level, at, isEcho);
    // What is logged because we wait for a collector that is down is no reason to wait for it again.
    if (!isLate && !(outbox.isFailing && (isEcho || isStraggler()))) {
      this.owedUntil = outbox.nextSerial;
      this.hasStalled = false;
      this.flushingSince = undefined;
      flushAtIdle(this.flushOnce);
    }
    if (IS_WEB_WORKER && level >= ERROR) this.rushFromWorker(at);
    if (!hadWaiting || wasFull !== outbox.isFull || this.timerDue + OVERDUE_MS < at) this.schedule();
  }

  /** A worker can be closed at any moment, with no event and no more timers. Only a storm of errors waits for a batch. */
  private rushFromWorker(at: number): void {
    if (this.isRushDue || at - (this.rushedAt.at(-RUSHES_A_SECOND) ?? -Infinity) < 1000) return;
    this.rushedAt = [...this.rushedAt, at].slice(-RUSHES_A_SECOND);
    this.isRushDue = true;
    Promise.resolve().then(() => {
      this.isRushDue = false;
      this.outbox.mustOutlivePage = this.outbox.hasWaiting;
      this.outbox.rush(WORKER_RUSH_MS);
      this.schedule();
    });
  }

  private afterRequest(hasAdvanced: boolean): void {
    if (hasAdvanced) {
      this.progressAt = now();
      this.hasStalled = false;
      // While the collector is only slow, the rest is worth another flush before the program ends.
      if (this.outbox.firstSerial < this.owedUntil && !isShuttingDown())
        processWide.atIdle.add(this.flushOnce);
    }
    this.schedule();
  }

  /** When the next request that no flush asks for may start. */
  private get sendAt(): number {
    const { outbox } = this;
    const { oldest } = outbox;
    const isDue = !oldest || outbox.isFull || oldest.serial < this.dueUntil;
    const at = Math.max(outbox.readyAt(false), isDue ? 0 : oldest.at + this.interval, now());
    return outsideGap(at, outbox.requestMs);
  }

  /** Sets the one timer that works in the background. It does not keep the process alive. */
  private schedule(): void {
    if (this.outbox.isEmpty) return this.rest();
    const due = Math.max(Math.min(this.sendAt, this.outbox.nextDeadline, this.outbox.nextRetry), now());
    if (this.timerDue <= due && this.timerDue + OVERDUE_MS >= now()) return;
    clearTimer(this.timer);
    this.timerDue = due;
    this.timer = later(
      () => {
        this.timerDue = Infinity;
        this.outbox.expire();
        this.outbox.requeue(false);
        if (this.sendAt <= now()) this.outbox.send();
        this.schedule();
      },
      Math.ceil(Math.max(due - now(), 0)),
    );
  }

  /** An empty sink has no timer and no hook, so it can be collected. */
  private rest(): void {
    clearTimer(this.timer);
    this.timerDue = Infinity;
    processWide.pending.delete(this);
    processWide.atIdle.delete(this.flushOnce);
  }

  /** Sends all that has been written so far. If it gives up, the records stay queued. */
  async flush(limit = MAX_FLUSH_MS): Promise<void> {
    // Called from one of our requests, it would wait for itself.
    if (currentWork() === "sending") return;
    if (this.hasStalled && (isShuttingDown() || processWide.idleRound?.phase === "actions")) return;
    const { outbox } = this;
    const [until, started] = [outbox.nextSerial, now()];
    this.flushingSince ??= started;
    const since = this.flushingSince;
    const stallsAt = () => {
      const movedAt = Math.max(started, this.progressAt);
      return Math.min(movedAt + PATIENCE_MS, cutOff(movedAt));
    };
    const timeLeft = () => Math.min(stallsAt(), started + limit, cutOff(since)) - now();
    this.dueUntil = until;
    processWide.atIdle.delete(this.flushOnce);
    // In a page, any flush may be the last.
    outbox.mustOutlivePage ||= IS_PAGE && outbox.hasWaiting;
    while (outbox.firstSerial < until && timeLeft() > 0) {
      outbox.expire();
      outbox.requeue(true);
      // While ours only sit out a pause, later records keep to their interval.
      const isOursNext = (outbox.oldest?.serial ?? Infinity) < until;
      const sending = isOursNext && outbox.readyAt(true) <= now() ? outbox.send(since) : undefined;
      this.schedule();
      await pause(
        sending ? Math.max(Math.min(timeLeft(), outbox.nextDeadline - now()), 0) : POLL_MS,
        sending,
      );
    }
    this.hasStalled ||= now() >= stallsAt() && (this.owedUntil <= until || isShuttingDown());
    this.reports.drain();
  }

  hurry(ms: number): Promise<void> {
    if (currentWork() !== "sending") this.outbox.rush(ms);
    return this.flush(ms);
  }

  close(): Promise<void> {
    this.closing ??= this.flush(PATIENCE_MS).then(() => this.giveUp("the sink was closed"));
    return this.closing;
  }

  drain(): void {
    this.giveUp("the process ended first");
  }

  private giveUp(why: string): void {
    this.outbox.abandon(why);
    this.rest();
    this.reports.drain();
  }
}
