import { isContainer } from "../../values/stand-ins.js";
import { type Condition, someValueOf, textOf, valuesOf } from "../query/condition.js";
import { abridged, Tally } from "../query/tally.js";
import { ALL_ROLES, type ReadRecord } from "../records/record.js";
import { roleOf } from "../records/roles.js";
import type { Evidence } from "./sample.js";
import { mostSimilar } from "./similar.js";

const MAX_LISTED = 5;
const MAX_FIELDS_LISTED = 12;
const MAX_QUOTED = 60;
const MAX_PATH = 100;
const MAX_TYPED_WORDS = 12;
const WORD = /[A-Za-z\xc0-\u052f]{3,40}/g;

/** A value from the log, short enough for a notice. */
export const quoted = (text: string): string =>
  `"${text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text}"`;

const bareOrQuoted = (text: string) => (/^[^\s,"]{1,60}$/.test(text) ? text : quoted(text));

const didYouMean = (name: string | undefined) => name && `did you mean ${quoted(name)}?`;

/** The commonest values of a field, and one that is like `typed`. */
export function commonestValues(records: ReadRecord[], key: string, typed = ""): string | undefined {
  const tally = new Tally();
  for (const record of records) for (const value of valuesOf(record, key)) tally.add(abridged(value));
  const rows = tally.commonest(Infinity);
  if (!rows.length) return undefined;
  const listed = rows
    .slice(0, MAX_LISTED)
    .map(([value, count]) => `${bareOrQuoted(value)} (${count.toLocaleString("en")})`);
  const list = `${key} is ${rows.length > MAX_LISTED ? "most often " : ""}${listed.join(", ")}`;
  // One digit away from a number is simply another number.
  const mayBeMistyped = /\p{L}/u.test(typed);
  const names = rows.map(([value]) => value);
  const guess = mayBeMistyped && didYouMean(mostSimilar(typed, names));
  return guess ? `${list}; ${guess}` : list;
}

export const closestIs = (key: string, value: unknown): string =>
  `the closest ${key} is ${bareOrQuoted(textOf(value))}`;

/** For `>` and its like, the value that missed by least, which a sample would likely lack. For any other condition, the commonest. */
export function closestValues({ records, isWhole }: Evidence, condition: Condition): string | undefined {
  const { key, measure, comparison } = condition;
  if (!measure) return commonestValues(records, key, comparison.operator === "=" ? comparison.wanted : "");
  if (!isWhole) return undefined;
  let closest: unknown;
  let least = Infinity;
  for (const record of records)
    someValueOf(record, key, (value) => {
      const distance = Math.abs(measure(value) ?? Infinity);
      if (distance < least) [closest, least] = [value, distance];
      return false;
    });
  return least < Infinity ? closestIs(key, closest) : undefined;
}

function addPaths(tally: Tally, value: unknown, parent: string): void {
  if (!isContainer(value)) return;
  for (const [key, member] of Object.entries(value)) {
    const path = Array.isArray(value) ? parent : parent ? `${parent}.${key}` : key;
    if (path.length > MAX_PATH) continue;
    if (path !== parent) tally.add(path);
    addPaths(tally, member, path);
  }
}

/** A field whose name is like `typed`, or else the commonest fields. */
export function closestField(records: ReadRecord[], typed: string): string | undefined {
  const role = roleOf(typed)?.role;
  const roles = ALL_ROLES.filter((each) => records.some((record) => record[each] !== undefined));
  const tally = new Tally();
  for (const record of records)
    for (let at: ReadRecord | undefined = record; at; at = at.wrapper) addPaths(tally, at.fields, "");
  const names = tally.commonest(Infinity).map(([name]) => name);
  // `status` is a level's name only as a last resort, and must not lead there.
  const synonym = roleOf(typed)?.rank === 0 ? roles.find((each) => each === role) : undefined;
  const guess = didYouMean(mostSimilar(typed, [...names, ...roles]) ?? synonym);
  if (guess || !names.length) return guess;
  const listed = names.slice(0, MAX_FIELDS_LISTED).map(bareOrQuoted).join(", ");
  return `the ${names.length > MAX_FIELDS_LISTED ? "commonest " : ""}fields are ${listed}`;
}

/** Text that the lines do hold: `typed` in another case, or with its words corrected. */
export function closestText(lines: string[], typed: string): string | undefined {
  const all = lines.join("\n");
  const lowered = all.toLowerCase();
  const holds = (text: string) => lowered.includes(text.toLowerCase());
  if (all.includes(typed) || (typed.match(WORD)?.length ?? 0) > MAX_TYPED_WORDS) return undefined;
  if (holds(typed)) return "it is there in another case, so add -i";
  const words = new Set(all.match(WORD));
  const corrected = typed.replace(WORD, (word) => (holds(word) ? word : (mostSimilar(word, words) ?? word)));
  return holds(corrected) ? didYouMean(corrected) : undefined;
}
