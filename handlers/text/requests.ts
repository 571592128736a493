import { memoize } from "../../src/support/memo.js";
import { type Attrs, isEmpty, put } from "../../src/values/attrs.js";
import { type Field, isPlainObject } from "./fields.js";

/** A key whose value ties together the records of one request or job. */
const ID_KEY = /(?:^|[._-])(?:req|request|trace|correlation|job)[._-]?id$/i;
/** Mid-tones from the 256-colour palette, which can be read on black and on white. None is red, the colour of errors. */
const ID_COLORS = [33, 166, 35, 163, 99, 136, 37, 168, 64, 137, 67];
/** What is read first in a request's record, in that order. */
const LEADING = [
  /^(req\.)?method$/,
  /^(req\.)?(url|uri|path)$/,
  /^(res\.)?status(_?code)?$/i,
  /^(duration|latency|elapsed|response_?time)(_?ms)?$/i,
];
/** Where pino-http and Fastify put them. */
const LEADING_IN_GROUP = new Map([
  ["req", /^(method|url|uri|path)$/],
  ["res", /^status(_?code)?$/i],
]);

const rankOf = memoize((key) => LEADING.findIndex((name) => name.test(key)));

export const isIdKey = (key: string): boolean => ID_KEY.test(key);

/** The colour depends only on the id, so it is the same in every process. Ids that count up take the colours in turn. */
export function paintOfId(id: string): (text: string) => string {
  let hash = 0;
  for (let at = 0; at < id.length; at++) hash = (hash * 10 + id.charCodeAt(at)) % 1_000_003;
  return (text) => `\x1b[38;5;${ID_COLORS[hash % ID_COLORS.length]}m${text}\x1b[39m`;
}

/** Takes the leading fields out of their group, as dotted keys. */
function opened(field: Field): Field[] {
  const [group, members] = field;
  const names = LEADING_IN_GROUP.get(group);
  if (!names || !isPlainObject(members)) return [field];
  const taken: Field[] = [];
  const rest: Attrs = {};
  for (const name of Object.keys(members)) {
    if (names.test(name)) taken.push([`${group}.${name}`, members[name]]);
    else put(rest, name, members[name]);
  }
  return taken.length && isEmpty(rest) ? taken : [...taken, [group, rest]];
}

/** Puts a request's method, URL, status and duration first, so that a long id cannot push them off the title line. */
export function withRequestFirst(fields: Field[], opensGroups: boolean): Field[] {
  if (!fields.some((field) => field[0] === "method" || LEADING_IN_GROUP.has(field[0]))) return fields;
  const all = opensGroups ? fields.flatMap(opened) : fields;
  const leading: (Field | undefined)[] = LEADING.map(() => undefined);
  const others: Field[] = [];
  for (const field of all) {
    const rank = rankOf(field[0]);
    if (rank < 0 || leading[rank]) others.push(field);
    else leading[rank] = field;
  }
  // Fastify logs the response in a record of its own.
  if (!(leading[0] && leading[1]) && leading[2]?.[0] !== "res.statusCode") return fields;
  return leading.concat(others).filter((field) => field !== undefined);
}
