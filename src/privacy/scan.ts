import { platform } from "#platform";
import { processWide } from "../platform/process-wide.js";
import { charCodeAt } from "../support/char-code.js";
import { MARKS, NOT_PLAIN } from "../support/marks.js";

// Finds marks and trigrams (three characters in a row) two characters at a time, with no branch.
// This file is byte-level code.
//
// A trigram `abc` lies across two pairs, as `ab c?` or as `?a bc`, and each way has a bit. `opens` has that bit
// for the first pair and `closes` for the second, so the bits that neighbouring pairs have in common are what
// was found. Trigrams that share their bits also match each other's halves, which costs time but misses nothing.

/** The characters that may stand in each of three places. */
export type Trigram = readonly [first: string, second: string, third: string];

/** The bits below this one are the marks. */
const FIRST_GROUP_BIT = 8;

export const ASCII = /* @__PURE__ */ String.fromCharCode(...Array(128).keys());
/** Pads a text to a whole word. It is no mark, and in no trigram but as any character. */
const PAD = 0x7e;
const PADDING = 0x7e7e7e7e;
/** A text is scanned as if spaces came before it. */
const START = 0x2020;

/** ASCII fills half of each row, so the two share one block. Apart, they would evict each other from the CPU's cache. */
function newTables(): [Int32Array, Int32Array] {
  const block = new Int32Array(0x8080);
  return [block.subarray(0, 0x8000), block.subarray(0x80)];
}

processWide.scanTables ??= newTables();
// As constants these need no check of their shape or length.
const opens = processWide.scanTables[0];
const closes = processWide.scanTables[1];

/** The bits of `count` groups in a row, of which there are twelve. */
export const groupBits = (first: number, count = 1): number =>
  ((1 << (count * 2)) - 1) << (FIRST_GROUP_BIT + first * 2);

function addBits(table: Int32Array, firsts: string, seconds: string, bits: number): void {
  for (let i = 0; i < firsts.length; i++) {
    for (let j = 0; j < seconds.length; j++) {
      const pair = firsts.charCodeAt(i) | (seconds.charCodeAt(j) << 8);
      table[pair] = (table[pair] as number) | bits;
    }
  }
}

/** Sets what every later scan looks for. */
export function scanFor(groups: readonly (readonly Trigram[])[]): void {
  const eachTrigram = (action: (trigram: Trigram, even: number, odd: number) => void) =>
    groups.forEach((trigrams, group) => {
      const even = 1 << (FIRST_GROUP_BIT + group * 2);
      for (const trigram of trigrams) action(trigram, even, even << 1);
    });
  // The halves with one character are the same in a whole row or column, which is filled natively.
  const leading = new Int32Array(128).fill((1 << FIRST_GROUP_BIT) - 1);
  const trailing = Int32Array.from(MARKS.subarray(0, 128));
  eachTrigram(([first, , third], even, odd) => {
    addBits(leading, first, "\0", odd);
    addBits(trailing, third, "\0", even);
  });
  const marked = (marks: number) => trailing.map((bits) => bits | marks);
  const ofControls = marked(NOT_PLAIN);
  leading.forEach((bits, code) => {
    const marks = MARKS[code] as number;
    opens.fill(bits, code << 8, (code << 8) + 128);
    closes.set(marks === 0 ? trailing : marks === NOT_PLAIN ? ofControls : marked(marks), code << 8);
  });
  eachTrigram(([first, second, third], even, odd) => {
    addBits(opens, first, second, even);
    addBits(closes, second, third, odd);
  });
}

/** Scans UTF-8, and writes over the eight bytes after it. A byte past ASCII counts as the one 128 below it. */
function scanBytes(view: DataView, start: number, end: number): number {
  view.setInt32(end, PADDING);
  view.setInt32(end + 4, PADDING);
  let found = 0;
  let open = opens[START] as number;
  for (let at = start; at < end; at = (at + 8) | 0) {
    const low = view.getInt32(at, true);
    const high = view.getInt32((at + 4) | 0, true);
    const a = low & 0x7f7f;
    const b = (low >> 16) & 0x7f7f;
    const c = high & 0x7f7f;
    const d = (high >> 16) & 0x7f7f;
    found |=
      (open & (closes[a] as number)) |
      ((opens[a] as number) & (closes[b] as number)) |
      ((opens[b] as number) & (closes[c] as number)) |
      ((opens[c] as number) & (closes[d] as number));
    open = opens[d] as number;
  }
  return found;
}

/** From this length a native copy and a scan of its bytes beat reading the string. */
const NATIVE_FROM = 26;

/**
 * Writes text as UTF-8 at `start`, where there is room for three bytes a character and eight more.
 * Returns what it found there, and leaves the end in `target.length`.
 */
export function copyScanning(target: ScanTarget, start: number, text: string): number {
  const count = text.length | 0;
  const { view } = target;
  if (count < NATIVE_FROM) {
    let found = 0;
    let open = opens[START] as number;
    let all = 0;
    for (let i = 0; i < count; i += 2) {
      const a = charCodeAt.call(text, i);
      const b = i + 1 < count ? charCodeAt.call(text, i + 1) : PAD;
      const pair = (a | (b << 8)) & 0x7f7f;
      view.setUint16((start + i) | 0, pair, true);
      found |= open & (closes[pair] as number);
      open = opens[pair] as number;
      all |= a | b;
    }
    target.length = start + count;
    if (all < 0x80) return found;
  }
  const size = platform.encode(text, target.bytes, start);
  target.length = start + size;
  return scanBytes(view, start, start + size) | (size === count ? 0 : NOT_PLAIN);
}

export interface ScanTarget {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  length: number;
}

const PIECE = 4096;
let scratch: ScanTarget | undefined;

/** The marks and trigrams of any text. */
export function scanText(text: string): number {
  if (scratch === undefined) {
    const bytes = platform.allocate(PIECE * 3 + 8);
    scratch = { bytes, view: new DataView(bytes.buffer, bytes.byteOffset), length: 0 };
  }
  if (text.length <= PIECE) return copyScanning(scratch, 0, text);
  let found = 0;
  // The pieces overlap, so that no trigram is cut.
  for (let at = 0; at < text.length; at += PIECE - 2)
    found |= copyScanning(scratch, 0, text.slice(at, at + PIECE));
  return found;
}
