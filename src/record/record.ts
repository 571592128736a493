import { reportToStderr } from "../platform/faults.js";
import { processWide } from "../platform/process-wide.js";
import type { Report } from "../support/attempt.js";
import { internalSymbol } from "../support/symbols.js";
import type { Attrs } from "../values/attrs.js";
import { DEFAULT_LIMITS } from "../values/limits.js";
import type { ValueRules } from "../values/rules.js";
import type { Source } from "./call-site.js";
import { INFO, type Level, levelOf } from "./levels.js";

/** One record, as a handler gets it. Its values are plain JSON data, resolved and redacted. */
export interface LogRecord {
  /** Epoch milliseconds. */
  readonly time: number;
  /** The level's value; `levelName` gives its name. */
  readonly level: number;
  /** The logger's dotted name, or `""`. */
  readonly logger: string;
  readonly msg: string;
  /** The call site, when `source` is on. */
  readonly source?: Source | undefined;
  /** In `Handler.handle`, the attrs of this call alone. In `handlerFrom`, all of them, merged. */
  readonly attrs: Attrs;
}

/** The settings that go with a record. None holds a value of the caller's. */
export interface Origin {
  /** With its name and colour, which the logger may have defined. */
  readonly level: Level;
  readonly rules: ValueRules;
  readonly report: Report;
  /** The threshold of a handler that has none of its own. */
  readonly fallback: number;
  /** Whether `source` was taken only because a terminal shows it. */
  readonly isSourceForTerminal: boolean;
  /** Whether `!BADKEY` is a list of several arguments, and not one array. */
  readonly hasSeveralStrays: boolean;
}

/** A record among the built-in handlers. */
export interface OwnRecord extends LogRecord {
  readonly origin: Origin;
}

/**
 * Carries a logger's own levels, limits and `onError` past a user's wrapping handler to ours behind
 * it. It is enumerable so that `{ ...record }` keeps it, and left off when there is nothing to carry.
 */
const ORIGIN = internalSymbol("origin");

export const carriedOrigin = (record: LogRecord): Origin | undefined =>
  (record as unknown as Record<symbol, (() => Origin) | undefined>)[ORIGIN]?.();

export function levelOfRecord(record: LogRecord): Level {
  const level = carriedOrigin(record)?.level;
  return level?.value === record.level ? level : levelOf(record.level ?? INFO);
}

/** A level's name as JSON prints it: `"INFO"`, `"WARN+1"`. Pass the record to get your own levels' names. */
export function levelName(level: number | LogRecord): string {
  return (typeof level === "number" ? levelOf(level) : levelOfRecord(level)).label;
}

/** A copy for a user's code. `isFinal` says that no handler of ours will see it again. */
export function publicRecord(own: OwnRecord, attrs: Attrs, isFinal: boolean): LogRecord {
  const { time, level, logger, msg, source, origin } = own;
  const record = { time, level, logger, msg, source, attrs };
  const isUsual =
    origin.level.label === levelOf(level).label &&
    (isFinal || (origin.rules.limits === DEFAULT_LIMITS && origin.report === reportToStderr));
  return isUsual ? record : Object.assign(record, { [ORIGIN]: () => origin });
}

/**
 * The Error that a value in a record's attrs was copied from, for a handler that must recognise it again or needs its
 * whole paths. It is NOT redacted: send the copy. Nothing for any other value, or after a handler has copied it again.
 *
 * @example
 * const seen = new WeakSet<Error>();
 * handlerFrom(({ attrs }) => { const error = originalError(attrs.err); if (error) seen.add(error); });
 */
export const originalError = (logged: unknown): Error | undefined =>
  processWide.originals?.get(logged as object);
