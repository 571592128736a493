import type { Source } from "../record/call-site.js";
import { type Level, standardLevel } from "../record/levels.js";
import { defuse } from "../support/attempt.js";
import { aName, checkOptions, reject } from "../support/checks.js";
import { isoTime } from "../support/iso-time.js";
import type { Attrs } from "../values/attrs.js";

/** ISO 8601 in UTC, epoch milliseconds, no time at all, or your own from epoch milliseconds. */
export type TimeFormat = "iso" | "epoch" | "none" | false | ((time: number) => string | number);

/** The names of a record's built-in fields. Each defaults to itself. */
export interface FieldKeys {
  time?: string;
  level?: string;
  logger?: string;
  msg?: string;
  source?: string;
}

/** The built-in fields of a JSON or logfmt record. A preset is one of these. */
export interface Layout {
  readonly keys: Required<FieldKeys>;
  readonly time: TimeFormat;
  level(level: Level): string | number;
  source(source: Source): unknown;
  /** Fields that every record has. */
  readonly constants?: Attrs;
  /** Whether the message must come straight after the level. */
  readonly messageFirst?: boolean;
  /** Sorts resolved attrs into the layout's own fields and the rest. */
  reshape?(attrs: Attrs): { own: Attrs; rest: Attrs };
  /** Keys that no attr may have, since the platform would misread it. */
  readonly reserved?: readonly string[];
  /** Bytes in a record, where the platform takes fewer than the logger's limit allows. */
  readonly maxSize?: number;
}

export const STANDARD_LAYOUT: Layout = {
  keys: { time: "time", level: "level", logger: "logger", msg: "msg", source: "source" },
  time: "iso",
  level: (level) => level.label,
  source: (source) => source,
};

export function customize(
  layout: Layout,
  options: { keys?: FieldKeys; time?: TimeFormat; labels?: "own" | "standard" },
): Layout {
  const { keys: own = {}, time = layout.time } = options;
  const fields = Object.keys(layout.keys) as (keyof FieldKeys)[];
  checkOptions("keys", own, Object.fromEntries(fields.map((field) => [field, aName])));
  const keys = { ...layout.keys };
  for (const field of fields) keys[field] = own[field] ?? keys[field];
  const names = [...Object.values(keys), ...Object.keys(layout.constants ?? {})];
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) reject('each name in "keys"', "different from the others", repeated);
  const level =
    options.labels === "standard" ? (each: Level) => layout.level(standardLevel(each)) : layout.level;
  return { ...layout, keys, time, level };
}

export function formatTime(format: TimeFormat, time: number): string | number | undefined {
  if (typeof format === "function") return defuse(format(time));
  if (format === "iso") return isoTime(time);
  return format === "epoch" ? time : undefined;
}
