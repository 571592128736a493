import { isObject } from "../../support/checks.js";
import { CIRCULAR, REDACTED, TRUNCATED } from "../../support/markers.js";
import { type Attrs, UNREADABLE_KEY } from "../../values/attrs.js";
import { isLazy } from "../../values/wrappers.js";
import { applyHooks, convert, MAX_SIZE, noAttrs, orThrown, read } from "./convert.js";
import { type Hides, isAlwaysSecret, isLikelySecret, maskUrls } from "./secrets.js";

const MAX_DEPTH = 32;
/** What any value is taken to cost, so that the limit on size bounds the work too. */
const LEAST_SIZE = 4;

/**
 * Turns a caller's attrs into plain, redacted, bounded data that shares nothing with them. With no `hides` they are
 * being bound: the user's rules may not be known yet, and each `lazy` waits for a record.
 */
export function resolve(attrs: Attrs, hides?: Hides): Attrs {
  let room = MAX_SIZE;

  /** Masked first, so that the cut cannot hide half a secret from the search. */
  function text(given: string): string {
    const masked = maskUrls(given, hides);
    // Half of the room at most, so that what follows is kept too.
    const most = Math.max(room / 2, TRUNCATED.length);
    const kept = masked.length > most ? masked.slice(0, most) + TRUNCATED : masked;
    room -= kept.length;
    return kept;
  }

  /** `ancestors` has two for each level: the value as it was given, and what its hooks gave. */
  function member(source: object, key: string, prefix: string, ancestors: unknown[]): unknown {
    const given = read(source, key);
    const path = prefix + key;
    room -= LEAST_SIZE;
    if (given === undefined || (!hides && isLazy(given))) return given;
    if (isAlwaysSecret(key) || hides?.(key, path)) return REDACTED;
    const copy = orThrown(() => {
      const hooked = applyHooks(given);
      const plain = ancestors.includes(given) || ancestors.includes(hooked) ? CIRCULAR : convert(hooked);
      if (isLikelySecret(key, plain)) return REDACTED;
      if (!isObject(plain)) return plain;
      if (ancestors.length > MAX_DEPTH * 2) return TRUNCATED;
      return members(plain, `${path}.`, [...ancestors, given, hooked]);
    });
    return typeof copy === "string" ? text(copy) : copy;
  }

  function members(source: Attrs, prefix: string, ancestors: unknown[]): unknown {
    if (Array.isArray(source)) {
      const items: unknown[] = [];
      for (let at = 0; at < source.length; at++) {
        if (room < 0) return [...items, TRUNCATED];
        items.push(member(source, `${at}`, prefix, ancestors) ?? null);
      }
      return items;
    }
    const fields = noAttrs();
    let repeats = 1;
    for (const key of Object.keys(source)) {
      if (room < 0) return { ...fields, [TRUNCATED]: true };
      const name = text(key);
      const value = member(source, key, prefix, ancestors);
      // URLs that were keys may come out alike.
      if (value !== undefined) fields[name in fields ? `${name}#${++repeats}` : name] = value;
    }
    return fields;
  }

  const copy = orThrown(() => members(attrs, "", [attrs]) as Attrs);
  return typeof copy === "string" ? { [UNREADABLE_KEY]: text(copy) } : copy;
}
