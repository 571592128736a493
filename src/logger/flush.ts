import { platform } from "#platform";
import { now, pause } from "../platform/clock.js";
import { cutOff, hurryAll, unlessEndless } from "../platform/ending.js";
import { reportToStderr } from "../platform/faults.js";
import { processWide } from "../platform/process-wide.js";
import { attempt, attemptAll } from "../support/attempt.js";
import type { LoggerState } from "./state.js";

export const CRASH_FLUSH_MS = 2000;
/** The program goes on logging during a last flush, which so starts again, up to this many times. */
const MAX_ROUNDS = 10;

type Flush = () => Promise<void> | undefined;

/** Flushes an output that the default logger has had. Until that ends, the default logger's flushes include it. */
export function flushReplaced(flush: Flush): void {
  const flushed = flush();
  if (!flushed) return;
  // Each later flush calls it anew: on Cloudflare, the first one's promise dies with the request that made it.
  const again = () => Promise.resolve(flush()).then(forget);
  const forget = () => void processWide.replaced?.delete(again);
  processWide.replaced ??= new Set();
  processWide.replaced.add(again);
  flushed.then(forget);
}

const isDefault = ({ top }: LoggerState): boolean =>
  !!top.findParent || top === (processWide.chosenDefault as LoggerState | undefined)?.top;

function settle(state: LoggerState, isClosing: boolean): Promise<void> | undefined {
  const own: Flush = () => state.refresh().settings.output[isClosing ? "close" : "flush"]();
  const { replaced } = processWide;
  if (!replaced?.size || !isDefault(state)) return attempt(own, reportToStderr);
  return attemptAll([...replaced, own], (flush) => flush(), reportToStderr);
}

/** Flushes, or with `isClosing` closes. Returns a promise only if something is still on its way. */
export function flushOutput(state: LoggerState, isClosing = false): Promise<void> | undefined {
  if (IS_BROWSER) return settle(state, isClosing);
  const settled = isClosing ? settle(state, true) : unlessEndless(() => settle(state, false));
  const timeLeft = cutOff(now()) - now();
  return settled && timeLeft < Infinity ? pause(timeLeft, settled) : settled;
}

/** A flush before the process ends, of `ms` at most. Returns a promise only if something is still on its way. */
export function lastFlush(states: LoggerState[], ms: number): Promise<void> | undefined {
  const deadline = now() + ms;
  const startRound = () => {
    processWide.isLastFlush = true;
    const waits = [...hurryAll(deadline - now()), ...states.flatMap((state) => settle(state, false) ?? [])];
    processWide.isLastFlush = false;
    return waits;
  };
  const hasMore = () => now() < deadline && [...processWide.pending.values()].some(({ hurry }) => hurry);
  const finish = async (waits: Promise<void>[]) => {
    await Promise.all(waits);
    for (let round = 1; round < MAX_ROUNDS && hasMore(); round++) await Promise.all(startRound());
  };
  const waits = startRound();
  return waits.length > 0 ? pause(Math.max(deadline - now(), 0), finish(waits)) : undefined;
}

export function afterFatal(state: LoggerState): void {
  if (IS_BROWSER || !state.effective?.settings.exitOnFatal) return void flushOutput(state);
  const flushed = lastFlush([state], CRASH_FLUSH_MS);
  if (flushed) flushed.then(() => platform.exit(1));
  else platform.exit(1);
}
