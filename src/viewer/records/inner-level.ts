import { isObject } from "../../support/checks.js";
import { isLoggedError } from "../../values/error-shape.js";
import { readLevel } from "./levels.js";
import type { ReadRecord } from "./record.js";
import { HOLDS_FIELDS, LAST_RESORT, roleOf } from "./roles.js";

/** A level that lies one object down. */
export interface InnerLevel {
  readonly path: string;
  /** Whether that object seems to be a record of its own, and not data such as an alert or a setting. */
  readonly isOfRecord: boolean;
}

const namesLevel = (key: string) =>
  (roleOf(key)?.role === "level" && roleOf(key)?.rank === 0) || /severity$/i.test(key);

function namesMessageOrTime(key: string): boolean {
  const { role, rank = LAST_RESORT } = roleOf(key) ?? {};
  return (role === "msg" || role === "time") && rank === 0;
}

/** Finds a level of at least `threshold` in one of the record's objects. */
export function innerLevelOf({ fields }: ReadRecord, threshold: number): InnerLevel | undefined {
  let found: InnerLevel | undefined;
  for (const key in fields) {
    const held = fields[key];
    if (!isObject(held)) continue;
    let hasParts: boolean | undefined;
    for (const name in held) {
      const level = namesLevel(name) ? readLevel(held[name]) : undefined;
      if (!level?.isPlaced || level.value < threshold) continue;
      hasParts ??= !isLoggedError(held) && Object.keys(held).some(namesMessageOrTime);
      // Beside no message or time, a number is more likely a game's level or a battery's, and a letter a grade.
      if (!hasParts && !/[a-z]{3}/i.test(`${held[name]}`)) continue;
      found = { path: `${key}.${name}`, isOfRecord: hasParts || HOLDS_FIELDS.test(key) };
      if (found.isOfRecord) return found;
    }
  }
  return found;
}
