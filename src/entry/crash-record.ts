import type { PageCrash } from "../platform/page-errors.js";
import { FATAL, type Level, levelOf, WARN } from "../record/levels.js";

/** What `logUncaught` logs for a crash, in the main entry and in `slogline/lite`. */
export function crashRecord(crash: PageCrash): [level: Level, message: unknown, args: unknown[]] {
  const { error, origin, location, isNotice } = crash;
  if (isNotice) return [levelOf(WARN), error, []];
  const message = /rejection/i.test(origin) ? "unhandled rejection" : "uncaught exception";
  return [levelOf(FATAL), message, [{ err: error, location }]];
}
