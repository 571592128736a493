import { isMainThread, loadBuiltIn } from "./built-ins.js";
import { clearTimer, later, now, setTimer, type Timer } from "./clock.js";
import { cutOff, drainAll } from "./ending.js";
import { processWide } from "./process-wide.js";

const SIGNALS = ["SIGTERM", "SIGINT"] as const;
type Signal = (typeof SIGNALS)[number];
type Listener = (...args: unknown[]) => void;

const FLUSH_MS = 5000;
/** A program that is still there this long after a signal is in no hurry. */
const SHUTDOWN_MS = 30_000;
/** Under `npm start`, one Ctrl-C arrives twice within this time: from the terminal, and passed on by npm. */
const DOUBLE_DELIVERY_MS = 100;
/** What the flush then still gets, in case the second signal was meant after all. */
const GRACE_MS = 1000;

const numberOf = (signal: Signal): number => loadBuiltIn("os").constants.signals[signal];

/**
 * Offers `take` each signal that the process sends itself, and returns the undo. No listener could tell those from
 * one that comes from outside.
 */
function watchRaises(take: (signal: Signal) => boolean): () => void {
  const { kill } = process;
  let isActive = true;
  const watching: typeof kill = (pid, given = "SIGTERM") => {
    const signal = SIGNALS.find((name) => given === name || given === numberOf(name));
    return (isActive && pid === process.pid && signal && take(signal)) || kill.call(process, pid, given);
  };
  process.kill = watching;
  return () => {
    isActive = false;
    if (process.kill === watching) process.kill = kill;
  };
}

/** Node stops catching a signal when it hears that the last listener has gone. This puts that off until the result is called. */
function keepCatching(signal: Signal): () => void {
  const emitter: NodeJS.EventEmitter = process;
  const hooks = emitter.rawListeners("removeListener") as Listener[];
  const passOn: Listener = (...args) => {
    if (args[0] !== signal) for (const hook of hooks) hook.apply(process, args);
  };
  emitter.removeAllListeners("removeListener").on("removeListener", passOn);
  return () => {
    emitter.off("removeListener", passOn);
    for (const hook of hooks) emitter.on("removeListener", hook);
    emitter.emit("removeListener", signal, passOn);
  };
}

/**
 * Flushes at a signal, and lets the process end as it would have. Many listeners end it only if they are the last, by
 * raising the signal again. So ours leaves the list while there are others, and such a raise waits for the flush.
 */
class SignalFlush {
  private readonly seen = new Set<Signal>();
  private flushedAt = -Infinity;
  private shutdown: Timer | undefined;
  private isStopped = false;
  private stopWatching: (() => void) | undefined;
  private stopCatching: (() => void) | undefined;

  constructor(private readonly flush: (ms: number) => Promise<void> | undefined) {
    for (const signal of SIGNALS) this.listen(signal);
  }

  private listen(signal: Signal): void {
    // First, since a listener that was added with `once` is gone by the time it has run.
    if (!this.isStopped && !process.listeners(signal).includes(this.listener))
      process.prependListener(signal, this.listener);
  }

  private isAlone(signal: Signal): boolean {
    return process.listeners(signal).every((each) => each === this.listener);
  }

  private readonly listener = (name: string): void => {
    const signal = name as Signal;
    const isSecond = this.seen.has(signal) || !!this.shutdown;
    const isAlone = this.isAlone(signal);
    this.seen.add(signal);
    if (isSecond && isAlone) {
      if (now() - this.flushedAt < DOUBLE_DELIVERY_MS) later(() => this.endBy(signal), GRACE_MS);
      else this.endBy(signal);
      return;
    }
    if (!this.shutdown) this.startShutdown();
    if (!isAlone) this.stepAside(signal);
    this.flushSoon(isAlone ? signal : undefined);
  };

  private startShutdown(): void {
    processWide.signalDeadline = now() + FLUSH_MS;
    this.shutdown = later(() => {
      this.shutdown = processWide.signalDeadline = undefined;
      for (const signal of SIGNALS) this.listen(signal);
    }, SHUTDOWN_MS);
    if (this.stopWatching) return;
    const stopRaises = watchRaises((signal) => {
      const wouldEnd = this.isAlone(signal);
      if (wouldEnd) this.flushSoon(signal);
      return wouldEnd;
    });
    const onRemoved = () => queueMicrotask(() => this.stepBack());
    process.on("removeListener", onRemoved);
    this.stopWatching = () => {
      stopRaises();
      process.off("removeListener", onRemoved);
    };
  }

  private stepAside(signal: Signal): void {
    process.off(signal, this.listener);
    this.stopCatching ??= keepCatching(signal);
    queueMicrotask(() => this.stepBack());
  }

  /** Listens again where nothing else does, so that what is left at a second signal can be counted. */
  private stepBack(): void {
    for (const signal of SIGNALS) if (this.isAlone(signal)) this.listen(signal);
    const { stopCatching } = this;
    this.stopCatching = undefined;
    stopCatching?.();
  }

  /** After the program's own listeners, so that what they log goes too. */
  private flushSoon(thenEndBy: Signal | undefined): void {
    queueMicrotask(async () => {
      const flushed = this.flush(Math.min(cutOff(now()) - now(), FLUSH_MS));
      // Only now: starting it may have loaded `fetch`, and a signal has to wait meanwhile.
      this.flushedAt = now();
      await flushed;
      if (thenEndBy) this.endBy(thenEndBy);
    });
  }

  private endBy(signal: Signal): void {
    this.stop();
    drainAll();
    process.kill(process.pid, signal);
    // As process 1 in a container, the system discards a signal that has no handler.
    setTimer(() => process.exit(128 + numberOf(signal)), GRACE_MS);
  }

  stop(): void {
    this.isStopped = true;
    this.stepBack();
    this.stopWatching?.();
    clearTimer(this.shutdown);
    processWide.signalDeadline = undefined;
    for (const signal of SIGNALS) process.off(signal, this.listener);
  }
}

export function onSignal(flush: (ms: number) => Promise<void> | undefined): () => void {
  const hook = isMainThread() ? new SignalFlush(flush) : undefined;
  return () => hook?.stop();
}
