import { platform } from "#platform";
import { reportToStderr } from "../platform/faults.js";
import { attempt } from "../support/attempt.js";
import type { LoggerState } from "./state.js";

const EXIT_WAIT_MS = 2000;

/** Returns a promise only if something is still on its way. */
export const flushOutput = (state: LoggerState): Promise<void> | undefined =>
  attempt(() => state.refresh().settings.output.flush(), reportToStderr);

/** Flushes, then exits: at once if nothing is left to wait for, else when it has left or in two seconds. */
export function flushThenExit(state: LoggerState, exit: () => void): void {
  const flushed = flushOutput(state);
  if (!flushed) return exit();
  setTimeout(exit, EXIT_WAIT_MS);
  flushed.then(exit);
}

export function afterFatal(state: LoggerState): void {
  if (state.effective?.settings.exitOnFatal) flushThenExit(state, () => platform.exit(1));
  else flushOutput(state);
}
