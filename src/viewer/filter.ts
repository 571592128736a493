import type { LevelRules } from "../logger/level-rules.js";
import { INFO } from "../record/levels.js";
import { isObject } from "../support/checks.js";
import { Numeral } from "../values/stand-ins.js";
import type { ReadRecord } from "./dialects.js";

export interface Filter {
  readonly level: LevelRules | undefined;
  /** Rules that match the wanted loggers and no others. */
  readonly loggers: LevelRules | undefined;
  readonly where: readonly [key: string, value: string][];
  readonly since: number | undefined;
  readonly until: number | undefined;
}

/** Whether a dotted key leads to this value. Any of its dots may be part of a name. */
function holds(value: unknown, path: string | undefined, wanted: string): boolean {
  if (!isObject(value) || value instanceof Numeral) return path === undefined && String(value) === wanted;
  if (path === undefined) return Array.isArray(value) && value.some((item) => holds(item, path, wanted));
  for (let dot = path.indexOf("."); dot >= 0; dot = path.indexOf(".", dot + 1)) {
    const name = path.slice(0, dot);
    if (Object.hasOwn(value, name) && holds(value[name], path.slice(dot + 1), wanted)) return true;
  }
  return Object.hasOwn(value, path) && holds(value[path], undefined, wanted);
}

function satisfies({ attrs, msg, logger, level, source }: ReadRecord, key: string, wanted: string): boolean {
  if (key === "level" && level?.label === wanted.toUpperCase()) return true;
  return (
    holds(attrs, key, wanted) ||
    holds({ msg: msg ?? "", logger: logger ?? "", source: source ?? {} }, key, wanted)
  );
}

export function passes(record: ReadRecord, { level, loggers, where, since, until }: Filter): boolean {
  const { logger = "", time } = record;
  if (level && (record.level?.value ?? INFO) < (level.thresholdFor(logger) ?? -Infinity)) return false;
  if (loggers && loggers.thresholdFor(logger) === undefined) return false;
  if (since !== undefined && !(time && time.ms >= since)) return false;
  if (until !== undefined && !(time && time.ms <= until)) return false;
  return where.every(([key, value]) => satisfies(record, key, value));
}
