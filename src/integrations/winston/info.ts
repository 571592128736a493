import type { Attrs, LogRecord } from "slogline";
import { displacedKey, isLoggedError, put, toJson } from "#core";
import { nameOfLevel } from "./levels.js";

/** The symbols of the package triple-beam: a record's level before any format coloured it, and its finished line. */
export const LEVEL = Symbol.for("level");
export const MESSAGE = Symbol.for("message");

/** A record as a winston transport takes it. */
export type Info = Attrs & { [LEVEL]: string; [MESSAGE]: string };

/** A copy that a transport's format may change. Its line is JSON, as a winston logger with no format gives. */
export function toInfo({ time, level: value, logger, msg, source, attrs }: LogRecord): Info {
  const level = nameOfLevel(value);
  const fields: Attrs = { timestamp: new Date(time).toISOString(), level, message: msg };
  if (logger) fields.logger = logger;
  if (source) fields.source = source;
  const isTaken = (key: string) => Object.hasOwn(fields, key) || Object.hasOwn(attrs, key);
  for (const [key, each] of Object.entries(attrs)) {
    // A transport silently drops a record with `exception: true`.
    const clashes = Object.hasOwn(fields, key) || (key === "exception" && each === true);
    put(fields, clashes ? displacedKey(key, isTaken) : key, each);
  }
  const line = toJson(fields);
  const info = JSON.parse(line) as Attrs;
  // Where formats look for it.
  if (isLoggedError(info.err)) info.stack ??= info.err.stack;
  return Object.assign(info, { [LEVEL]: level, [MESSAGE]: line });
}
