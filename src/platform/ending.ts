// What happens to held records when a program or a page ends. The core and the subpaths each carry a copy of
// this file, on any host, so all its state is in `processWide`.

import { asyncStore } from "./async-store.js";
import { later, now, setTimer } from "./clock.js";
import { type IdleRound, processWide } from "./process-wide.js";

type Listen = (event: string, listener: () => void) => void;

const host = globalThis as {
  process?: {
    on?: Listen;
    prependListener?: Listen;
    nextTick?(action: () => void): void;
    _exiting?: boolean;
  };
  document?: { visibilityState?: string };
  addEventListener?: Listen;
};

/** How long a page that is hidden may be about to close. */
const PAGE_CLOSE_MS = 1000;
/** Records that a closing page's own flushes cause must not keep it busy for good. */
const MAX_LATE_FLUSHES = 10;
/** One round for the program's records, and one for those that were logged during the first. */
const MAX_HELD_ROUNDS = 2;
/** What a wait gets that starts too late for a signal's deadline, so that a slow shutdown's last records can leave. */
const LATE_WAIT_MS = 2000;

function onProcess(method: "on" | "prependListener", event: string, listener: () => void): void {
  try {
    host.process?.[method]?.(event, listener);
    // A listener added while `exit` is being emitted is never called.
    if (host.process?._exiting) processWide.exiting = true;
  } catch {
    // An edge runtime's `process` throws.
  }
}

/** Writes what can be written at once, and counts the rest as lost. */
export function drainAll(): void {
  processWide.exiting = true;
  for (const pending of processWide.pending.values()) pending.drain();
}

/** Makes sure that `drainAll` runs when the process ends. */
export function drainAtExit(): void {
  if (processWide.exitHook) processWide.exiting ||= host.process?._exiting;
  else onProcess("on", "exit", drainAll);
  processWide.exitHook = true;
}

/** Starts a last flush in all that hold records for the network, whichever logger gave them. */
export const hurryAll = (ms: number): Promise<void>[] =>
  [...processWide.pending.values()].flatMap((pending) => pending.hurry?.(ms) ?? []);

export const isShuttingDown = (): boolean => processWide.signalDeadline !== undefined;

/** When a wait that began at `from` has to end, if a signal is shutting the program down. Else `Infinity`. */
export const cutOff = (from: number): number =>
  Math.max(processWide.signalDeadline ?? Infinity, from + LATE_WAIT_MS);

function runIdleActions(): void {
  const actions = [...processWide.atIdle];
  processWide.atIdle.clear();
  for (const action of actions) action();
}

function onBeforeExit(): void {
  const last = processWide.idleRound;
  const round: IdleRound = {
    startedAt: now(),
    heldBefore: last?.isHeld && !last.hasWork ? last.heldBefore + 1 : 0,
    isHeld: processWide.atIdle.size > 0,
    phase: "actions",
  };
  processWide.idleRound = round;
  const end = () => {
    round.phase = undefined;
  };
  // After all the promises of this turn. With a `setImmediate`, even one that is unref'd, Bun would never exit.
  Promise.resolve().then(() => host.process?.nextTick?.(end));
  // What the actions resolve may have more to wait for, so the event loop gets another turn.
  if (round.isHeld) setTimer(() => {}, 0);
  runIdleActions();
  round.phase = last ? "repeated listeners" : "first listeners";
  const Store = asyncStore();
  processWide.idleWork ??= Store && new Store();
  processWide.idleWork?.enterWith(round);
}

function onPageHide(): void {
  processWide.lateFlushes = MAX_LATE_FLUSHES;
  later(() => {
    processWide.lateFlushes = 0;
  }, 0);
  hurryAll(PAGE_CLOSE_MS);
  runIdleActions();
}

/** Makes sure that `processWide.atIdle` is run when the program has nothing left to do, or the page is hidden. */
export function watchIdle(): void {
  if (processWide.idleHook) return;
  processWide.idleHook = true;
  // First among the listeners, so that records from the others can be told apart.
  if (!IS_BROWSER) onProcess("prependListener", "beforeExit", onBeforeExit);
  if (!host.document) return;
  host.addEventListener?.("pagehide", onPageHide);
  host.addEventListener?.("visibilitychange", () => {
    if (host.document?.visibilityState !== "visible") onPageHide();
  });
}

/**
 * Whether the running code may owe its turn to a flush at the program's end, as an unref'd timer does. Work that
 * keeps the process alive by itself has ended by `beforeExit`, unless a listener of that very event started it.
 */
export function isStraggler(): boolean {
  const { idleRound: round, idleWork } = processWide;
  if (!round?.isHeld || round.phase) return false;
  round.hasWork ||= idleWork?.getStore() === round;
  return !round.hasWork;
}

/** Whether a record comes too late for a flush. Each flush brings more turns and another `beforeExit`, and so more records. */
export function isTooLate(): boolean {
  const round = processWide.idleRound;
  if (!round) return false;
  const isLastRound = round.heldBefore + 1 >= MAX_HELD_ROUNDS || isShuttingDown();
  return round.phase === "repeated listeners" || (isStraggler() && isLastRound);
}

/** Runs a flush that the program asks for, unless it asks at every `beforeExit` and so would never end. */
export function unlessEndless(flush: () => Promise<void> | undefined): Promise<void> | undefined {
  const round = processWide.idleRound;
  if (!round?.phase || round.isHeld) return flush();
  const flushed = round.heldBefore < MAX_HELD_ROUNDS ? flush() : undefined;
  round.isHeld ||= !!flushed;
  return flushed;
}

/** Asks for one call of `flush` when the program is idle or the page is hidden. If that is now, the call comes as soon as it can. */
export function flushAtIdle(flush: () => void): void {
  const { atIdle, idleRound, lateFlushes } = processWide;
  if ((!IS_BROWSER && isTooLate()) || atIdle.has(flush)) return;
  atIdle.add(flush);
  watchIdle();
  if (!IS_BROWSER && idleRound?.phase) {
    idleRound.isHeld = true;
    setTimer(() => atIdle.delete(flush) && flush(), 0);
  }
  if (!lateFlushes) return;
  processWide.lateFlushes = lateFlushes - 1;
  // A closing page runs no more timers.
  Promise.resolve().then(() => {
    hurryAll(PAGE_CLOSE_MS);
    runIdleActions();
  });
}
