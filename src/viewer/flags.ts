import { existsSync, statSync } from "node:fs";
import { parseArgs } from "node:util";
import { LevelRules, readLevelRules } from "../logger/level-rules.js";
import { builtInLevels, describeLevels } from "../record/levels.js";
import { messageOf } from "../support/thrown.js";
import { withValue } from "./hints/shell.js";
import { mostSimilar } from "./hints/similar.js";
import { withoutTwins } from "./input/archives.js";
import { expandPattern } from "./input/patterns.js";
import type { Criteria } from "./query/filter.js";
import type { GivenRules } from "./query/level-clause.js";
import { Period } from "./query/period.js";
import { readLevel } from "./records/levels.js";
import { refuse, UsageError } from "./usage.js";

export interface Flags {
  /** `-` is standard input, which is read if no file is given. */
  readonly paths: string[];
  readonly hasFiles: boolean;
  readonly criteria: Criteria;
  readonly hide: string[];
  readonly only: string[];
  readonly tail: number | undefined;
  readonly sort: boolean;
  /** The keys whose values are counted. */
  readonly stats: string[] | undefined;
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
  /** About the flags themselves. */
  readonly notices: string[];
}

const OPTIONS = {
  level: { type: "string", short: "l" },
  logger: { type: "string", multiple: true },
  where: { type: "string", short: "w", multiple: true },
  grep: { type: "string", short: "g", multiple: true },
  exclude: { type: "string", multiple: true },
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

/** Settles what `parseArgs` cannot: `--stats` may be followed by a key, a file or nothing, and an age may be `-1h`. */
function withValuesJoined(args: string[]): string[] {
  const joined: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const [arg = "", next = "-"] = [args[at], args[at + 1]];
    if (arg === "--") return [...joined, ...args.slice(at)];
    if (/^--(since|until)$/.test(arg) && /^-\d/.test(next)) joined.push(`${arg}=${args[++at]}`);
    else joined.push(arg === "--stats" && !isKey(next) ? "--stats=msg" : arg);
  }
  return joined;
}

const isKey = (arg: string) =>
  arg[0] !== "-" && !/[\\/]|\.(log|jsonl?|ndjson|gz|txt)$/.test(arg) && !isFile(arg);

const isFile = (path: string) => existsSync(path) && !statSync(path).isDirectory();

const listOfKeys = (given: string[] = []) =>
  given.flatMap((each) => each.split(",").map((key) => key.trim())).filter(Boolean);

function rules(flag: string, text: string, accepts: string, given = text): GivenRules {
  try {
    return { given, rules: new LevelRules().add(readLevelRules(text, builtInLevels)) };
  } catch {
    return refuse(flag, accepts, given);
  }
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true, tokens: true });
  } catch (error) {
    const [problem = ""] = messageOf(error).split(/\.\s/);
    const unknown = /^Unknown option '--(.*)'$/.exec(problem)?.[1];
    const meant = unknown && mostSimilar(unknown, Object.keys(OPTIONS));
    throw new UsageError(meant ? `${problem}; did you mean --${meant}?` : problem);
  }
}

/** A second value replaces the first. That suits an alias's `--format`, but for these it drops part of the question. */
function repeatNotices(tokens: ReturnType<typeof parse>["tokens"]): string[] {
  return ["stats", "of", "related", "level", "since", "until"].flatMap((flag) => {
    const given = tokens.flatMap((token) =>
      token.kind === "option" && token.name === flag ? (token.value ?? "") : [],
    );
    if (new Set(given).size < 2) return [];
    const keys = [...new Set(listOfKeys(given))].join();
    const remedy = flag === "stats" ? `; to group by each, use ${withValue("--stats", keys)}` : "";
    return `only the last --${flag} counts, which is ${given.at(-1)}${remedy}`;
  });
}

export function parseFlags(args: string[]): Flags {
  const { values, positionals, tokens } = parse(withValuesJoined(args));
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
  const statsKeys = stats === undefined ? undefined : [...new Set(listOfKeys([stats]))];
  if (statsKeys?.length === 0) refuse("stats", "a key, or several as in method,status", stats ?? "");
  const levels =
    level === undefined
      ? undefined
      : rules("level", withOurNumbers(level), describeLevels(builtInLevels), level);
  return {
    paths: positionals.length ? withoutTwins(positionals.flatMap(expandPattern)) : ["-"],
    hasFiles: positionals.length > 0,
    hide: listOfKeys(values.hide),
    only: listOfKeys(values.only),
    tail: count("tail", tail),
    of: values.of,
    top: count("top", values.top) ?? 10,
    around: before + after > 0 ? [before, after] : undefined,
    related,
    pages: !values["no-pager"],
    sort: !!values.sort,
    stats: statsKeys,
    expand: choice("expand", values.expand, "auto", "always", "never"),
    showsAll: !!values.all,
    criteria: {
      level: levels,
      keys: {
        time: values["time-key"],
        level: values["level-key"],
        msg: values["msg-key"],
        logger: values["logger-key"],
      },
      query: values.query,
      ignoresCase: !!values["ignore-case"],
      grep: values.grep,
      exclude: values.exclude,
      isStrict: !!values.strict,
      loggers:
        names && rules("logger", names.map((name) => `${name}=0`).join(), "a logger's name", names.join()),
      where: values.where,
      period: (since ?? until) === undefined ? undefined : new Period(since, until),
    },
    format: choice("format", values.format, "text", "logfmt", "json"),
    time: choice("time", values.time, "local", "datetime", "iso"),
    color: values["no-color"] ? false : values.color,
    follow: !!values.follow,
    help: !!values.help,
    version: !!values.version,
    notices: repeatNotices(tokens),
  };
}
