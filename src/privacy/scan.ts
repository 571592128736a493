import { writeUtf8 } from "../platform/utf8.js";

// Looks for many trigrams (three characters in a row) at once, several times as fast as a regular expression.
//
// Text is read two characters at a time. A trigram `abc` lies across two such pairs, as `ab c?` or as `?a bc`, and
// each way has a bit. `opens` has that bit for the first pair and `closes` for the second, so the bits that
// neighbouring pairs have in common are what was found. The trigrams of one group share their bits and so also
// match each other's halves, which costs time but misses nothing. Five characters `abcde` fill both pairs either way,
// as `ab cd` or as `bc de`, so a group of those matches far less by chance.

/** The characters that may stand in each of three places, or of five. */
export type Trigram = readonly [
  first: string,
  second: string,
  third: string,
  fourth?: string,
  fifth?: string,
];

export const ANY = /* @__PURE__ */ String.fromCharCode(...Array(128).keys());

/** Single characters that a scan notices too. Each has one bit, below those of the groups. */
export const NEEDS_ESCAPE = 1;
export const AT_SIGN = 2;
export const EQUALS_OR_LIKE = 4;
const MARKS = [`${ANY.slice(0, 32)}"\\`, "@", "=>%"];

/** The bits that `count` groups from `first` on set in a scan's result. There can be fourteen groups. */
export const groupBits = (first: number, count = 1): number =>
  ((1 << (count * 2)) - 1) << (MARKS.length + first * 2);

/** A text is scanned as if spaces came before it and tildes after it. */
const BEFORE = 0x2020;
const AFTER = 0x7e;
/** From this length, a native copy and a scan of its bytes beat reading the string. */
const NATIVE_FROM = 40;

// A pair is `first | second << 8`. ASCII fills half of each row, so the two tables interleave in one block.
const CLOSES = 0x80;
const table = /* @__PURE__ */ new Int32Array(0x8080);

// Once a call site has seen five kinds of string, `text.charCodeAt(i)` looks the method up each time.
const charCodeAt = String.prototype.charCodeAt;

/** Sets what every later scan looks for. */
export function scanFor(groups: readonly (readonly Trigram[])[]): void {
  const add = (target: Int32Array, offset: number, firsts: string, seconds: string, bit: number) => {
    for (let i = 0; i < firsts.length; i++) {
      for (let j = 0; j < seconds.length; j++) {
        const pair = offset + (firsts.charCodeAt(i) | (seconds.charCodeAt(j) << 8));
        target[pair] = (target[pair] as number) | bit;
      }
    }
  };
  const eachTrigram = (action: (trigram: Trigram, even: number, odd: number) => void) => {
    for (const [group, trigrams] of groups.entries()) {
      const even = 1 << (MARKS.length + group * 2);
      for (const trigram of trigrams) action(trigram, even, even << 1);
    }
  };
  // The halves with one character are the same in a whole row or column, which is quicker to fill natively.
  const [leading, trailing] = [new Int32Array(128).fill((1 << MARKS.length) - 1), new Int32Array(128)];
  eachTrigram(([first, , third, fourth], even, odd) => {
    if (fourth) return;
    add(leading, 0, first, "\0", odd);
    add(trailing, 0, third, "\0", even);
  });
  leading.forEach((bits, code) => {
    table.fill(bits, code << 8, (code << 8) + 128).set(trailing, (code << 8) + CLOSES);
  });
  eachTrigram(([first, second, third, fourth, fifth], even, odd) => {
    add(table, 0, first, second, even);
    add(table, fourth ? 0 : CLOSES, second, third, odd);
    if (!fourth || !fifth) return;
    add(table, CLOSES, third, fourth, even);
    add(table, CLOSES, fourth, fifth, odd);
  });
  for (const [index, characters] of MARKS.entries()) {
    add(table, CLOSES, characters, ANY, 1 << index);
    add(table, CLOSES, ANY, characters, 1 << index);
  }
}

/** Memory that text is scanned in. */
export interface ScanTarget {
  readonly bytes: Buffer;
  readonly view: DataView;
}

/** Scans UTF-8, and writes over the eight bytes after it. A byte past ASCII counts as the one 128 below it. */
function scanBytes(view: DataView, start: number, end: number): number {
  view.setInt32(end, AFTER * 0x1010101);
  view.setInt32(end + 4, AFTER * 0x1010101);
  let found = 0;
  let open = table[BEFORE] as number;
  for (let at = start; at < end; at = (at + 8) | 0) {
    const low = view.getInt32(at, true);
    const high = view.getInt32((at + 4) | 0, true);
    const a = low & 0x7f7f;
    const b = (low >> 16) & 0x7f7f;
    const c = high & 0x7f7f;
    const d = (high >> 16) & 0x7f7f;
    found |=
      (open & (table[a + CLOSES] as number)) |
      ((table[a] as number) & (table[b + CLOSES] as number)) |
      ((table[b] as number) & (table[c + CLOSES] as number)) |
      ((table[c] as number) & (table[d + CLOSES] as number));
    open = table[d] as number;
  }
  return found;
}

/**
 * Copies text to `start`, where there is room for three bytes a character and eight more, and returns the bits of
 * what it holds. Without `NEEDS_ESCAPE` the copy is plain ASCII, a byte for each character.
 */
export function copyScanning(target: ScanTarget, start: number, text: string): number {
  const count = text.length | 0;
  const { view } = target;
  if (count < NATIVE_FROM) {
    let found = 0;
    let open = table[BEFORE] as number;
    let all = 0;
    for (let i = 0; i < count && all < 0x80; i += 2) {
      const a = charCodeAt.call(text, i);
      const b = i + 1 < count ? charCodeAt.call(text, i + 1) : AFTER;
      const pair = (a | (b << 8)) & 0x7f7f;
      view.setUint16((start + i) | 0, pair, true);
      found |= open & (table[pair + CLOSES] as number);
      open = table[pair] as number;
      all |= a | b;
    }
    if (all < 0x80) return found;
  }
  const size = writeUtf8(text, target.bytes, start);
  return scanBytes(view, start, start + size) | (size === count ? 0 : NEEDS_ESCAPE);
}

const PIECE = 4096;
const LONGEST_TELLTALE = 5;
let scratch: ScanTarget | undefined;

/** The bits of the marks and of the groups that have a trigram in `text`. */
export function scan(text: string): number {
  if (scratch === undefined) {
    const bytes = Buffer.allocUnsafeSlow(PIECE * 3 + 8);
    scratch = { bytes, view: new DataView(bytes.buffer, bytes.byteOffset) };
  }
  if (text.length <= PIECE) return copyScanning(scratch, 0, text);
  let found = 0;
  // The pieces overlap, so that no telltale is cut.
  for (let at = 0; at < text.length; at += PIECE - (LONGEST_TELLTALE - 1))
    found |= copyScanning(scratch, 0, text.slice(at, at + PIECE));
  return found;
}
