import { defuse } from "../support/attempt.js";
import { isObject } from "../support/checks.js";
import { failure } from "./stand-ins.js";

/** Keys and values to log. */
export type Attrs = Record<string, unknown>;

/** Where the fault goes when an object throws while its keys are listed. */
export const UNREADABLE_KEY = "!ERROR";

/** Assigns an own property, even one named `__proto__`. */
export function put(target: Attrs, key: string, value: unknown): void {
  if (key !== "__proto__") target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Passes on what was read from `source`. A promise that a getter has just made has nobody else to catch its rejection. */
export function checked(value: unknown, source: object, key: PropertyKey): unknown {
  if (typeof value !== "object" || value === null) return value;
  try {
    if (value instanceof Promise && ownValue(source, key) !== value) defuse(value);
  } catch {}
  return value;
}

/** Reads a property whose getter may throw. */
export function read(source: object, key: PropertyKey): unknown {
  try {
    return checked((source as Record<PropertyKey, unknown>)[key], source, key);
  } catch (thrown) {
    return failure(thrown);
  }
}

/** `Object.assign` that never throws, and where `undefined` overrides nothing. Values pass through `change`. */
export function assign(
  target: Attrs,
  source: object | undefined,
  change?: (key: string, value: unknown) => unknown,
): Attrs {
  if (!source) return target;
  try {
    for (const key in source) {
      if (!Object.prototype.hasOwnProperty.call(source, key)) continue;
      let value: unknown;
      // Not `read`, since V8 finds a value at once only inside the for-in that gave its key.
      try {
        value = checked((source as Attrs)[key], source, key);
      } catch (thrown) {
        value = failure(thrown);
      }
      if (value !== undefined) put(target, key, change === undefined ? value : change(key, value));
    }
  } catch (thrown) {
    target[UNREADABLE_KEY] = failure(thrown);
  }
  return target;
}

/** `assign` for a copy of our own, which has nothing that could throw. */
export function copyInto(target: Attrs, source: Attrs | undefined): Attrs {
  for (const key in source)
    if (Object.prototype.hasOwnProperty.call(source, key)) put(target, key, source[key]);
  return target;
}

/** A copy of resolved attrs that lacks these keys. It takes a fraction of the time of `{ key, ...rest }`. */
export function without(attrs: Attrs, ...keys: string[]): Attrs {
  const rest: Attrs = {};
  for (const key in attrs)
    if (Object.prototype.hasOwnProperty.call(attrs, key) && !keys.includes(key)) put(rest, key, attrs[key]);
  return rest;
}

export function isEmpty(attrs: Attrs): boolean {
  for (const key in attrs) if (Object.prototype.hasOwnProperty.call(attrs, key)) return false;
  return true;
}

/** Moves an attr out of the way of a built-in field, to a name that `taken` does not have. */
export function displacedKey(key: string, taken: (key: string) => boolean): string {
  let name = `fields.${key}`;
  while (taken(name)) name = `fields.${name}`;
  return name;
}

export function holdsObjects(attrs: Attrs): boolean {
  for (const key in attrs) if (isObject(attrs[key]) || typeof attrs[key] === "function") return true;
  return false;
}

/** Whether `key` is one of those that are logged. */
export const isListed = (source: object, key: string): boolean =>
  Object.prototype.propertyIsEnumerable.call(source, key);

/** A property's value if it has one of its own. It runs no getter. */
export const ownValue = (source: object, key: PropertyKey): unknown =>
  Object.getOwnPropertyDescriptor(source, key)?.value;
