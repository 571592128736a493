import { platform } from "#platform";
import { lastFlush } from "../logger/flush.js";
import type { Logger } from "../logger/types.js";
import { joinHook } from "./shared-hook.js";

/**
 * Flushes on SIGTERM and SIGINT, for at most five seconds. Unless the program has a listener of its own, what is left is
 * then counted as lost, and the process ends by that signal. A second signal ends it at once. Returns the undo.
 *
 * @example
 * flushOnSignal(log);
 */
export function flushOnSignal(logger: Logger): () => void {
  return joinHook("signalFlush", logger, (states) => platform.onSignal((ms) => lastFlush(states(), ms)));
}
