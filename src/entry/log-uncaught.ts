import { platform } from "#platform";
import { flushOutput, flushThenExit } from "../logger/flush.js";
import type { LoggerState } from "../logger/state.js";
import { stateOf } from "../logger/state-of.js";
import type { Logger } from "../logger/types.js";
import { isEnabled, write } from "../logger/write.js";
import { originalConsole, processWide } from "../platform/process-wide.js";
import { FATAL, levelOf } from "../record/levels.js";

/** A hot reload calls `logUncaught` again and again, and never undoes it. */
const MAX_LOGGERS = 32;

/** One logger for each destination: the one that came last. */
function distinctStates(loggers: { logger: unknown }[]): LoggerState[] {
  const states = loggers.map(({ logger }) => stateOf(logger, "logUncaught"));
  return [...new Map(states.map((state) => [state.refresh().handler.destination, state])).values()];
}

function logCrash(
  loggers: { logger: unknown }[],
  error: unknown,
  origin: string,
  exit?: () => void,
  isLogged = false,
): void {
  const message = /rejection/i.test(origin) ? "unhandled rejection" : "uncaught exception";
  const states = distinctStates(loggers);
  // A silenced logger must not make the crash silent too.
  if (exit && !states.some((state) => isEnabled(state, FATAL))) originalConsole().error(error);
  let waiting = states.length;
  if (!isLogged) for (const state of states) write(state, levelOf(FATAL), message, [{ err: error }]);
  for (const state of states) {
    if (exit) flushThenExit(state, () => --waiting <= 0 && exit());
    else flushOutput(state);
  }
}

/**
 * Logs an uncaught exception or unhandled rejection as a fatal record, in place of Node's own
 * unredacted print. The process then ends, or goes on, just as it would have. Returns the undo.
 *
 * @example
 * logUncaught(log);
 */
export function logUncaught(logger: Logger): () => void {
  stateOf(logger, "logUncaught");
  if (!processWide.crashLog) {
    const loggers: { logger: unknown }[] = [];
    processWide.crashLog = { loggers, stop: platform.onUncaught((...crash) => logCrash(loggers, ...crash)) };
  }
  const { loggers, stop } = processWide.crashLog;
  const entry = { logger };
  if (loggers.push(entry) > MAX_LOGGERS) loggers.shift();
  return () => {
    if (!loggers.includes(entry)) return;
    loggers.splice(loggers.indexOf(entry), 1);
    if (loggers.length) return;
    processWide.crashLog = undefined;
    stop();
  };
}
