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

export const isIdKey = (key: string): boolean => ID_KEY.test(key);

/** The colour depends only on the id, so it is the same in every process. Ids that count up take the colours in turn. */
export function paintOfId(id: string): (text: string) => string {
  let hash = 0;
  for (let at = 0; at < id.length; at++) hash = (hash * 10 + id.charCodeAt(at)) % 1_000_003;
  return (text) => `\x1b[38;5;${ID_COLORS[hash % ID_COLORS.length]}m${text}\x1b[39m`;
}

const isGroup = (key: string) => key === "req" || key === "res";

/** Takes the leading fields out of `req` and `res`, where pino-http and Fastify put them, as dotted keys. */
function opened(field: Field): Field[] {
  const [group, members] = field;
  if (!isGroup(group) || !isPlainObject(members)) return [field];
  const taken: Field[] = [];
  const rest: Field[] = [];
  for (const [name, value] of Object.entries(members)) {
    const key = `${group}.${name}`;
    if (LEADING.some((each) => each.test(key))) taken.push([key, value]);
    else rest.push([name, value]);
  }
  return taken.length && !rest.length ? taken : [...taken, [group, Object.fromEntries(rest)]];
}

/** Puts a request's method, URL, status and duration first, so that a long id cannot push them off the title line. */
export function withRequestFirst(fields: Field[], opensGroups: boolean): Field[] {
  if (!fields.some((field) => field[0] === "method" || isGroup(field[0]))) return fields;
  const all = opensGroups ? fields.flatMap(opened) : fields;
  const leading = LEADING.map((name) => all.find((field) => name.test(field[0])));
  // Fastify logs the response in a record of its own.
  if (!(leading[0] && leading[1]) && leading[2]?.[0] !== "res.statusCode") return fields;
  return [...new Set([...leading, ...all])].filter((field) => field !== undefined);
}
