import { existsSync, statSync } from "node:fs";
import { parseArgs } from "node:util";
import { LevelRules, readLevelRules } from "../logger/level-rules.js";
import { builtInLevels, describeLevels } from "../record/levels.js";
import { messageOf } from "../support/thrown.js";
import { expandPattern } from "./input/patterns.js";
import type { Criteria } from "./query/filter.js";
import { Period } from "./query/period.js";
import { readLevel } from "./records/levels.js";
import type { OwnKeys } from "./records/record.js";
import { refuse, UsageError } from "./usage.js";

export interface Flags {
  readonly files: string[];
  readonly criteria: Criteria;
  readonly keys: OwnKeys;
  readonly hide: string[];
  readonly only: string[];
  readonly tail: number | undefined;
  readonly sort: boolean;
  /** The key whose values are counted. */
  readonly stats: string | undefined;
  /** The field that `stats` measures, in place of counting. */
  readonly of: string | undefined;
  readonly top: number;
  readonly around: [before: number, after: number] | undefined;
  readonly related: string | undefined;
  readonly pages: boolean;
  readonly expand: "auto" | "always" | "never";
  readonly showsAll: boolean;
  readonly format: "text" | "logfmt" | "json";
  readonly time: "local" | "datetime" | "iso";
  readonly color: boolean | undefined;
  readonly follow: boolean;
  readonly help: boolean;
  readonly version: boolean;
}

const OPTIONS = {
  level: { type: "string", short: "l" },
  logger: { type: "string", multiple: true },
  where: { type: "string", short: "w", multiple: true },
  grep: { type: "string", short: "g", multiple: true },
  query: { type: "string", short: "q", multiple: true },
  "ignore-case": { type: "boolean", short: "i" },
  "after-context": { type: "string", short: "A" },
  "before-context": { type: "string", short: "B" },
  context: { type: "string", short: "C" },
  related: { type: "string" },
  of: { type: "string" },
  top: { type: "string" },
  "no-pager": { type: "boolean" },
  strict: { type: "boolean" },
  hide: { type: "string", multiple: true },
  only: { type: "string", multiple: true },
  tail: { type: "string" },
  sort: { type: "boolean" },
  stats: { type: "string" },
  expand: { type: "string" },
  all: { type: "boolean" },
  "time-key": { type: "string" },
  "level-key": { type: "string" },
  "msg-key": { type: "string" },
  "logger-key": { type: "string" },
  since: { type: "string" },
  until: { type: "string" },
  format: { type: "string" },
  time: { type: "string" },
  color: { type: "boolean" },
  "no-color": { type: "boolean" },
  follow: { type: "boolean", short: "f" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

function choice<T extends string>(flag: string, given: string | undefined, ...choices: [T, ...T[]]): T {
  if (given === undefined) return choices[0];
  return choices.find((each) => each === given.toLowerCase()) ?? refuse(flag, choices.join(", "), given);
}

function count(flag: string, given: string | undefined): number | undefined {
  return given === undefined
    ? undefined
    : /^\d+$/.test(given)
      ? Number(given)
      : refuse(flag, "a count", given);
}

/** slogline's own levels end at 16, so a higher number is on the scale of pino or Monolog. */
function withOurNumbers(given: string): string {
  return given.replace(/(?<=^|[=,]) *(\d{2,}) *(?=,|$)/g, (whole, digits) => {
    if (Number(digits) <= 16) return whole;
    const level = readLevel(digits);
    return level?.isPlaced
      ? `${level.value}`
      : refuse("level", "a level's name, or a number on the scale of slogline, pino or Monolog", given);
  });
}

/** `--stats` may be followed by a key, by a file or by nothing. */
function withStatsKey(args: string[]): string[] {
  const at = args.indexOf("--stats");
  if (at < 0 || args.slice(0, at).includes("--")) return args;
  const next = args[at + 1] ?? "-";
  const isKey = next[0] !== "-" && !/[\\/]|\.(log|jsonl?|ndjson|gz|txt)$/.test(next) && !isFile(next);
  return isKey ? args : args.with(at, "--stats=msg");
}

const isFile = (path: string) => existsSync(path) && !statSync(path).isDirectory();

const listOfKeys = (given: string[] = []) =>
  given.flatMap((each) => each.split(",").map((key) => key.trim())).filter(Boolean);

function rules(flag: string, text: string, accepts: string, given = text) {
  try {
    return new LevelRules().add(readLevelRules(text, builtInLevels));
  } catch {
    return refuse(flag, accepts, given);
  }
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(messageOf(error).split(/\.\s/)[0]);
  }
}

export function parseFlags(args: string[]): Flags {
  const { values, positionals } = parse(withStatsKey(args));
  const names = values.logger?.flatMap((each) => each.split(","));
  const { level, tail, stats, follow, related, since, until } = values;
  const [before, after] = (["before-context", "after-context"] as const).map(
    (flag) => count(flag, values[flag]) ?? count("context", values.context) ?? 0,
  ) as [number, number];
  if (stats !== undefined && (follow || tail !== undefined))
    throw new UsageError("--stats counts whole files, and does not go with --follow or --tail");
  if (stats === undefined && (values.of ?? values.top) !== undefined)
    throw new UsageError("--of and --top go with --stats, as in --stats route --of durationMs");
  if (before + after > 0 && (stats ?? related) !== undefined)
    throw new UsageError("-A, -B and -C do not go with --stats or --related");
  const levels =
    level === undefined
      ? undefined
      : rules("level", withOurNumbers(level), describeLevels(builtInLevels), level);
  return {
    files: positionals.flatMap(expandPattern),
    keys: {
      time: values["time-key"],
      level: values["level-key"],
      msg: values["msg-key"],
      logger: values["logger-key"],
    },
    hide: listOfKeys(values.hide),
    only: listOfKeys(values.only),
    tail: count("tail", tail),
    of: values.of,
    top: count("top", values.top) ?? 10,
    around: before + after > 0 ? [before, after] : undefined,
    related,
    pages: !values["no-pager"],
    sort: !!values.sort,
    stats,
    expand: choice("expand", values.expand, "auto", "always", "never"),
    showsAll: !!values.all,
    criteria: {
      level: levels,
      levelFloor: (level?.includes("=") ? undefined : levels?.thresholdFor("", "")) ?? -Infinity,
      hasOwnLevelKey: values["level-key"] !== undefined,
      query: values.query ?? [],
      ignoresCase: !!values["ignore-case"],
      grep: values.grep ?? [],
      isStrict: !!values.strict,
      loggers:
        names && rules("logger", names.map((name) => `${name}=0`).join(), "a logger's name", names.join()),
      where: values.where ?? [],
      period: (since ?? until) === undefined ? undefined : new Period({ since, until }),
    },
    format: choice("format", values.format, "text", "logfmt", "json"),
    time: choice("time", values.time, "local", "datetime", "iso"),
    color: values["no-color"] ? false : values.color,
    follow: !!values.follow,
    help: !!values.help,
    version: !!values.version,
  };
}
