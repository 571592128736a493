import type { Attrs } from "./attrs.js";

// V8 turns an object into a slow dictionary once it has been given about sixteen keys by `object[key] = value`,
// unless it already has a hidden class for those keys. `JSON.stringify` takes four times as long on a dictionary.
// So one blank object is kept for each large shape that recurs. No result depends on it.

/** From this many keys on, call `keepShapeOf`. */
export const MANY_KEYS = 17;
/** V8 has no hidden classes for more. */
const MAX_KEYS = 128;
const MAX_SHAPES = 512;

/** Null for a shape that has been seen once. */
const blanks = new Map<number, object | null>();

/** `hash` tells the shape from others; it need not be exact. */
export function keepShapeOf(copy: Attrs, keyCount: number, hash: number): void {
  const known = blanks.get(hash);
  if (known || keyCount > MAX_KEYS) return;
  if (blanks.size >= MAX_SHAPES) blanks.clear();
  if (known === undefined) return void blanks.set(hash, null);
  const blank = {};
  for (const key of Object.keys(copy))
    Object.defineProperty(blank, key, { value: null, enumerable: true, writable: true, configurable: true });
  blanks.set(hash, blank);
}
