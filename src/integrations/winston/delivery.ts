import {
  attempt,
  callDepth,
  countOf,
  DROPPED,
  drainAtExit,
  isFunction,
  messageOf,
  now,
  pause,
  processWide,
  reportToStderr,
} from "#core";
import type { Pending } from "../../platform/process-wide.js";
import type { Report } from "../../support/attempt.js";
import { type Backlog, backlogOf } from "./backlogs.js";
import { type Info, LEVEL, MESSAGE } from "./info.js";
import { RANKS } from "./levels.js";
import { LossCount } from "./loss-count.js";

type Done = (error?: unknown) => void;

/** The parts of a transport that are called. Only `log` is sure to be there. */
export interface Transport {
  level?: unknown;
  handleExceptions?: unknown;
  handleRejections?: unknown;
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

interface Queued {
  readonly info: Info;
  /** That of the log call, so that a transport which logs about its own records is stopped. */
  readonly depth: number;
}

const MAX_QUEUED = 100_000;
const MAX_QUEUED_SIZE = 64 << 20;
const POLL_MS = 2;
/** A flush or a close gives up on a transport that has taken nothing for this long. */
const PATIENCE_MS = 5000;

/**
 * Hands records to one transport, each when the last is taken. The queue is ours and not its stream's, where a format
 * that throws would end the program, and nothing would bound it.
 */
export class Delivery implements Pending {
  private queue: Queued[] = [];
  /** The head of the queue, last record first. */
  private due: Queued[] = [];
  private queuedSize = 0;
  private isWriting = false;
  private isPumping = false;
  private closing: Promise<void> | undefined = undefined;
  private received = 0;
  private taken = 0;
  /** How many of those are known to have left the transport, or have been counted as lost. */
  private delivered = 0;
  private report: Report = reportToStderr;
  private readonly losses = new LossCount((error) => this.report(error));
  private readonly backlog: Backlog;

  constructor(private readonly transport: Transport) {
    this.backlog = backlogOf(transport, (cause) => this.lose(1, cause));
    // Without a listener, `error` would end the program. The Http transport reports a failed request as `warn`.
    for (const event of ["error", "warn"]) transport.on?.(event, (cause) => this.onFault(cause));
    // A transport learns the order of levels from the logger that pipes to it.
    transport.emit?.("pipe", { levels: RANKS });
  }

  private onFault(cause: unknown): void {
    const { answered } = this.backlog;
    if (answered) this.lose(answered, cause);
    else if (answered === undefined)
      this.report(new Error(`a winston transport failed: ${messageOf(cause)}`, { cause }));
  }

  private lose(records: number, cause: unknown): void {
    processWide.pending.set(this, this);
    drainAtExit();
    this.losses.add(records, cause);
    if (processWide.exiting) this.losses.tell();
  }

  accept(info: Info, report: Report): void {
    this.report = report;
    if (this.closing) return this.lose(1, "it is closed");
    // Errors may go past the bound, so that a flood of chatter does not cost the record that matters.
    const waiting = this.received - this.taken;
    if (
      Math.max(waiting / MAX_QUEUED, this.queuedSize / MAX_QUEUED_SIZE) >= (info[LEVEL] === "error" ? 2 : 1)
    )
      return this.lose(1, `${countOf(waiting)} are waiting for it`);
    this.isIdle();
    this.received++;
    this.queuedSize += info[MESSAGE].length;
    this.queue.push({ info, depth: callDepth() });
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
      const next = this.due.pop();
      if (!next) break;
      this.queuedSize -= next.info[MESSAGE].length;
      if (next.depth === callDepth()) this.write(next.info);
      else processWide.callDepth?.run(next.depth, () => this.write(next.info));
    }
    this.isPumping = false;
  }

  private write(info: Info): void {
    const { transport } = this;
    let isDone = false;
    let hasFailed = false;
    const done: Done = (error) => {
      // A format's throw comes after the callback.
      if (error && !hasFailed) this.lose(1, error);
      hasFailed ||= !!error;
      if (isDone) return;
      isDone = true;
      this.taken++;
      this.isWriting = false;
      this.pump();
    };
    this.isWriting = true;
    attempt(() => {
      const fault = this.backlog.fault?.();
      if (fault) return done(fault);
      this.backlog.next?.(this.taken);
      if (transport.log.length <= 2)
        return transport._write ? transport._write(info, "utf8", done) : transport.log(info, done);
      // One that was written for winston 2, whose callback winston does not wait for.
      transport.log(info[LEVEL], info.message, info, (error: unknown) => error && done(error));
      return done();
    }, done);
  }

  /** Whether all that was received has left. It brings the books up to date. */
  private isIdle(): boolean {
    if (!this.backlog.fault?.())
      this.delivered = Math.max(this.delivered, Math.min(this.taken, this.backlog.oldest()));
    if (this.delivered < this.received) return false;
    if (this.losses.untold === 0) processWide.pending.delete(this);
    return true;
  }

  /** Reports the records that are not known to have left, once. */
  private giveUp(reason: string): void {
    if (this.isIdle()) return;
    const lost = Math.min(
      this.received - this.delivered,
      this.received - this.taken + (this.backlog.count?.() ?? Infinity),
    );
    this.delivered = this.received;
    this.backlog.writeOff?.(this.received);
    const message = `a winston transport may have lost ${countOf(lost)}: ${reason}`;
    this.report(Object.assign(new Error(message), { lost, code: DROPPED }));
  }

  drain(): void {
    this.losses.tell();
    this.giveUp("the process ended; await log.flush() first");
  }

  /** Returns a promise only if there is something to wait for. */
  flush(): Promise<void> | undefined {
    const tell = () => this.losses.tell();
    return this.isIdle() ? void tell() : this.waitFor(this.received).then(tell);
  }

  /** A busy program may never leave the transport empty, so records that come later do not prolong the wait. */
  private async waitFor(count: number): Promise<void> {
    let taken = -1;
    let deadline = 0;
    let hasHurried = false;
    while (!this.isIdle() && this.delivered < count) {
      const fault = this.backlog.fault?.();
      if (fault) return this.giveUp(messageOf(fault));
      if (taken < Math.min(this.taken, count)) [taken, deadline] = [this.taken, now() + PATIENCE_MS];
      if (now() > deadline) return this.taken > count ? undefined : this.giveUp("it has stalled");
      if (this.taken >= count && !hasHurried) this.backlog.hurry?.();
      hasHurried = this.taken >= count;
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
