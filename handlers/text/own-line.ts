import { type LogRecord, type OwnRecord, publicRecord } from "../../src/record/record.js";
import { defuse } from "../../src/support/attempt.js";
import { isObject, reject } from "../../src/support/checks.js";
import type { Attrs } from "../../src/values/attrs.js";

/** The pieces of a record's text, coloured and escaped as usual. Each is `""` if the record lacks it. */
export interface LineParts {
  readonly time: string;
  readonly tag: string;
  /** The logger's name. */
  readonly name: string;
  /** The message's first line. */
  readonly message: string;
  /** The `key=value` pairs that fit on one line. */
  readonly attrs: string;
  readonly source: string;
  /** All that takes lines of its own, such as a stack or the rest of the message. It starts with its newline. */
  readonly details: string;
}

export type LineLayout = (entry: LogRecord, parts: LineParts) => string | undefined;

type Escape = (text: string) => string;

/** A copy of plain data, with each key and string escaped. */
function escaped<T>(value: T, makeSafe: Escape): T {
  if (typeof value === "string") return makeSafe(value) as T;
  if (Array.isArray(value)) return value.map((item) => escaped(item, makeSafe)) as T;
  if (!isObject(value)) return value;
  return Object.fromEntries(escaped(Object.entries(value), makeSafe)) as T;
}

/** What the `line` option makes of a record with these merged attrs. Nothing if it leaves that to the usual layout. */
export function ownLine(
  layout: LineLayout,
  record: OwnRecord,
  attrs: Attrs,
  parts: LineParts,
  makeSafe: Escape,
): string | undefined {
  const { logger, msg, source } = record;
  const safe = escaped({ logger, msg, source, attrs }, makeSafe);
  const line = defuse(layout(publicRecord({ ...record, ...safe }, safe.attrs), parts));
  if (typeof line === "string") return `${line}\n`;
  return line === undefined ? line : reject('the result of "line"', "a string", line);
}
