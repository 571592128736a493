import { aColor, type ColorName } from "../platform/color.js";
import { anInteger, anObject, check, checkOptions, type Rule, reject } from "../support/checks.js";

/** The built-in levels, lowest first. */
export type LevelName =
  "verbose" | "trace" | "debug" | "info" | "ok" | "success" | "warn" | "error" | "fail" | "fatal" | "panic";

/** The lowest level that passes: a name, a value, or `"off"`. */
export type Threshold = LevelName | "off" | number;

/** What a `level` option takes. Text from a setting is checked when it is given, and `null` means unset. */
export type LevelInput = Threshold | (string & {}) | null;

/** A level of your own, for the `levels` option. */
export interface LevelDefinition {
  /** Its place among the others: debug is -4, info 0, warn 4, error 8. */
  value: number;
  /** Its tag in text. Default: the first three letters of the name, in capitals. */
  tag?: string | undefined;
  /** The colour of the tag. Default: that of the nearest built-in level below. */
  color?: ColorName | undefined;
}

export interface Level {
  readonly value: number;
  /** As JSON and logfmt print it: `INFO`, `WARN+1`. */
  readonly label: string;
  readonly tag: string;
  readonly color: ColorName;
}

/** Levels by the name of their method. */
export type Levels = ReadonlyMap<string, Level>;

export const DEBUG = -4;
export const INFO = 0;
export const WARN = 4;
export const ERROR = 8;
export const FATAL = 12;

const TABLE: [LevelName, number, string, ColorName][] = [
  ["verbose", -12, "VRB", "gray"],
  ["trace", -8, "TRC", "gray"],
  ["debug", DEBUG, "DBG", "magenta"],
  ["info", INFO, "INF", "cyan"],
  ["ok", 1, "OK", "green"],
  ["success", 2, "SUC", "green"],
  ["warn", WARN, "WRN", "yellow"],
  ["error", ERROR, "ERR", "red"],
  ["fail", 9, "FAI", "red"],
  ["fatal", FATAL, "FTL", "bgRed"],
  ["panic", 16, "PNC", "bgRed"],
];

export const builtInLevels: Levels = new Map(
  TABLE.map(([name, value, tag, color]) => [name, { value, label: name.toUpperCase(), tag, color }]),
);

const OTHER_SPELLINGS = new Map(
  Object.entries({
    off: Infinity,
    silent: Infinity,
    none: Infinity,
    all: -Infinity,
    silly: -12,
    http: -2,
    information: INFO,
    warning: WARN,
    err: ERROR,
    crit: FATAL,
    critical: FATAL,
  }),
);

/** The level with this value. An unnamed one counts from the nearest name below it: `WARN+1`. */
export function levelOf(value: number, levels: Levels = builtInLevels): Level {
  let base = builtInLevels.get("verbose") as Level;
  for (const level of levels.values()) {
    if (level.value === value) return level;
    if (level.value < value && level.value > base.value) base = level;
  }
  const offset = `${value > base.value ? "+" : ""}${value - base.value}`;
  return { value, label: base.label + offset, tag: base.tag + offset, color: base.color };
}

/** Reads a name, tag, number or `warn+1`, in any case. */
export function parseLevel(input: unknown, levels: Levels = builtInLevels): number | undefined {
  if (typeof input === "number") return Number.isNaN(input) ? undefined : input;
  if (typeof input !== "string") return undefined;
  const text = input.trim().toUpperCase();
  if (/^[+-]?\d+$/.test(text)) return Number(text);
  const [, name = "", offset = 0] = /^(\w+)([+-]\d+)?$/.exec(text) ?? [];
  const all = [...levels.values()];
  const level = all.find(({ label }) => label === name) ?? all.find(({ tag }) => tag === name);
  const base = level?.value ?? OTHER_SPELLINGS.get(name.toLowerCase());
  return base === undefined ? undefined : base + Number(offset);
}

export const describeLevels = (levels: Levels): string =>
  `one of ${[...levels.keys()].join(", ")}, off, or a number`;

export const aLevel: Rule = [
  describeLevels(builtInLevels),
  (value) => value === null || parseLevel(value) !== undefined,
];

/** The built-in levels and the user's own. `taken` tells which names a logger already uses. */
export function defineLevels(
  definitions: Record<string, LevelDefinition> | undefined,
  taken: (name: string) => boolean,
): Levels {
  if (!definitions) return builtInLevels;
  const levels = new Map(builtInLevels);
  for (const [name, definition] of Object.entries(definitions)) {
    if (!/^[a-z]\w*$/i.test(name) || taken(name) || levels.has(name) || /^(off|then)$/.test(name)) {
      reject('a name in "levels"', "a word that is not yet a level or a method of a logger", name);
    }
    const owner = `levels.${name}`;
    const aValue = anInteger(-1000, 1000);
    const aTag: Rule = [
      "1 to 5 ASCII characters",
      (tag) => typeof tag === "string" && /^[!-~]{1,5}$/.test(tag),
    ];
    check(owner, definition, anObject);
    checkOptions(owner, definition, { value: aValue, tag: aTag, color: aColor });
    check(`${owner}.value`, definition.value, aValue);
    const label = name.toUpperCase();
    const { value, tag = label.slice(0, 3), color = levelOf(value).color } = definition;
    levels.set(name, { value, label, tag, color });
  }
  return levels;
}

/** The nearest of the six levels that every platform knows, at or below this one. */
export const standardLevel = ({ value }: Level): Level =>
  levelOf(Math.min(Math.max(Math.floor(value / 4) * 4, -8), FATAL));

export function findLevel(input: unknown, levels: Levels): Level | undefined {
  const named = levels.get(input as string);
  const value = named ? undefined : parseLevel(input, levels);
  return Number.isFinite(value) ? levelOf(value as number, levels) : named;
}

/** pino's tools know 10 to 60 in tens; ours go up in fours. */
export const pinoLevel = (level: Level): number => 30 + standardLevel(level).value * 2.5;
