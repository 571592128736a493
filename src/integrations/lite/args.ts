import { isObject } from "../../support/checks.js";
import { messageOf } from "../../support/thrown.js";
import type { Attrs } from "../../values/attrs.js";
import { isError } from "../../values/errors.js";
import { isLazy } from "../../values/wrappers.js";
import { applyHooks, convert, noAttrs, orThrown, read } from "./convert.js";
import { resolve } from "./resolve.js";
import type { Hides } from "./secrets.js";

/**
 * Gathers objects, key-value pairs and errors into one object of attrs. No argument is dropped. A `lazy` that has no
 * key goes into `spreads`, if that is given.
 */
export function gather(args: readonly unknown[], spreads?: object[]): Attrs {
  let attrs = noAttrs();
  const strays: unknown[] = [];
  function addError(error: unknown): void {
    let key = "err";
    for (let count = 2; key in attrs; count++) key = `err${count}`;
    attrs[key] = error;
  }
  function add(key: string, value: unknown): void {
    if (value === undefined) return;
    const earlier = attrs[key];
    attrs[key] = value;
    // An error gets another key if a later argument takes `err` from it.
    if (key === "err" && earlier !== value && isError(earlier)) addError(earlier);
  }
  for (let at = 0; at < args.length; at++) {
    const arg = args[at];
    const stray = orThrown(() => {
      if (typeof arg === "string" && at + 1 < args.length) return add(arg, args[++at]);
      if (spreads && isLazy(arg)) return void spreads.push(arg);
      const value = applyHooks(arg);
      if (isError(value)) return addError(value);
      if (!isObject(value) || Array.isArray(value) || convert(value) !== value) return value;
      const keys = Object.keys(value);
      // The usual call needs no copy, which would hide a cycle that leads back to it.
      if (args.length === 1 && value === arg) attrs = value;
      else for (const key of keys) add(key, read(value, key));
      return undefined;
    });
    if (stray !== undefined) strays.push(stray);
  }
  add("!BADKEY", strays.length > 1 ? strays : strays[0]);
  return attrs;
}

/** Copies the attrs of `with`, `child` or an option. After the copy comes each `lazy` that has no key. */
export function bind(args: readonly unknown[]): object[] {
  const spreads: object[] = [];
  return [resolve(gather(args, spreads)), ...spreads];
}

/** Finds the text of a call. A first argument that is an object moves into `args`. */
export function takeMessage(first: unknown, args: unknown[], hides: Hides): string {
  if (Object(first) !== first) return first === undefined ? "" : String(first);
  const ownMessage = () =>
    // A `toJSON` may be hiding it.
    !read(first as object, "toJSON") && !hides("message", "message") && read(first as object, "message");
  // pino's order is the object, then the text.
  const text = isError(first) ? messageOf(first) : typeof args[0] === "string" ? args.shift() : ownMessage();
  args.unshift(first);
  return typeof text === "string" ? text : "";
}
