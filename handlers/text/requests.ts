import type { Field } from "./fields.js";

/** A key whose value ties together the records of one request or job. */
const ID_KEY = /(?:^|[._-])(?:req|request|trace|correlation|job)[._-]?id$/i;
/** Mid-tones from the 256-colour palette, which can be read on black and on white. None is red, the colour of errors. */
const ID_COLORS = [33, 166, 35, 163, 99, 136, 37, 168, 64, 137, 67];
/** What is read first in a request's record, in that order. */
const LEADING = [
  /^method$/,
  /^(url|uri|path)$/,
  /^status(_?code)?$/i,
  /^(duration|latency|elapsed|response_?time)(_?ms)?$/i,
];

export const isIdKey = (key: string): boolean => ID_KEY.test(key);

/** The colour depends only on the id, so it is the same in every process. Ids that count up take the colours in turn. */
export function inOwnColor(id: string): string {
  let hash = 0;
  for (let at = 0; at < id.length; at++) hash = (hash * 10 + id.charCodeAt(at)) % 1_000_003;
  return `\x1b[38;5;${ID_COLORS[hash % ID_COLORS.length]}m${id}\x1b[39m`;
}

/** Puts a request's method, URL, status and duration first, so that a long id cannot push them off the title line. */
export function withRequestFirst(fields: Field[]): Field[] {
  if (!fields.some((field) => field[0] === "method")) return fields;
  const leading = LEADING.map((name) => fields.find((field) => name.test(field[0])));
  if (!leading[1]) return fields;
  return [...new Set([...leading, ...fields])].filter((field) => field !== undefined);
}
