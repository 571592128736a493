import { parseArgs } from "node:util";
import { LevelRules, readLevelRules } from "../logger/level-rules.js";
import { builtInLevels, describeLevels } from "../record/levels.js";
import { messageOf } from "../support/thrown.js";
import type { Filter } from "./filter.js";
import { parseTime } from "./time.js";

export const HELP = `Usage: slogline [options] [file ...]

Shows JSON and logfmt logs as readable text. Reads standard input if no file is
given, or for "-". Knows slogline, pino, bunyan, winston, Go slog, ECS and Google
Cloud records, and gzip. Lines that are not records pass through every filter.

Filters
  -l, --level LEVEL      this level and above, or rules: warn,api.db=debug
      --logger NAME      this logger and its descendants; * matches in a name;
                         repeat for several
  -w, --where KEY=VALUE  records with this value; KEY may be dotted; repeat to
                         require several
      --since TIME       from TIME on: ISO 8601, epoch, or an age (90s, 15m, 2h, 7d)
      --until TIME       up to and including TIME

Output
      --format FORMAT    text (default), logfmt or json
      --time STYLE       in text: local (default), datetime or iso
      --color            colour, even into a pipe
      --no-color         no colour
  -f, --follow           keep reading as files grow, across rotation
  -h, --help
  -v, --version

Example
  kubectl logs -f api | slogline --level warn --where reqId=7
`;

export class UsageError extends Error {}

export interface Flags {
  readonly files: string[];
  readonly filter: Filter;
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

const AGE_UNITS: Record<string, number> = { s: 1e3, m: 6e4, h: 36e5, d: 864e5 };

function refuse(flag: string, accepts: string, given: string): never {
  throw new UsageError(`--${flag} takes ${accepts}; got "${given}"`);
}

function choice<T extends string>(flag: string, given: string | undefined, ...choices: [T, ...T[]]): T {
  if (given === undefined) return choices[0];
  return choices.find((each) => each === given.toLowerCase()) ?? refuse(flag, choices.join(", "), given);
}

function moment(flag: string, given: string | undefined): number | undefined {
  if (given === undefined) return undefined;
  const [, count, unit = ""] = /^(\d+(?:\.\d+)?)([smhd])$/.exec(given) ?? [];
  if (count) return Date.now() - Number(count) * (AGE_UNITS[unit] as number);
  return parseTime(given)?.ms ?? refuse(flag, "an ISO 8601 time, an epoch time, or an age like 15m", given);
}

function rules(flag: string, text: string, accepts: string, given = text) {
  try {
    return new LevelRules().add(readLevelRules(text, builtInLevels));
  } catch {
    return refuse(flag, accepts, given);
  }
}

function condition(given: string): [string, string] {
  const equals = given.indexOf("=");
  return equals > 0 ? [given.slice(0, equals), given.slice(equals + 1)] : refuse("where", "KEY=VALUE", given);
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(messageOf(error).split(/\.\s/)[0]);
  }
}

export function parseFlags(args: string[]): Flags {
  const { values, positionals } = parse(args);
  const names = values.logger?.flatMap((each) => each.split(","));
  return {
    files: positionals,
    filter: {
      level:
        values.level === undefined ? undefined : rules("level", values.level, describeLevels(builtInLevels)),
      loggers:
        names && rules("logger", names.map((name) => `${name}=0`).join(), "a logger's name", names.join()),
      where: (values.where ?? []).map(condition),
      since: moment("since", values.since),
      until: moment("until", values.until),
    },
    format: choice("format", values.format, "text", "logfmt", "json"),
    time: choice("time", values.time, "local", "datetime", "iso"),
    color: values["no-color"] ? false : values.color,
    follow: !!values.follow,
    help: !!values.help,
    version: !!values.version,
  };
}
