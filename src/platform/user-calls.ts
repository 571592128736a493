import { platform } from "#platform";
import { isPromise, type Report } from "../support/attempt.js";
import { clearRepeating, setRepeating } from "./clock.js";
import { flushAtIdle, watchIdle } from "./ending.js";
import { callCounted, callDepth, reportToStderr } from "./faults.js";
import { type Pending, processWide } from "./process-wide.js";

const TICK_MS = 100;
/** A flush gives up on calls that have shown no sign of life for this many ticks: 30 s, or half a second with a pulse. */
const PATIENCE = 300;
const PATIENCE_WITH_PULSE = 5;
const MAX_UNFLUSHED = 1024;

export interface Owner {
  flush?(): unknown;
  close?(): unknown;
  /** Whether `close` needs no `flush` before it, which would add its own time to that of a bounded close. */
  closeFlushes?: true;
}

/** Calls that a flush waits for together. Only their number is kept, so those that never end take no memory. */
class Group {
  count = 0;
  /** Those among them that were given a record. */
  records = 0;
  /** Goes up at each sign of life. */
  pulse = 0;
  /** Not one promise, since in a Worker that would die with the request that made it. */
  readonly waiters: (() => void)[] = [];
}

/** Those that have taken records since their last flush. */
const unflushed = new Set<UserCalls>();

function flushAll(): void {
  for (const calls of [...unflushed]) calls.flush();
}

const callsOf = (count: number): string => `${count} call${count === 1 ? "" : "s"}`;

/** Runs `action` until it returns true, or the result is called. */
function everyTick(action: () => unknown): () => void {
  const stop = () => clearRepeating(timer);
  const timer = setRepeating(() => action() === true && stop(), TICK_MS);
  timer.unref?.();
  return stop;
}

/** Calls a user's handler or sink, which may throw, reject or never settle, and its `flush` and `close`. */
export class UserCalls implements Pending {
  private readonly groups = new Set<Group>();
  /** The group that no flush waits for yet. */
  private open: Group | undefined = undefined;
  private report = reportToStderr;

  /** With `waitsFirst`, the owner's `flush` is called only once the calls in flight have ended. */
  constructor(
    private readonly owner: Owner,
    private readonly waitsFirst = true,
  ) {
    processWide.originals ??= new WeakMap();
  }

  /** Gives a record to the user's code. Of `onFault` and `onDone`, one is called when that ends. */
  take(action: () => unknown, report: Report, onFault = report, onDone?: () => void): void {
    this.report = report;
    // A record that the flush itself causes must not ask for another.
    if (this.owner.flush && callDepth() === 0) this.noteUnflushed();
    const call = this.call(action, onFault, onDone);
    if (call && this.waitsFirst) this.track(call, 1);
  }

  private noteUnflushed(): void {
    // Each is kept alive until the program is idle, so past a bound the oldest is flushed now.
    if (unflushed.size >= MAX_UNFLUSHED && !unflushed.has(this)) unflushed.values().next().value?.flush();
    unflushed.add(this);
    flushAtIdle(flushAll);
  }

  flush(): void {
    this.settle(false, this.report);
  }

  /** Returns a promise only if the call has not ended yet. */
  private call(action: () => unknown, onFault: Report, onDone?: () => void): Promise<unknown> | undefined {
    try {
      const result = callCounted(action);
      if (isPromise(result)) return Promise.resolve(result).then(onDone, onFault);
      onDone?.();
    } catch (error) {
      onFault(error);
    }
    return undefined;
  }

  private track(call: Promise<unknown>, records: number): void {
    if (this.groups.size === 0 && !IS_BROWSER) {
      processWide.pending.set(this, this);
      platform.drainAtExit();
    }
    const group = this.open ?? new Group();
    this.groups.add(group);
    this.open = platform.cancelsWork ? undefined : group;
    group.count++;
    group.records += records;
    if (platform.cancelsWork) everyTick(() => ++group.pulse && group.count === 0);
    call.then(() => {
      group.records -= records;
      if (--group.count === 0) this.forget(group);
      else group.pulse++;
    });
  }

  private forget(group: Group): void {
    this.groups.delete(group);
    if (this.groups.size === 0) processWide.pending.delete(this);
    if (this.open === group) this.open = undefined;
    for (const wake of group.waiters.splice(0)) wake();
  }

  /** At exit the calls in flight can only be counted. */
  drain(): void {
    if (IS_BROWSER) return;
    const groups = [...this.groups];
    const lost = groups.reduce((sum, { records }) => sum + records, 0);
    const message = `the process ended during ${callsOf(lost)} of a handler or sink; await log.flush() first`;
    if (lost) this.report(Object.assign(new Error(message), { lost }));
    for (const group of groups) group.records = 0;
  }

  /** Runs `next` once the calls so far have ended: at once if there are none. */
  private afterCalls(report: Report, next?: () => void | Promise<void>): void | Promise<void> {
    if (this.groups.size === 0) return next?.();
    this.open = undefined;
    const groups = [...this.groups];
    const giveUp = (stalled = groups) => {
      const left = stalled.filter((group) => this.groups.has(group));
      const calls = left.reduce((sum, { count }) => sum + count, 0);
      const lost = left.reduce((sum, { records }) => sum + records, 0);
      for (const group of left) this.forget(group);
      const message = `gave up on ${callsOf(calls)} of a handler or sink that never ended`;
      if (calls) report(Object.assign(new Error(message), { lost }));
    };
    const patience = platform.cancelsWork ? PATIENCE_WITH_PULSE : PATIENCE;
    let pulses = groups.map(({ pulse }) => pulse);
    let ticks = 0;
    const stop = everyTick(() => {
      if (++ticks % patience !== 0) return;
      giveUp(groups.filter(({ pulse }, at) => pulse === pulses[at]));
      pulses = groups.map(({ pulse }) => pulse);
    });
    // With nothing else to do, the process has nothing left that could end them.
    if (!IS_BROWSER) processWide.atIdle.add(giveUp);
    watchIdle();
    const waits = groups.map((group) => new Promise<void>((wake) => void group.waiters.push(wake)));
    return Promise.all(waits).then(() => {
      stop();
      processWide.atIdle.delete(giveUp);
      return next?.();
    });
  }

  /** Flushes, or with `isClosing` also closes. Returns a promise only if there is something to wait for. */
  settle(isClosing: boolean, report: Report): void | Promise<void> {
    unflushed.delete(this);
    const hook = (name: "flush" | "close", next?: () => void | Promise<void>) => () => {
      const call = this.call(() => this.owner[name]?.(), report);
      if (call) this.track(call, 0);
      return this.afterCalls(report, next);
    };
    // A last flush has no time to wait its turn, so the owner sends what it has now, and the rest afterwards.
    if (!IS_BROWSER && processWide.isLastFlush && this.groups.size > 0)
      this.call(() => this.owner.flush?.(), report);
    const close = isClosing ? hook("close") : undefined;
    return this.afterCalls(report, close && this.owner.closeFlushes ? close : hook("flush", close));
  }
}
