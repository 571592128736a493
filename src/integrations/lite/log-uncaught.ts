import { crashRecord } from "../../entry/crash-record.js";
import { onPageError } from "../../platform/page-errors.js";
import { reject } from "../../support/checks.js";
import { STATE } from "./logger.js";
import type { Logger } from "./types.js";
import { type State, write } from "./write.js";

/** A hot reload asks again and again, and never undoes it. */
const undos = new WeakMap<Logger, () => void>();

/**
 * Logs each uncaught exception and unhandled rejection of a page or a Web Worker as a fatal record. On a server it does
 * nothing. Returns the undo.
 *
 * @example
 * logUncaught(log);
 */
export function logUncaught(logger: Logger): () => void {
  const state =
    (logger as unknown as Record<symbol, State> | undefined)?.[STATE] ??
    reject("the argument of logUncaught", "a logger of slogline/lite", logger);
  undos.get(logger)?.();
  const undo = onPageError((crash) => {
    write(state, ...crashRecord(crash));
    if (!crash.isInBurst) logger.flush();
  });
  undos.set(logger, undo);
  return undo;
}
