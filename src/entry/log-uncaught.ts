import { platform } from "#platform";
import { stateOf } from "../logger/state-of.js";
import type { Logger } from "../logger/types.js";
import { flushOutput, flushThenExit, write } from "../logger/write.js";
import { originalConsole } from "../platform/process-wide.js";
import { FATAL, levelOf } from "../record/levels.js";

/**
 * Logs an uncaught exception or unhandled rejection as a fatal record, in place of Node's own
 * unredacted print. The process then exits as it would have, with status 1. Returns the undo.
 */
export function logUncaught(logger: Logger): () => void {
  stateOf(logger, "logUncaught");
  return platform.onUncaught((error, origin, exit) => {
    const message = /rejection/i.test(origin) ? "unhandled rejection" : "uncaught exception";
    // A silenced logger must not make the crash silent too.
    if (exit && !logger.enabled(FATAL)) originalConsole().error(error);
    const state = stateOf(logger, "logUncaught");
    write(state, levelOf(FATAL), message, [{ err: error }]);
    if (exit) flushThenExit(state, exit);
    else flushOutput(state);
  });
}
