import { platform } from "#platform";
import { CRASH_FLUSH_MS, flushOutput, lastFlush } from "../logger/flush.js";
import type { LoggerState } from "../logger/state.js";
import type { Logger } from "../logger/types.js";
import { isEnabled, write } from "../logger/write.js";
import { onPageError, type PageCrash } from "../platform/page-errors.js";
import { originalConsole, processWide } from "../platform/process-wide.js";
import { FATAL } from "../record/levels.js";
import { crashRecord } from "./crash-record.js";
import { joinHook } from "./shared-hook.js";

/** One logger for each destination: the one that came last. */
const distinct = (states: LoggerState[]): LoggerState[] => [
  ...new Map(states.map((state) => [state.refresh().handler.destination, state])).values(),
];

function logCrash(states: LoggerState[], crash: PageCrash): Promise<void> | undefined {
  const { error, mayEnd, isUnprinted, isLogged, isInBurst } = crash;
  // A silenced logger must not make the crash silent too.
  if (isUnprinted && !states.some((state) => isEnabled(state, FATAL))) originalConsole().error(error);
  if (!isLogged) for (const state of states) write(state, ...crashRecord(crash));
  if (mayEnd) return lastFlush(states, CRASH_FLUSH_MS);
  if (!isInBurst) for (const state of states) flushOutput(state);
  return undefined;
}

/**
 * Logs an uncaught exception or unhandled rejection as a fatal record, in place of Node's own
 * unredacted print. The process then ends, or goes on, just as it would have. Returns the undo.
 *
 * @example
 * logUncaught(log);
 */
export function logUncaught(logger: Logger): () => void {
  const onUncaught = IS_BROWSER ? onPageError : platform.onUncaught;
  return joinHook("crashLog", logger, (states) =>
    onUncaught((crash) => {
      const log = () => logCrash(distinct(states()), crash);
      // A crash is shipped even if a request of the sink's has led to it.
      return crash.mayEnd && processWide.ownWork ? processWide.ownWork.run(undefined, log) : log();
    }),
  );
}
