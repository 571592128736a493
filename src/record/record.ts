import { reportToStderr } from "../platform/faults.js";
import { processWide } from "../platform/process-wide.js";
import type { Report } from "../support/attempt.js";
import { isObject } from "../support/checks.js";
import { internalSymbol } from "../support/symbols.js";
import { type Attrs, read } from "../values/attrs.js";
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

/** What a logger has given a user's handler, for one of ours behind that. It has been through the rules already. */
export interface Resolved {
  readonly record: OwnRecord;
  /** What the handler was given through `withAttrs`. */
  readonly bound: readonly Attrs[];
}

/**
 * Gives a record's `Resolved`. On the record it is enumerable, so that `{ ...record }` keeps it, and is left off where the
 * defaults would do, so that the record is plain data. On the attrs it is always there, and not enumerable.
 */
const RESOLVED = internalSymbol("resolved");

/** Where that is left off, a copy of the attrs loses it. So each object among them has this, with its key. */
const RESOLVED_UNDER = internalSymbol("resolvedUnder");

export const wasResolvedUnder = (key: string | number, value: unknown): boolean =>
  isObject(value) && read(value, RESOLVED_UNDER) === key;

type Carrier = Record<symbol, (() => Resolved) | undefined> | undefined;

export const resolvedOf = (record: LogRecord): Resolved | undefined =>
  ((record as unknown as Carrier)?.[RESOLVED] ?? (record.attrs as Carrier)?.[RESOLVED])?.();

export function levelOfRecord(record: LogRecord): Level {
  const level = resolvedOf(record)?.record.origin.level;
  return level?.value === record.level ? level : levelOf(record.level ?? INFO);
}

/** A level's name as JSON prints it: `"INFO"`, `"WARN+1"`. Pass the record to get your own levels' names. */
export function levelName(level: number | LogRecord): string {
  return (typeof level === "number" ? levelOf(level) : levelOfRecord(level)).label;
}

/** A copy for a user's code, with `attrs`, which are a copy too. With no `bound` they are all merged, for a last handler. */
export function publicRecord(own: OwnRecord, attrs: Attrs, bound?: readonly Attrs[]): LogRecord {
  const { time, level, logger, msg, source, origin } = own;
  const resolved = { record: bound ? own : { ...own, attrs: { ...attrs } }, bound: bound ?? [] };
  const value = () => resolved;
  const record = {
    time,
    level,
    logger,
    msg,
    source,
    attrs: Object.defineProperty(attrs, RESOLVED, { value }),
  };
  const isUsual =
    origin.level.label === levelOf(level).label &&
    (!bound || (origin.rules.isDefault && origin.report === reportToStderr));
  if (!isUsual) return Object.assign(record, { [RESOLVED]: value });
  for (const layer of bound ? [attrs, ...bound] : [])
    for (const key in layer)
      if (isObject(layer[key])) Reflect.defineProperty(layer[key], RESOLVED_UNDER, { value: key });
  return record;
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
