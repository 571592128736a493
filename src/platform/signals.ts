import { isMainThread, loadBuiltIn } from "./built-ins.js";
import { later, now, setTimer } from "./clock.js";
import { drainAll } from "./ending.js";

const SIGNALS = ["SIGTERM", "SIGINT"] as const;
type Signal = NodeJS.Signals;

/** Under `npm start`, one Ctrl-C arrives twice within this time: from the terminal, and passed on by npm. */
const DOUBLE_DELIVERY_MS = 100;
/** What the flush then still gets, in case the second signal was meant after all. */
const GRACE_MS = 1000;

/** On our listener. It has no version, so that the listeners of two releases do not wait for each other. */
const PASSIVE = Symbol.for("slogline.signalListener");

/**
 * Whether the program itself listens. The package signal-exit, which many others use, does not count: it only cleans
 * up, and ends the process when it is the last listener, so it would wait for us as we would for it.
 */
function hasOwnListener(signal: Signal): boolean {
  type Counter = { count?: number } | undefined;
  const fromV4: Counter = Reflect.get(globalThis, Symbol.for("signal-exit emitter"));
  const fromV3: Counter = Reflect.get(process, "__signal_exit_emitter__");
  const others = process.listeners(signal).filter((listener) => !(PASSIVE in listener));
  return others.length > (fromV4?.count ?? 0) + (fromV3?.count ?? 0);
}

/** Calls `flush` at each signal, and then lets the signal end the process if nothing else listens. Returns the undo. */
export function onSignal(flush: () => Promise<void> | undefined): () => void {
  /** When the signal came that a flush is now under way for. */
  let flushingSince: number | undefined;

  function endBy(signal: Signal): void {
    stop();
    drainAll();
    process.kill(process.pid, signal);
    // As process 1 in a container, the system discards a signal that has no handler.
    setTimer(() => process.exit(128 + loadBuiltIn("os").constants.signals[signal]), GRACE_MS);
  }

  function listener(signal: Signal): void {
    const mustEnd = !hasOwnListener(signal);
    if (flushingSince !== undefined) {
      if (!mustEnd) return;
      if (now() - flushingSince < DOUBLE_DELIVERY_MS) later(() => endBy(signal), GRACE_MS);
      else endBy(signal);
      return;
    }
    flushingSince = now();
    // After the program's own listeners, so that what they log goes too.
    queueMicrotask(async () => {
      const flushed = flush();
      // Starting it may have loaded `fetch`, and a signal has to wait meanwhile.
      flushingSince = now();
      await flushed;
      flushingSince = undefined;
      if (mustEnd) endBy(signal);
    });
  }

  function stop(): void {
    for (const signal of SIGNALS) process.off(signal, listener);
  }

  Object.assign(listener, { [PASSIVE]: true });
  // First, since a listener that was added with `once` is gone by the time it has run.
  if (isMainThread()) for (const signal of SIGNALS) process.prependListener(signal, listener);
  return stop;
}
