import type { Source } from "../record/call-site.js";
import { type Level, standardLevel } from "../record/levels.js";
import { defuse, type Report } from "../support/attempt.js";
import { aName, checkOptions, reject } from "../support/checks.js";
import { isoTime } from "../support/iso-time.js";
import type { Attrs } from "../values/attrs.js";
import { localIsoTime } from "./local-time.js";

/** ISO 8601 in UTC, epoch milliseconds, no time at all, or your own from epoch milliseconds. */
export type TimeFormat = "iso" | "epoch" | "none" | false | ((time: number) => string | number);

/** The names of a record's built-in fields. Each defaults to itself. */
export interface FieldKeys {
  time?: string | undefined;
  level?: string | undefined;
  logger?: string | undefined;
  msg?: string | undefined;
  source?: string | undefined;
}

/** The built-in fields of a JSON or logfmt record. A preset is one of these. */
export interface Layout {
  readonly keys: Required<FieldKeys>;
  readonly time: TimeFormat;
  level(level: Level, report: Report): string | number;
  source(source: Source): unknown;
  /** Fields that every record has. */
  readonly constants?: Attrs;
  /** Whether the message must come straight after the level. */
  readonly messageFirst?: boolean;
  /** Sorts resolved attrs into the layout's own fields and the rest. */
  reshape?(attrs: Attrs): { own: Attrs; rest: Attrs };
  /** If present, `reshape` changes only attrs that have one of these keys or hold an error. */
  readonly reshapedKeys?: readonly string[];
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

/** What a user can change of a layout. */
export interface LayoutOptions {
  /** Other names for the built-in fields. */
  keys?: FieldKeys | undefined;
  /** `"local"` is ISO 8601 with the local offset. Default: `"iso"`, in UTC. */
  time?: TimeFormat | "local" | undefined;
  /**
   * `"standard"` prints only TRACE, DEBUG, INFO, WARN, ERROR and FATAL. A function gets the label, and gives what to
   * print. Default: `"own"`, each level's name.
   */
  labels?: "own" | "standard" | ((label: string) => string | number) | undefined;
}

function labelling({ level: usual }: Layout, labels: LayoutOptions["labels"]): Layout["level"] {
  if (labels === "standard") return (level, report) => usual(standardLevel(level), report);
  if (typeof labels !== "function") return usual;
  return (level, report) => {
    const shown = usual(level, report);
    try {
      // The pino preset prints a number.
      const own = defuse(labels(typeof shown === "string" ? shown : level.label));
      return typeof own === "string" || Number.isFinite(own)
        ? own
        : reject('the result of "labels"', "a string or a number", own);
    } catch (error) {
      report(error);
      return shown;
    }
  };
}

export function customize(layout: Layout, options: LayoutOptions): Layout {
  const { keys: own = {}, time = layout.time } = options;
  const fields = Object.keys(layout.keys) as (keyof FieldKeys)[];
  checkOptions("keys", own, Object.fromEntries(fields.map((field) => [field, aName])));
  const keys = { ...layout.keys };
  for (const field of fields) keys[field] = own[field] ?? keys[field];
  const names = [...Object.values(keys), ...Object.keys(layout.constants ?? {})];
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) reject('each name in "keys"', "different from the others", repeated);
  return {
    ...layout,
    keys,
    time: time === "local" ? localIsoTime : time,
    level: labelling(layout, options.labels),
  };
}

export function formatTime(format: TimeFormat, time: number): string | number | undefined {
  if (typeof format === "function") return defuse(format(time));
  if (format === "iso") return isoTime(time);
  return format === "epoch" ? time : undefined;
}
