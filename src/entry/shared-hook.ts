import type { LoggerState } from "../logger/state.js";
import { stateOf } from "../logger/state-of.js";
import type { Logger } from "../logger/types.js";
import { processWide } from "../platform/process-wide.js";

/** A hot reload adds a logger again and again, and never undoes it. */
const MAX_LOGGERS = 32;

const CALLERS = { crashLog: "logUncaught", signalFlush: "flushOnSignal" };

/**
 * Adds `logger` to those that one hook on the process serves, and returns the undo. `install` is called for the first
 * of them, with a function that lists them all, and its own undo when the last has left.
 */
export function joinHook(
  name: keyof typeof CALLERS,
  logger: Logger,
  install: (states: () => LoggerState[]) => () => void,
): () => void {
  stateOf(logger, CALLERS[name]);
  const states = (): LoggerState[] => loggers.map((each) => stateOf(each.logger, CALLERS[name]));
  processWide[name] ??= { loggers: [], stop: install(states) };
  const { loggers, stop } = processWide[name];
  const entry = { logger };
  if (loggers.push(entry) > MAX_LOGGERS) loggers.shift();
  return () => {
    if (!loggers.includes(entry)) return;
    loggers.splice(loggers.indexOf(entry), 1);
    if (loggers.length) return;
    processWide[name] = undefined;
    stop();
  };
}
