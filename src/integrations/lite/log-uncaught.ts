import { crashRecord } from "../../entry/crash-record.js";
import { onPageError, type PageCrash } from "../../platform/page-errors.js";
import { reject } from "../../support/checks.js";
import { STATE } from "./logger.js";
import type { Logger } from "./types.js";
import { type State, write } from "./write.js";

/** A hot reload asks again and again, and never undoes it. */
const MAX_LOGGERS = 32;

let watching: { logger: Logger; state: State }[] = [];
let stop: (() => void) | undefined;

/** A logger and its descendants write to the same places, so of those only the latest gets the record. */
function logCrash(crash: PageCrash): void {
  for (const { logger, state } of new Map(watching.map((each) => [each.state.setUp, each])).values()) {
    write(state, ...crashRecord(crash));
    if (!crash.isInBurst) logger.flush();
  }
}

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
  const entry = { logger, state };
  watching = [...watching, entry].slice(-MAX_LOGGERS);
  stop ??= onPageError(logCrash);
  return () => {
    if (watching.every((each) => each === entry)) stop = void stop?.();
    watching = watching.filter((each) => each !== entry);
  };
}
