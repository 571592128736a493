import { TRUNCATED } from "../../support/markers.js";
import { type Attrs, put } from "../../values/attrs.js";
import { Numeral } from "../../values/stand-ins.js";

export const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const LITERALS = { t: true, f: false, n: null };
/** Deeper lines are not taken for records, which keeps every later recursion safe. */
export const MAX_DEPTH = 600;
/** More would not fit in a small heap. The rest of a line's arrays and objects is passed over. */
export const MAX_VALUES = 500_000;
/** Python and others write these, though JSON has no such words. */
const NOT_FINITE = /-?Infinity|NaN|[+-]?Inf/y;
const BAD = Symbol("not JSON");

/** A number, or its digits where a double would not print them back. */
export function toNumber(digits: string): number | Numeral {
  const value = Number(digits);
  return `${value}` === digits ? value : new Numeral(digits);
}

/** pino and Go's slog repeat keys. The last keeps the name, as everywhere; an earlier one becomes `key#1`. */
export function putKeepingBoth(target: Attrs, key: string, value: unknown): void {
  if (Object.hasOwn(target, key)) {
    // Doubling first, so that a line of one key repeated does not take quadratic time.
    let free = 1;
    while (Object.hasOwn(target, `${key}#${free}`)) free *= 2;
    for (let step = free >> 2; step > 0; step >>= 1)
      if (!Object.hasOwn(target, `${key}#${free - step}`)) free -= step;
    target[`${key}#${free}`] = target[key];
  }
  put(target, key, value);
}

/** The index of the quote that closes the string opened at `start`, or -1. */
export function closingQuote(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text.charCodeAt(before) === 0x5c) before--;
    if ((end - before) % 2) return end;
  }
  return -1;
}

/** `JSON.parse` would round long numbers and drop repeated keys. */
class Parser {
  at = 0;
  isCut = false;
  private values = 0;

  constructor(private readonly text: string) {}

  /** Skips white space, and gives the code of what follows. */
  peek(): number {
    let code = this.text.charCodeAt(this.at);
    while (code === 0x20 || code === 9 || code === 13) code = this.text.charCodeAt(++this.at);
    return code;
  }

  private takes(code: number): boolean {
    const matches = this.peek() === code;
    if (matches) this.at++;
    return matches;
  }

  value(depth: number): unknown {
    const code = this.peek();
    this.values++;
    if (code === 0x22) return this.string();
    if (depth > MAX_DEPTH) return BAD;
    if (code === 0x7b) return this.object(depth + 1);
    if (code === 0x5b) return this.array(depth + 1);
    const { text, at } = this;
    if (code < 0x61) {
      NUMBER.lastIndex = at;
      if (!NUMBER.test(text)) return this.notFinite();
      this.at = NUMBER.lastIndex;
      return toNumber(text.slice(at, this.at));
    }
    const literal = LITERALS[text[at] as "t"];
    this.at += String(literal).length;
    return literal !== undefined && text.startsWith(String(literal), at) ? literal : BAD;
  }

  private notFinite(): string | typeof BAD {
    NOT_FINITE.lastIndex = this.at;
    const [word] = NOT_FINITE.exec(this.text) ?? [];
    this.at = NOT_FINITE.lastIndex;
    return word ?? BAD;
  }

  /** Passes over the rest of an array or object if there are too many values, and tells whether it did. A record's own fields get more room. */
  private skipsRest(depth: number): boolean {
    if (this.values < MAX_VALUES + (depth === 1 ? 1000 : 0)) return false;
    this.isCut = true;
    const { text } = this;
    for (let open = 1; this.at < text.length; this.at++) {
      const code = text.charCodeAt(this.at) | 0x20;
      if (code === 0x22 && text[this.at] === '"') this.at = closingQuote(text, this.at) >>> 0;
      else if (code === 0x7b) open++;
      else if (code === 0x7d && --open === 0) break;
    }
    return true;
  }

  private string(): string | typeof BAD {
    const { text, at } = this;
    const end = closingQuote(text, at);
    if (end < 0) return BAD;
    this.at = end + 1;
    const inner = text.slice(at + 1, end);
    if (!inner.includes("\\")) return inner;
    try {
      return JSON.parse(text.slice(at, end + 1));
    } catch {
      return BAD;
    }
  }

  private object(depth: number): unknown {
    const object: Attrs = {};
    this.at++;
    if (this.takes(0x7d)) return object;
    do {
      if (this.skipsRest(depth)) {
        object[TRUNCATED] = true;
        break;
      }
      const key = this.peek() === 0x22 ? this.string() : BAD;
      const value = key !== BAD && this.takes(0x3a) ? this.value(depth) : BAD;
      if (value === BAD) return BAD;
      putKeepingBoth(object, key as string, value);
    } while (this.takes(0x2c) && this.peek() !== 0x7d);
    return this.takes(0x7d) ? object : BAD;
  }

  private array(depth: number): unknown {
    const array: unknown[] = [];
    this.at++;
    if (this.takes(0x5d)) return array;
    do {
      if (this.skipsRest(depth)) {
        array.push(TRUNCATED);
        break;
      }
      const value = this.value(depth);
      if (value === BAD) return BAD;
      array.push(value);
    } while (this.takes(0x2c));
    return this.takes(0x5d) ? array : BAD;
  }
}

/** Reads one line of JSON, keeping every digit and every key. Gives `undefined` if it is not JSON. */
export function parseJson(text: string, onCut?: () => void): unknown {
  const parser = new Parser(text);
  const value = parser.value(0);
  // A record copied out of an array has a comma behind it.
  if (parser.peek() === 0x2c && text[0] === "{") parser.at++;
  if (value === BAD || !Number.isNaN(parser.peek()) || (parser.isCut && !onCut)) return undefined;
  if (parser.isCut) onCut?.();
  return value;
}

/** Past this the engine's parser could build more than the heap holds. */
const MAX_NATIVE_LENGTH = 1 << 18;

/** By the engine's parser, which is several times as fast, but rounds numbers and keeps only the last of a repeated key. */
export function parseRoughly(text: string): Attrs | undefined {
  try {
    return text.length <= MAX_NATIVE_LENGTH && text.charCodeAt(text.length - 1) === 0x7d
      ? JSON.parse(text)
      : undefined;
  } catch {
    return undefined;
  }
}

/** As `parseRoughly`, where that has lost nothing. */
export function parseIfLossless(text: string): Attrs | undefined {
  // Text with spaces between its tokens would never print back the same.
  const fields =
    text.length < MAX_DEPTH * 2 && text[text.indexOf('":') + 2] !== " " ? parseRoughly(text) : undefined;
  return fields && JSON.stringify(fields) === text ? fields : undefined;
}
