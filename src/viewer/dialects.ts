import type { Source } from "../record/call-site.js";
import { INFO, type Level, levelOf, parseLevel } from "../record/levels.js";
import { isObject } from "../support/checks.js";
import { withoutColor } from "../support/escape.js";
import { memoize } from "../support/memo.js";
import { type Attrs, put } from "../values/attrs.js";
import { parseJson } from "./parse-json.js";
import { parseLogfmt } from "./parse-logfmt.js";
import { type Instant, parseTime } from "./time.js";

/** A record from any logger, in our terms. What it did not have is absent, never made up. */
export interface ReadRecord {
  /** What `docker compose logs` or `kubectl logs` put in front of it. */
  readonly prefix: string;
  readonly time: Instant | undefined;
  readonly level: Level | undefined;
  readonly logger: string | undefined;
  readonly msg: string | undefined;
  readonly source: Source | undefined;
  readonly attrs: Attrs;
}

const GCP = "logging.googleapis.com/";
const TIME_KEYS = ["time", "@timestamp", "timestamp", "ts"];
const LEVEL_KEYS = ["log.level", "level", "severity", "lvl"];
const MESSAGE_KEYS = ["msg", "message"];
const LOGGER_KEYS = ["log.logger", "logger"];
const SOURCE_KEYS = ["log.origin", `${GCP}sourceLocation`, "source", "src"];

/** `api-1 | `, `[pod/api/app] `, a timestamp, and a container runtime's `stdout F `, in any order. */
const PREFIX =
  /^(?:[\w.-]{1,200} +\| +|\[[\w./-]{1,300}\] +|\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-][\d:]+) +(?:std(?:out|err) F )?){1,4}/;

/** Names from syslog, Google Cloud, winston and zap that are not among ours. */
const FOREIGN_LEVELS = new Map(
  Object.entries({ SILLY: -12, HTTP: -2, NOTICE: 2, DPANIC: 12, ALERT: 16, EMERG: 16, EMERGENCY: 16 }),
);

function ownLevel(label: string, value: number): Level {
  return { value, label, tag: label.slice(0, 3), color: levelOf(value).color };
}

const levelNamed = memoize((text): Level => {
  const label = withoutColor(text).trim().toUpperCase();
  if (/^\d+$/.test(label)) {
    // pino and bunyan count from 10 for trace to 60 for fatal.
    const value = Math.floor((Number(label) - 30) * 0.4);
    return /^[1-6]0$/.test(label) ? levelOf(value) : ownLevel(label, value);
  }
  const value = FOREIGN_LEVELS.get(label) ?? parseLevel(label);
  if (value === undefined || !Number.isFinite(value) || FOREIGN_LEVELS.has(label)) {
    return ownLevel(label, Number.isFinite(value) ? (value as number) : INFO);
  }
  const [, base = "", offset] = /^(\w+)([+-]\d+)$/.exec(label) ?? [];
  // Go's `INFO+2` is not our `SUCCESS`, though they share a value.
  return offset ? { ...ownLevel(label, value), tag: levelNamed(base).tag + offset } : levelOf(value);
});

const toText = (value: unknown) => (typeof value === "string" ? value : undefined);

function toLevel(value: unknown): Level | undefined {
  const isLevel =
    typeof value === "number" || (typeof value === "string" && value.trim() && value.length < 64);
  return isLevel ? levelNamed(`${value}`) : undefined;
}

function toSource(value: unknown): Source | undefined {
  if (!isObject(value)) return undefined;
  const { file, line, function: name, func, ...others } = value;
  const place = isObject(file) ? file : { name: file, line };
  const isWhole = !Object.keys(others).length && Object.keys(place).length === 2;
  if (
    !isWhole ||
    typeof place.name !== "string" ||
    !/^\d{1,9}$/.test(toText(place.line) ?? JSON.stringify(place.line))
  )
    return undefined;
  return { function: toText(name ?? func) ?? "", file: place.name, line: Number(place.line) };
}

/** Takes the first of `keys` that `read` can make sense of. One that it cannot stays an attr. */
function take<T>(fields: Attrs, keys: string[], read: (value: unknown) => T | undefined): T | undefined {
  for (const key of keys) {
    const value = fields[key] === undefined ? undefined : read(fields[key]);
    if (value === undefined) continue;
    fields[key] = undefined;
    return value;
  }
  return undefined;
}

/** Undoes what the ECS and Google Cloud layouts do to an error. */
function restoreError(fields: Attrs): void {
  const { err, error, stack_trace: stack } = fields;
  if (isObject(error) && typeof error.stack_trace === "string" && !("stack" in error) && err === undefined) {
    const { stack_trace, ...rest } = error;
    fields.err = { ...rest, stack: stack_trace };
    fields.error = undefined;
  } else if (typeof stack === "string" && isObject(err) && "message" in err && !("stack" in err)) {
    err.stack = stack;
    fields.stack_trace = undefined;
  }
}

function recognize(fields: Attrs, prefix: string): ReadRecord | undefined {
  const isPinoOrBunyan = typeof fields.level === "number";
  // In the ECS and Google Cloud layouts, `msg` and `level` are ordinary attrs.
  const isEcs = fields["@timestamp"] !== undefined;
  const isGcp =
    fields.severity !== undefined &&
    Object.keys(fields).find((key) => LEVEL_KEYS.includes(key)) === "severity";
  const time = take(fields, isEcs ? ["@timestamp"] : TIME_KEYS, parseTime);
  const level = take(fields, isGcp ? ["severity"] : LEVEL_KEYS, toLevel);
  const msg = take(fields, isEcs || isGcp ? MESSAGE_KEYS.toReversed() : MESSAGE_KEYS, toText);
  // Plenty of JSON has a `message` or a `time` without being a log record.
  if (Number(!!time) + Number(!!level) + Number(msg !== undefined) < 2) return undefined;
  const logger = take(fields, isPinoOrBunyan ? ["name"] : LOGGER_KEYS, (name) => toText(name) || undefined);
  const source = take(fields, SOURCE_KEYS, toSource);
  restoreError(fields);
  const attrs: Attrs = {};
  for (const key in fields) if (fields[key] !== undefined) put(attrs, key, fields[key]);
  return { prefix, time, level, logger, msg, source, attrs };
}

/** The record on a line, whichever logger wrote it; `undefined` if there is none. */
export function readRecord(line: string): ReadRecord | undefined {
  const prefix = line[0] === "{" ? "" : (PREFIX.exec(line)?.[0] ?? "");
  const body = line.slice(prefix.length).trimStart();
  const fields = body[0] === "{" ? (parseJson(body) as Attrs | undefined) : parseLogfmt(body);
  return fields && recognize(fields, prefix);
}
