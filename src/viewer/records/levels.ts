import { FATAL, INFO, type Level, levelOf, parseLevel } from "../../record/levels.js";
import { withoutColor } from "../../support/escape.js";
import { memoize } from "../../support/memo.js";

/** A level as a log gave it. One that is not placed has a name or number that means nothing to us. */
export interface ReadLevel extends Level {
  readonly isPlaced: boolean;
}

const byIndex = (names: string) => (number: number) => names.split(" ")[number];
const syslog = byIndex("emergency alert fatal error warn notice info debug");
const google = (number: number) =>
  byIndex("default debug info notice warn error fatal alert emergency")(number / 100);
const monolog = (number: number) =>
  ({
    100: "debug",
    200: "info",
    250: "notice",
    300: "warn",
    400: "error",
    500: "fatal",
    550: "alert",
    600: "emergency",
  })[number];
const inTens = (number: number, info: number) => Math.floor((number - info) * 0.4);
const otel = (number: number) => (number >= 1 && number <= 24 ? ((number - 1) >> 2) * 4 - 8 : undefined);

/** For a logger that is not known. A number below 10 could be on any scale, in either direction. */
function unknown(number: number): string | number | undefined {
  if (number >= 100) return monolog(number);
  if (number >= 10 && number % 5 === 0) return inTens(number, 30);
  return [13, 17, 21].includes(number) ? otel(number) : undefined;
}

/** Each gives a level's name or value, or nothing for a number that is not on it. */
const SCALES = {
  syslog,
  google,
  monolog,
  otel,
  unknown,
  // Others start their records as pino does, so a number that it would hardly use is not taken for its.
  pino: (number: number) => (number >= 25 && number < 100 ? inTens(number, 30) : unknown(number)),
  python: (number: number) => (number >= 1 && number < 100 ? inTens(number, 20) : undefined),
  logback: (number: number) => byIndex("trace debug info warn error")(Math.floor(number / 10_000)),
  dotnet: byIndex("trace debug info warn error fatal"),
  insights: byIndex("debug info warn error fatal"),
  severity: (number: number) => syslog(number) ?? google(number),
};

export type Scale = keyof typeof SCALES;

/** Levels that we have none of, which keep their names. */
const FOREIGN = new Map(
  Object.entries({ SILLY: -12, HTTP: -2, NOTICE: 2, DPANIC: 12, ALERT: 16, EMERG: 16, EMERGENCY: 16 }),
);

const SPELLINGS = new Map(
  Object.entries({
    trace: "T TRAC TRCE FINER FINEST",
    debug: "D D1 D2 D3 D4 D5 DEBU DBUG DEBG FINE CONFIG",
    info: "I LOG INFORMATIONAL",
    warn: "W",
    error: "E ERRO EROR SEVERE EXCEPTION",
    fatal: "F C FATA CRT",
    panic: "PANI",
  }).flatMap(([name, spellings]) => spellings.split(" ").map((spelling) => [spelling, name])),
);

function ownLevel(label: string, value: number | undefined): ReadLevel {
  const { color } = levelOf(value ?? INFO);
  return { value: value ?? INFO, label, tag: label.slice(0, 3), color, isPlaced: value !== undefined };
}

const ourLevel = (value: number): ReadLevel => ({ ...levelOf(value), isPlaced: true });

function named(label: string): ReadLevel {
  if (FOREIGN.has(label)) return ownLevel(label, FOREIGN.get(label));
  // As in `[error]`, and OpenTelemetry's `SEVERITY_NUMBER_WARN2`.
  const name =
    /^\W*(?:SEVERITY_NUMBER_|LOG_|LEVEL_)?([A-Z]{4,}(?=\d$)|\w+(?:[+-]\d+)?)/.exec(label)?.[1] ?? "";
  const value =
    /^\d/.test(name) || /^\W*\w+\s+\w/.test(label) ? undefined : parseLevel(SPELLINGS.get(name) ?? name);
  if (value === undefined || !Number.isFinite(value)) return ownLevel(label, undefined);
  const [, base = "", offset] = /^(\w+)([+-]\d+)$/.exec(label) ?? [];
  // Go's `INFO+2` is not our `SUCCESS`, though they share a value.
  return offset ? { ...ownLevel(label, value), tag: named(base).tag + offset } : ourLevel(value);
}

function numbered(label: string, scale: Scale): ReadLevel {
  const found = SCALES[scale](Number(label));
  if (typeof found === "string") return named(found.toUpperCase());
  const isUsual =
    found !== undefined && (scale === "otel" || /^([1-6]0|13|17|21)$/.test(label)) && found <= FATAL;
  return isUsual ? ourLevel(found) : ownLevel(label, found);
}

const readerOn = (scale: Scale) =>
  memoize((text) => {
    const label = withoutColor(text).trim().toUpperCase();
    return /^-?\d+$/.test(label) ? numbered(label, scale) : named(label);
  });

const READERS = Object.fromEntries(Object.keys(SCALES).map((scale) => [scale, readerOn(scale as Scale)]));

export function readLevel(value: unknown, scale: Scale = "unknown"): ReadLevel | undefined {
  const isLevel =
    typeof value === "number" || (typeof value === "string" && value.length < 64 && value.trim());
  return isLevel ? READERS[scale]?.(`${value}`) : undefined;
}
