import {
  attempt,
  countOf,
  drainAtExit,
  isFunction,
  Losses,
  messageOf,
  now,
  pause,
  processWide,
  reportToStderr,
} from "#core";
import type { Pending } from "../../platform/process-wide.js";
import type { Report } from "../../support/attempt.js";
import { type Backlog, backlogOf } from "./backlogs.js";
import { type Info, LEVEL } from "./info.js";
import { RANKS } from "./levels.js";

type Done = (error?: unknown) => void;

/** The parts of a transport that are called. Only `log` is sure to be there. */
export interface Transport {
  level?: unknown;
  log(...args: unknown[]): unknown;
  /** Applies the transport's own `level`, `silent` and `format`, and then calls `log`. */
  _write?(info: Info, encoding: string, done: Done): unknown;
  on?(event: string, listener: Done): unknown;
  emit?(event: string, source: object): unknown;
  end?(done: Done): unknown;
  close?(): unknown;
  /** winston-daily-rotate-file's. */
  logStream?: unknown;
}

const MAX_QUEUED = 100_000;
const POLL_MS = 2;
/** A flush or a close gives up on a transport that has taken nothing for this long. */
const PATIENCE_MS = 5000;

/**
 * Hands records to one transport, each when the last is taken. The queue is ours and not its stream's, where a format
 * that throws would end the program, and nothing would bound it.
 */
export class Delivery implements Pending {
  private queue: Info[] = [];
  /** The head of the queue, last record first. */
  private due: Info[] = [];
  private isWriting = false;
  private isPumping = false;
  private closing: Promise<void> | undefined = undefined;
  private received = 0;
  private taken = 0;
  /** How many of those were taken when the transport last held nothing. */
  private delivered = 0;
  private report: Report = reportToStderr;
  private readonly losses = new Losses("a winston transport");
  private readonly backlog: Backlog;

  constructor(private readonly transport: Transport) {
    this.backlog = backlogOf(transport);
    // Without a listener, `error` would end the program. The Http transport reports a failed request as `warn`.
    for (const event of ["error", "warn"]) transport.on?.(event, (cause) => this.onFault(cause));
    // A transport learns the order of levels from the logger that pipes to it.
    transport.emit?.("pipe", { levels: RANKS });
  }

  private onFault(cause: unknown): void {
    const lost = this.backlog.answered;
    const what = lost ? `lost ${countOf(lost)}` : "failed";
    const error = new Error(`a winston transport ${what}: ${messageOf(cause)}`, { cause });
    this.report(lost ? Object.assign(error, { lost }) : error);
  }

  accept(info: Info, report: Report): void {
    this.report = report;
    if (this.closing) return this.losses.add(1, "it is closed", report);
    // Errors may go past the bound, so that a flood of chatter does not cost the record that matters.
    if (this.received - this.taken >= (info[LEVEL] === "error" ? MAX_QUEUED * 2 : MAX_QUEUED))
      return this.losses.add(1, `${countOf(MAX_QUEUED)} are waiting for it`, report);
    this.isIdle();
    this.received++;
    this.queue.push(info);
    processWide.pending.set(this, this);
    drainAtExit();
    this.pump();
    if (processWide.exiting) this.drain();
  }

  private pump(): void {
    if (this.isPumping) return;
    this.isPumping = true;
    while (!this.isWriting) {
      if (this.due.length === 0) [this.due, this.queue] = [this.queue.reverse(), this.due];
      const info = this.due.pop();
      if (!info) break;
      this.write(info);
    }
    this.isPumping = false;
  }

  private write(info: Info): void {
    const { transport, losses } = this;
    let isDone = false;
    let hasFailed = false;
    const done: Done = (error) => {
      // A format's throw comes after the callback.
      if (error && !hasFailed) losses.add(1, error, this.report);
      hasFailed ||= !!error;
      if (isDone) return;
      isDone = true;
      this.taken++;
      this.isWriting = false;
      if (isReturned && !hasFailed) this.noteSuccess();
      this.pump();
    };
    let isReturned = false;
    this.isWriting = true;
    attempt(() => {
      const fault = this.backlog.fault?.();
      if (fault) return done(fault);
      if (transport.log.length <= 2)
        return transport._write ? transport._write(info, "utf8", done) : transport.log(info, done);
      // One that was written for winston 2, whose callback winston does not wait for.
      transport.log(info[LEVEL], info.message, info, (error: unknown) => error && done(error));
      return done();
    }, done);
    isReturned = true;
    if (isDone && !hasFailed) this.noteSuccess();
  }

  private noteSuccess(): void {
    if (this.received === this.taken) this.losses.recover(this.report);
  }

  /** Whether all that was received has left. It brings the books up to date. */
  private isIdle(): boolean {
    if (this.backlog.isEmpty() && !this.backlog.fault?.())
      this.delivered = Math.max(this.delivered, this.taken);
    if (this.delivered < this.received) return false;
    processWide.pending.delete(this);
    return true;
  }

  /** Reports the records that are not known to have left, once. */
  private giveUp(reason: string): void {
    if (this.isIdle()) return;
    const lost = this.received - this.delivered;
    this.delivered = this.received;
    const message = `a winston transport may have lost ${countOf(lost)}: ${reason}`;
    this.report(Object.assign(new Error(message), { lost }));
  }

  drain(): void {
    this.giveUp("the process ended; await log.flush() first");
  }

  /** Returns a promise only if there is something to wait for. */
  flush(): Promise<void> | undefined {
    return this.isIdle() ? undefined : this.waitFor(this.received);
  }

  /** A busy program may never leave the transport empty, so records that come later do not prolong the wait. */
  private async waitFor(count: number): Promise<void> {
    let taken = -1;
    let deadline = 0;
    while (!this.isIdle() && this.delivered < count) {
      const fault = this.backlog.fault?.();
      if (fault) return this.giveUp(messageOf(fault));
      if (taken < Math.min(this.taken, count)) [taken, deadline] = [this.taken, now() + PATIENCE_MS];
      if (now() > deadline) return this.taken > count ? undefined : this.giveUp("it has stalled");
      if (this.taken >= count) this.backlog.hurry?.();
      await pause(POLL_MS);
    }
  }

  close(): Promise<void> {
    this.closing ??= this.endTransport();
    return this.closing;
  }

  /** As a winston logger does when it ends: `end`, and after that `close`. */
  private async endTransport(): Promise<void> {
    const { transport } = this;
    const bounded = (start: (done: Done) => unknown) =>
      pause(
        PATIENCE_MS,
        new Promise((done) =>
          attempt(
            () => start(done),
            (error) => done(this.report(error)),
          ),
        ),
      );
    if (isFunction(transport.end)) await bounded((done) => transport.end?.(done));
    await bounded(async (done) => {
      // That one ends its file only now, and tells so by a second `finish`.
      if (transport.logStream) transport.on?.("finish", done);
      await transport.close?.();
      if (!transport.logStream) done();
    });
  }
}
