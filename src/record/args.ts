import { processWide } from "../platform/process-wide.js";
import { isObject } from "../support/checks.js";
import { type Attrs, assign, put } from "../values/attrs.js";
import { applyHooks, isAttrs } from "../values/classify.js";
import { isError } from "../values/errors.js";
import { sharingSources } from "../values/snapshot.js";
import { lazy, wrapperOf } from "../values/wrappers.js";

export const BAD_KEY = "!BADKEY";

const NO_ATTRS: Attrs = Object.freeze({});

const withSeveralStrays = new WeakSet<Attrs>();

/** Whether the attrs' `!BADKEY` is a list of several arguments, and not an array that the caller passed. */
export const hasSeveralStrays = (attrs: Attrs): boolean => withSeveralStrays.has(attrs);

export const isStackText = (text: string): boolean => text.includes("\n    at ");

/** Whether a call looks as if it wanted placeholders filled. `attrs` is what became of its `args`. */
export function expectsFilling(message: string, args: readonly unknown[], attrs: Attrs): boolean {
  // Not the `%d0` of a URL.
  const count = message.includes("%") && message.match(/%(s|d(?![\da-f]))/g)?.length;
  if (!count) return false;
  // Text after the message passes for a key, unless each such value has a placeholder.
  return (
    BAD_KEY in attrs || (typeof args[0] === "string" && args.filter((arg) => !isObject(arg)).length <= count)
  );
}

/** Starts the key of a `lazy` that was bound with no key. What it gives is spread into each record. */
const SPREAD = "\0spread ";

const isSpread = (key: string) => key.charCodeAt(0) === 0 && key.startsWith(SPREAD);

const stillLazy = (_: string, value: unknown): unknown => lazy(() => value);

/** Runs each such `lazy`, and puts its attrs in its place. By default they stay `lazy`, so as not to be taken for bound ones. */
export function withSpreadsOpened(attrs: Attrs, keep = stillLazy): Attrs {
  let hasSpread = false;
  for (const key in attrs) hasSpread ||= isSpread(key);
  if (!hasSpread) return attrs;
  const opened = sharingSources(attrs);
  for (const key of Object.keys(attrs)) {
    if (isSpread(key)) assign(opened, attrsFromArgs([attrs[key]]), keep);
    else put(opened, key, attrs[key]);
  }
  return opened;
}

/**
 * Gathers objects, key-value pairs and errors into one object of attrs. No argument is dropped.
 * With `isBound`, a `lazy` that has no key is kept for `withSpreadsOpened`.
 */
export function attrsFromArgs(args: readonly unknown[], isBound = false): Attrs {
  if (args.length === 0) return NO_ATTRS;
  // The usual call needs no copy.
  if (args.length === 1 && isAttrs(args[0])) return args[0];
  if (args.length === 1 && isError(args[0])) return { err: args[0] };

  const attrs: Attrs = {};
  const strays: unknown[] = [];
  let errorCount = 1;
  const addError = (error: unknown) => {
    let key = errorCount === 1 ? "err" : `err${errorCount}`;
    while (key in attrs) key = `err${++errorCount}`;
    attrs[key] = error;
  };
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    const { err } = attrs;
    if (typeof arg === "string" && i + 1 < args.length && arg.length > 40 && isStackText(arg)) {
      // Nest passes a stack as text before its context, and that is no key.
      attrs.stack = arg;
    } else if (typeof arg === "string" && i + 1 < args.length) {
      if (args[++i] !== undefined) put(attrs, arg, args[i]);
    } else if (isBound && wrapperOf(arg) === "lazy") attrs[SPREAD + ++processWide.serial] = arg;
    else if (isError(arg)) addError(arg);
    else {
      const [value, areAttrs] = applyHooks(arg);
      if (areAttrs) assign(attrs, value as Attrs);
      else if (isError(value)) addError(value);
      else if (value !== undefined) strays.push(value);
    }
    // An error gets another key if a later argument took `err` from it.
    if (attrs.err !== err && isError(err)) addError(err);
  }
  if (strays.length) attrs[BAD_KEY] = strays.length > 1 ? strays : strays[0];
  if (strays.length > 1) withSeveralStrays.add(attrs);
  return attrs;
}
