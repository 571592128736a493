import { reportToStderr } from "../platform/faults.js";
import { internalSymbol } from "../support/symbols.js";
import type { Attrs } from "../values/attrs.js";
import { DEFAULT_LIMITS } from "../values/limits.js";
import { NO_RULES } from "../values/rules.js";
import type { Bindings } from "./bindings.js";
import type { Source } from "./call-site.js";
import { INFO, type Level, levelOf } from "./levels.js";
import type { RawRecord } from "./raw-record.js";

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

/**
 * Carries a logger's own levels, limits and `onError` past a user's wrapping handler to ours behind
 * it. It is enumerable so that `{ ...record }` keeps it, and left off when there is nothing to carry.
 */
const ORIGIN = internalSymbol("origin");

type Origin = Pick<RawRecord, "level" | "rules" | "report">;

const originOf = (record: LogRecord) =>
  (record as unknown as Record<symbol, (() => Origin) | undefined>)[ORIGIN]?.();

function levelOfRecord(record: LogRecord): Level {
  const level = originOf(record)?.level;
  return level?.value === record.level ? level : levelOf(record.level ?? INFO);
}

/** A level's name as JSON prints it: `"INFO"`, `"WARN+1"`. Pass the record to get your own levels' names. */
export function levelName(level: number | LogRecord): string {
  return (typeof level === "number" ? levelOf(level) : levelOfRecord(level)).label;
}

/** The public form of a resolved record. `isFinal` says that no handler of ours will see it again. */
export function toRecord(raw: RawRecord, attrs: Attrs, isFinal: boolean): LogRecord {
  const { time, level, logger, msg, source, rules, report } = raw;
  const record = { time, level: level.value, logger, msg, source, attrs };
  const isUsual =
    level.label === levelOf(level.value).label &&
    (isFinal || (rules.limits === DEFAULT_LIMITS && report === reportToStderr));
  return isUsual ? record : Object.assign(record, { [ORIGIN]: () => ({ level, rules, report }) });
}

/** The raw form of a record that someone other than a logger gave to one of our handlers. */
export function toRawRecord(record: LogRecord, bindings: Bindings): RawRecord {
  const origin = originOf(record);
  return {
    time: record.time,
    level: levelOfRecord(record),
    logger: record.logger ?? "",
    msg: record.msg ?? "",
    source: record.source,
    isSourceForTerminal: false,
    bindings,
    context: undefined,
    attrs: record.attrs ?? {},
    rules: origin?.rules ?? NO_RULES,
    fallback: -Infinity,
    report: origin?.report ?? reportToStderr,
    isResolved: false,
  };
}
