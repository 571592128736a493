import { defuse } from "../../support/attempt.js";
import { isFunction, isObject } from "../../support/checks.js";
import { TRUNCATED } from "../../support/markers.js";
import { answersAnything, messageOf } from "../../support/thrown.js";
import { type Attrs, ownValue } from "../../values/attrs.js";
import { convertPrimitive } from "../../values/built-ins.js";
import { isError, tagOf, typeOf } from "../../values/errors.js";
import { describeNode } from "../../values/web.js";
import { logValue } from "../../values/wrappers.js";
import { maskUrls } from "./secrets.js";

/** Characters in a record. */
export const MAX_SIZE = 1 << 20;
const MAX_HOOKS = 32;
const EVENT_FIELDS = ["type", "message", "error", "reason", "detail", "target"];

type Shape = Record<PropertyKey, unknown>;

/** It has no prototype, so that `__proto__` is a key like any other. */
export const noAttrs = (): Attrs => Object.create(null);

/** What `action` gives, or the text that stands in for a value whose getter, trap or hook threw. */
export function orThrown<T>(action: () => T): T | string {
  try {
    return action();
  } catch (thrown) {
    return `[Thrown: ${messageOf(thrown)}]`;
  }
}

/** A promise that a getter has just made has nobody else to catch its rejection. */
export const read = (source: object, key: PropertyKey): unknown =>
  orThrown(() => {
    const value = (source as Shape)[key];
    return value === ownValue(source, key) ? value : defuse(value);
  });

/** What a value's `[logValue]` or `toJSON` gives, if it has one. A hook that gives `this` is not asked again. */
export function applyHooks(value: unknown, lastHook?: unknown, count = 0): unknown {
  if (!isObject(value)) return value;
  if (answersAnything(value)) return "[Proxy]";
  // The `toJSON` of an invalid date gives null.
  if (value instanceof Date && Number.isNaN(+value)) return `${value}`;
  const hook = value[logValue] ?? (!isError(value) && value.toJSON);
  if (!isFunction(hook) || hook === lastHook) return value;
  return count < MAX_HOOKS ? applyHooks(defuse(hook.call(value)), hook, count + 1) : TRUNCATED;
}

const pick = (source: object, keys: string[]): Attrs =>
  Object.fromEntries(keys.map((key) => [key, read(source, key)]));

function fromError(error: Error & Shape): Attrs {
  // An error of axios carries its whole request, body included. Any other's `toJSON` may be hiding fields.
  const own = error.isAxiosError
    ? { ...pick(error.config ?? {}, ["method", "url"]), ...pick(error, ["status", "code"]) }
    : isFunction(error.toJSON)
      ? defuse(error.toJSON())
      : error;
  const { name: _, type, ...fields }: Attrs = isObject(own) ? pick(own, Object.keys(own)) : { value: own };
  const basics = { type: typeOf(error), ...pick(error, ["message", "stack"]) };
  return {
    ...basics,
    "fields.type": type,
    ...fields,
    ...pick(error, ["cause", "errors", "error", "suppressed"]),
    ...basics,
  };
}

/** A name that repeats gets an array of its values. An object cannot be a name, so such entries are numbered. */
function fromPairs(pairs: Iterable<[unknown, unknown]>): Attrs {
  const lists = noAttrs() as Record<string, unknown[]>;
  const fields = noAttrs();
  [...pairs].forEach(([key, value], index) => {
    const isName = Object(key) !== key;
    const name = isName ? String(key) : `[entry ${index}]`;
    lists[name] ??= [];
    const all = lists[name];
    fields[name] = all.push(isName ? value : { key, value }) > 1 ? all : all[0];
  });
  return fields;
}

/** Converts a value whose hooks have been applied, but not what it holds. One that is logged as its own keys comes back as it is. */
export function convert(value: unknown): unknown {
  if (!isObject(value) || Array.isArray(value)) return convertPrimitive(value, MAX_SIZE);
  if (isError(value)) return fromError(value);
  const tag = tagOf(value);
  // The `code` and `data` of an event from the user, or of React's wrapper for one, tell what was typed.
  if (isFunction(value.preventDefault) && "target" in value)
    return pick(
      value,
      "view" in value || value.nativeEvent ? EVENT_FIELDS : [...EVENT_FIELDS, "code", "data"],
    );
  if (tag === "Object") return value;
  if (value.nodeType) return describeNode(value, tag);
  if (tag === "RegExp") return `${value}`;
  if (tag === "Set") return [...(value as unknown as Set<unknown>)];
  if (tag === "URLSearchParams") return fromPairs(new URLSearchParams(maskUrls(`?${value}`)));
  if (/^(Map|Headers|FormData)$/.test(tag)) return fromPairs(value as never);
  if (/^Re(quest|sponse)$/.test(tag))
    return { method: value.method, url: value.url || undefined, status: value.status };
  return value.globalThis || value.buffer || Object.keys(value).length === 0 ? `[${tag}]` : value;
}
