import type { Report } from "../support/attempt.js";
import { isFunction, isObject, type Rule } from "../support/checks.js";
import type { Attrs } from "../values/attrs.js";
import type { Resolver } from "../values/resolve.js";
import type { LogRecord, OwnRecord } from "./record.js";

/** Decides what becomes of records. `handlerFrom` makes one from a single function. */
export interface Handler {
  /** Whether a record of this level is wanted. The logger asks before it does any work. */
  enabled(level: number): boolean;
  handle(record: LogRecord): void;
  /** A handler that adds `attrs`, inside the groups open so far, to every record. */
  withAttrs(attrs: Attrs): Handler;
  /** A handler that nests all later attrs under `name`. */
  withGroup(name: string): Handler;
  flush?(): void | Promise<void>;
  close?(): void | Promise<void>;
}

/** As a `fallback`: the record is below its logger's level, and so is for independent handlers alone. */
export const HELD_BACK = Infinity;

/** A built-in `Handler`. It gets the same plain data as any other, and some of its logger's settings too. */
export interface OwnHandler extends Handler {
  /** The file or standard stream that it writes to; empty if that is not known. */
  readonly destination: string;
  /** Whether it shows text on a terminal, where call sites are on by default. */
  readonly wantsSource: boolean;
  /** Those that it gives each record to, if it is a `multiHandler`. */
  readonly handlers?: readonly OwnHandler[];
  /** `fallback` is the threshold for a handler that has none of its own, or `HELD_BACK`. */
  enabled(level: number, fallback?: number, logger?: string): boolean;
  handle(record: OwnRecord): void;
  /** The one short cut, for JSON: takes a record that is not resolved yet, and tells whether it did. */
  handleDirectly?(raw: OwnRecord, resolver: Resolver): boolean;
  withAttrs(attrs: Attrs): OwnHandler;
  withGroup(name: string): OwnHandler;
  /** These two return a promise only if there is something to wait for. Closing flushes first. */
  flush(report?: Report): void | Promise<void>;
  close(report?: Report): void | Promise<void>;
}

export const aHandler: Rule = [
  "a Handler (an object with enabled, handle, withAttrs and withGroup)",
  (value) =>
    isObject(value) &&
    ["enabled", "handle", "withAttrs", "withGroup"].every((name) => isFunction(value[name])),
];
