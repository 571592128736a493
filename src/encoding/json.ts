import { platform } from "#platform";
import type { Scope } from "../record/scope.js";
import { type Attrs, assign, isEmpty } from "../values/attrs.js";
import type { LineFormat } from "./line.js";

/** Valid in JSON as they are, but terminals obey C1 controls, and some readers break lines at U+2028 and U+2029. */
export const MISLEADING = /[\x80-\x9f\u2028\u2029]/;

const spellOut = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** How `JSON.stringify` writes half of a surrogate pair, unless the backslash is itself escaped. */
const HALF_OF_A_PAIR = /\\(?:\\|(ud[89a-f]..))/g;

/** Finishes what `JSON.stringify` has begun. Its escape for half a pair makes strict parsers refuse a whole batch. */
export function escapePastAscii(given: string): string {
  const json = given.includes("\\ud")
    ? given.replace(HALF_OF_A_PAIR, (found, half) => (half ? "\ufffd" : found))
    : given;
  // On long text it is quicker to learn that all is ASCII than to search it.
  if (json.length > 200 && platform.byteLength(json) === json.length) return json;
  return MISLEADING.test(json) ? json.replace(new RegExp(MISLEADING, "g"), spellOut) : json;
}

export const toJson = (plain: unknown): string => escapePastAscii(JSON.stringify(plain));

/** `,"a":1,"b":2`, to go after other members. */
export const membersOf = (attrs: Attrs): string => (isEmpty(attrs) ? "" : `,${toJson(attrs).slice(1, -1)}`);

/** Bound attrs are encoded once. */
function membersIn(scope: Scope): string {
  const { base, layers } = scope;
  scope.encoded ??=
    layers.length === 0 ? "" : (base ? membersIn(base) : "") + membersOf(layers.at(-1) as Attrs);
  return scope.encoded;
}

const NOT_AS_IT_IS = /[^ !#-[\]-~]/;

/** Most built-in fields are plain text, which is quicker to quote than to pass to `JSON.stringify`. */
function memberOf(start: string, value: unknown): string {
  if (value === undefined) return "";
  return typeof value === "string" && !NOT_AS_IT_IS.test(value)
    ? `${start}"${value}"`
    : start + toJson(value);
}

/** In parts, since one object would move an integer key in front of the time. */
export const formatJson: LineFormat = ({ keys, constants = {}, messageFirst }) => {
  const [time, level, logger, msg, source] = [keys.time, keys.level, keys.logger, keys.msg, keys.source].map(
    (key) => `,${toJson(key)}:`,
  ) as [string, string, string, string, string];
  const fixed = membersOf(assign({}, constants));
  return (head, scope, attrs) => {
    const opening = memberOf(time, head.time) + memberOf(level, head.level);
    const identity = fixed + memberOf(logger, head.logger);
    const message = memberOf(msg, head.msg);
    let members = membersIn(scope) + membersOf(attrs);
    for (let inner = scope; inner.outer; inner = inner.outer)
      members = membersIn(inner.outer) + (members && `,${toJson(inner.group)}:{${members.slice(1)}}`);
    return `{${opening.slice(1)}${messageFirst ? message + identity : identity + message}${memberOf(source, head.source)}${members}}\n`;
  };
};
