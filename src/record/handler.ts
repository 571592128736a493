import { attempt, type Report, settleInOrder } from "../support/attempt.js";
import { check, isFunction, isObject, type Rule } from "../support/checks.js";
import { internalSymbol } from "../support/symbols.js";
import { type Attrs, isEmpty } from "../values/attrs.js";
import type { Bindings } from "./bindings.js";
import { type RawRecord, resolve } from "./raw-record.js";
import { type LogRecord, toRecord } from "./record.js";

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

/**
 * What a logger calls: a handler that takes raw records, which carry their bindings with them. Ours are
 * written this way, which spares them a copy of every value; a user's `Handler` gets an adapter.
 */
export interface RawHandler {
  /** The file or standard stream that it writes to; empty if that is not known. */
  readonly destination: string;
  /** `fallback` is the threshold for a handler that has none of its own. */
  enabled(level: number, fallback: number, logger?: string): boolean;
  handle(record: RawRecord): void;
  /** Whether it shows text on a terminal, where call sites are on by default. */
  wantsSource(): boolean;
  /** Flushes, or with `isClosing` closes. Returns a promise only if there is something to wait for. */
  settle(isClosing: boolean, report: Report): void | Promise<void>;
}

export const RAW_HANDLER = internalSymbol("receiver");

export const aHandler: Rule = [
  "a Handler (an object with enabled, handle, withAttrs and withGroup)",
  (value) =>
    isObject(value) &&
    ["enabled", "handle", "withAttrs", "withGroup"].every((name) => isFunction(value[name])),
];

/** Drives a user's handler through the public interface, with resolved and redacted values only. */
class Adapter implements RawHandler {
  readonly destination = "";

  constructor(private readonly handler: Handler) {}

  enabled(level: number, fallback: number): boolean {
    return level >= fallback && this.handler.enabled(level);
  }

  handle(raw: RawRecord): void {
    const record = resolve(raw);
    const context = record.context && !isEmpty(record.context) ? record.context : undefined;
    const handler = this.derive(record.bindings, context);
    attempt(() => handler.handle(toRecord(record, { ...record.attrs }, false)), record.report);
  }

  /** Context attrs belong at the top level, so they are bound before the first group. */
  private derive(bindings: Bindings, context?: Attrs): Handler {
    const { outer, base, attrs, keys } = bindings;
    if (context && !outer) return this.derive(bindings).withAttrs({ ...context });
    let handler = context ? undefined : bindings.noteOf<Handler>(this);
    if (handler) return handler;
    if (base) handler = this.derive(base, context);
    else handler = outer ? this.derive(outer, context).withGroup(bindings.group) : this.handler;
    if (keys.length) handler = handler.withAttrs({ ...attrs });
    if (!context) bindings.addNote(this, handler);
    return handler;
  }

  wantsSource(): boolean {
    return false;
  }

  settle(isClosing: boolean, report: Report): void | Promise<void> {
    return settleInOrder(this.handler, isClosing, report);
  }
}

export function rawHandlerOf(handler: Handler, name = "a handler"): RawHandler {
  check(name, handler, aHandler);
  const own = (handler as unknown as Record<symbol, ((face: Handler) => RawHandler | undefined) | undefined>)[
    RAW_HANDLER
  ];
  return own?.(handler) ?? new Adapter(handler);
}
