import { isFunction, isObject } from "../support/checks.js";
import { TRUNCATED } from "../support/markers.js";
import type { Attrs } from "./attrs.js";
import { converterOf, convertPrimitive } from "./built-ins.js";
import { describeError, isError, tagOf } from "./errors.js";
import { summarizerOf } from "./http.js";
import { failure, isSensitiveKind, Sensitive } from "./stand-ins.js";
import { logValue, WRAPPER } from "./wrappers.js";

const MAX_HOOKS = 32;

/** An error is an object whose text gets cleaned. */
export type Kind = "object" | "array" | "error";

/** What a value with members is logged as. */
export class Container {
  constructor(
    readonly content: object,
    readonly kind: Kind = Array.isArray(content) ? "array" : "object",
  ) {}
}

/** The quick test that spares object literals and arrays every rule. Nothing for any other value. */
export function plainKindOf(input: unknown): Kind | undefined {
  if (typeof input !== "object" || input === null) return undefined;
  const value = input as Record<PropertyKey, unknown>;
  try {
    // Arrays have few shapes, so they get look-ups of their own, which V8 can then make free.
    if (Array.isArray(input))
      return value.toJSON === undefined && value[logValue] === undefined ? "array" : undefined;
    if (value.toJSON !== undefined || value[logValue] !== undefined) return undefined;
    // `statusText` gives away an axios response, which is an object literal.
    return value.constructor === Object && value.statusText === undefined ? "object" : undefined;
  } catch {
    return undefined;
  }
}

/** Whether an object is logged as its own keys, and so can be spread into a record. */
export function isAttrs(value: unknown): value is Attrs {
  if (plainKindOf(value) === "object") return true;
  try {
    if (!isObject(value) || Array.isArray(value) || isError(value)) return false;
    const tag = tagOf(value);
    const hasHook = isFunction(value[logValue]) || isFunction(value.toJSON);
    return !(hasHook || converterOf(value, tag) || summarizerOf(value, tag));
  } catch {
    return false;
  }
}

function applyHooks(input: unknown, room: number): unknown {
  let value = input;
  // A hook that returns `this`, or a copy that has the same hook, is not asked again.
  let lastHook: unknown;
  for (let hooks = 0; hooks < MAX_HOOKS; hooks++) {
    if (!isObject(value)) return convertPrimitive(value, room);
    const wrapper = value[WRAPPER];
    if (isSensitiveKind(wrapper)) return new Sensitive(wrapper, value.text as string);
    if (wrapper === "error") return new Container(value, "error");

    let hook = value[logValue];
    if (!isFunction(hook) || hook === lastHook) {
      if (isError(value)) return new Container(describeError(value), "error");
      const tag = tagOf(value);
      const converter = converterOf(value, tag);
      // A subclass of Map or Set may hide entries behind `toJSON`.
      if (converter && !(isFunction(value.toJSON) && (tag === "Map" || tag === "Set") && !lastHook)) {
        return convertPrimitive(converter(value as never, room), room);
      }
      const summarize = summarizerOf(value, tag);
      if (summarize) return summarize();
      if (hook === lastHook && hook) return value;
      hook = value.toJSON;
      if (!isFunction(hook) || hook === lastHook) return value;
    }
    lastHook = hook;
    value = (hook as () => unknown).call(value);
  }
  return TRUNCATED;
}

/**
 * Converts one value, not what it holds. The result is a JSON primitive,
 * `undefined`, a `Sensitive` or a `Container`.
 */
export function convert(value: unknown, room: number): unknown {
  try {
    const result = applyHooks(value, room);
    return isObject(result) && !(result instanceof Container || result instanceof Sensitive)
      ? new Container(result)
      : result;
  } catch (thrown) {
    return failure(thrown);
  }
}
