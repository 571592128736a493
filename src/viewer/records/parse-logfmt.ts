import { TRUNCATED } from "../../support/markers.js";
import { type Attrs, put } from "../../values/attrs.js";
import {
  closingQuote,
  MAX_DEPTH,
  MAX_VALUES,
  NUMBER,
  parseJson,
  putKeepingBoth,
  toNumber,
} from "./parse-json.js";

export interface Pair {
  readonly key: string;
  /** Whether it is a word with no `=`. */
  readonly isFlag?: boolean;
  readonly value: string;
  readonly isQuoted: boolean;
  /** Whether it starts with an escape, as an array that we write never does. */
  readonly isEscaped?: true;
}

const KEY = /[ \t]*([^ \t="]+|"(?:[^"\\]|\\.){0,1000}")(=|(?=[ \t]|$))/y;
const BARE_VALUE = /[^ \t"]*/y;
const ONLY_A_NUMBER = new RegExp(`^${NUMBER.source}$`);
export const ALWAYS_TEXT = /(^|\.)(msg|message|stack|logger)$/;
// JSON's escapes, and those that Go's strconv.Quote adds.
const ESCAPE = /\\(?:x([\da-f]{2})|u([\da-f]{4})|U(000[\da-f]{5}|0010[\da-f]{4})|([abfnrtv"\\/]))/g;
const LETTERS: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

function unescapeQuoted(quoted: string): string {
  const inner = quoted.slice(1, -1);
  if (!inner.includes("\\")) return inner;
  const parsed = parseJson(quoted);
  if (typeof parsed === "string") return parsed;
  return inner.replace(ESCAPE, (_, byte, unit, point, letter) =>
    letter ? (LETTERS[letter] ?? letter) : String.fromCodePoint(Number.parseInt(byte ?? unit ?? point, 16)),
  );
}

/** The pairs of a line, or `undefined` if it is not logfmt. A key with no value is a flag, and true. */
export function parsePairs(line: string, onCut?: () => void): Pair[] | undefined {
  const pairs: Pair[] = [];
  let parts = 0;
  for (let at = 0; at < line.length; ) {
    KEY.lastIndex = at;
    const [, name, equals] = KEY.exec(line) ?? [];
    if (name === undefined) return line.slice(at).trim() ? undefined : pairs;
    const key = name[0] === '"' ? unescapeQuoted(name) : name;
    // Each part of a dotted key makes an object.
    parts += key.includes(".") ? key.split(".", MAX_DEPTH).length + 1 : 2;
    if (parts > MAX_VALUES) {
      onCut?.();
      return [...pairs, { key: TRUNCATED, value: "true", isQuoted: false }];
    }
    const start = KEY.lastIndex;
    const isQuoted = line[start] === '"';
    BARE_VALUE.lastIndex = start;
    BARE_VALUE.test(line);
    at = isQuoted ? closingQuote(line, start) + 1 : BARE_VALUE.lastIndex;
    if (at === 0 || (at < line.length && line[at] !== " " && line[at] !== "\t")) return undefined;
    const text = equals ? line.slice(start, at) : "true";
    const pair = { key, value: isQuoted ? unescapeQuoted(text) : text, isQuoted, isFlag: !equals };
    pairs.push(text.startsWith('"\\u005b') ? { ...pair, isEscaped: true } : pair);
  }
  return pairs;
}

/** logfmt has no types, so a value gets the one that would have been written this way. */
export function typedValue(value: string, isQuoted: boolean): unknown {
  if (value[0] === "[" && !value.startsWith("[ ")) return parseJson(value) ?? value;
  if (isQuoted) return value;
  // `1.10` and `7e45678` are more likely a version and a commit, and no logger would write a number so.
  if (ONLY_A_NUMBER.test(value))
    return /^-?\d+$/.test(value) || `${Number(value)}` === value ? toNumber(value) : value;
  return /^(true|false|null|\{\})$/.test(value) ? parseJson(value) : value;
}

const typed = ({ key, value, isQuoted, isEscaped }: Pair): unknown =>
  isEscaped || ALWAYS_TEXT.test(key) ? value : typedValue(value, isQuoted);

/** Dotted keys become nested objects, except under a key that has a value itself. */
export function fieldsOfPairs(pairs: Pair[]): Attrs {
  const fields: Attrs = {};
  let keys: Set<string> | undefined;
  for (const pair of pairs) {
    const path = pair.key.includes(".") ? pair.key.split(".", MAX_DEPTH + 1) : [];
    let target = fields;
    let key = pair.key;
    if (path.length <= MAX_DEPTH && !path.includes("")) {
      for (const name of path.slice(0, -1)) {
        keys ??= new Set(pairs.map((each) => each.key));
        const rest = key.slice(name.length + 1);
        if (name.includes("#") || keys.has(pair.key.slice(0, -rest.length - 1))) break;
        if (!Object.hasOwn(target, name)) put(target, name, {});
        target = target[name] as Attrs;
        key = rest;
      }
    }
    putKeepingBoth(target, key, typed(pair));
  }
  return fields;
}

export function parseLogfmt(line: string): Attrs | undefined {
  const pairs = parsePairs(line);
  return pairs && fieldsOfPairs(pairs);
}
