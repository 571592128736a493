import { platform } from "#platform";
import { charCodeAt } from "../support/char-code.js";
import { SHAPE_TELLTALES } from "./secret-shapes.js";

// Nearly all text holds no secret, and must be passed at the speed of copying it. So text is searched only
// if it has an `@`, or three characters in a row that a secret's name or shape has. This file is byte-level code.

/** One for each family of names in secret-names.ts, and for each word and command in secret-pairs.ts. */
const NAME_TELLTALES =
  'pas|pwd|pw=|pw:|ecr|tok|key|uth|oki|nti|eds|ssi|t.s|jwt|otp|cvv|cvc|mne|hra|sig|ier|es=|de=|de:|e":|de\\|in=|in:|n":|in\\|rer|sic|ied|_as| -p| -a| -u|--u|.."|..\\';

/**
 * For each pair of characters in lower case, a bit for each third that completes a telltale. The third is known by
 * its low five bits alone, and all loggers share the table, either of which at worst gets harmless text searched.
 * As a constant it needs no check of its bounds.
 */
const table = new Int32Array(0x8000);
let hasBuiltIns = false;

function add(trigram: string): void {
  const pair = trigram.charCodeAt(0) | (trigram.charCodeAt(1) << 8) | 0x2020;
  table[pair] = (table[pair] as number) | (1 << trigram.charCodeAt(2));
}

/** Makes scans look for a user's own keys too. False if one has no three plain characters to be known by. */
export function watchFor(names: string[]): boolean {
  if (!hasBuiltIns) `${NAME_TELLTALES}|${SHAPE_TELLTALES}`.split("|").forEach(add);
  hasBuiltIns = true;
  if (!names.every((name) => /^[a-z\d]{3}/.test(name))) return false;
  // A name may be spelt with a separator anywhere.
  for (const [a, b, c] of names)
    [`${a}${b}${c}`, `${a}_${b}`, `${a}-${b}`, `${a}${b}_`, `${a}${b}-`].forEach(add);
  return true;
}

/** What a scan found: a trigram, an `@`, both, or with 0 neither. */
export const TRIGRAM = 1;
export const AT_SIGN = 2;

/** Bit 0 tells whether a telltale ends in these four bytes, which follow those of `earlier`. It has no branch. */
export function trigramsIn(earlier: number, bytes: number): number {
  const before = earlier | 0x20202020;
  const word = bytes | 0x20202020;
  // A shift takes only the low five bits of its count, which is the third character.
  return (
    ((table[(before >> 16) & 0x7f7f] as number) >> word) |
    ((table[((before >>> 24) | (word << 8)) & 0x7f7f] as number) >> (word >> 8)) |
    ((table[word & 0x7f7f] as number) >> (word >> 16)) |
    ((table[(word >> 8) & 0x7f7f] as number) >> (word >> 24))
  );
}

/** Sets the top bit of a byte that is an `@`, where the subtraction borrows. */
export const atSignsIn = (bytes: number): number => ((bytes ^ 0x40404040) - 0x01010101) & ~bytes;

export const findings = (trigrams: number, atSigns: number): number =>
  (trigrams & TRIGRAM) | (atSigns & 0x80808080 ? AT_SIGN : 0);

/** Scans UTF-8 four bytes at a time. It may see three bytes past the end. */
export function scanBytes(view: DataView, start: number, end: number): number {
  let trigrams = 0;
  let atSigns = 0;
  let earlier = 0;
  for (let at = start; at < end; at = (at + 4) | 0) {
    const word = view.getInt32(at, true);
    trigrams |= trigramsIn(earlier, word);
    atSigns |= atSignsIn(word);
    earlier = word;
  }
  return findings(trigrams, atSigns);
}

/** Between these lengths a native copy and a scan of its bytes beat reading the string. */
const [LONG, TOO_LONG] = [24, 4096];
let scratch: { bytes: Uint8Array; view: DataView } | undefined;

export function scanText(text: string): number {
  const count = text.length | 0;
  if (count > LONG && count < TOO_LONG) {
    if (scratch === undefined) {
      const bytes = platform.allocate(TOO_LONG * 3 + 4);
      scratch = { bytes, view: new DataView(bytes.buffer, bytes.byteOffset) };
    }
    const end = platform.encode(text, scratch.bytes, 0);
    scratch.view.setInt32(end, 0);
    return scanBytes(scratch.view, 0, end);
  }
  let found = 0;
  let pair = 0;
  for (let i = 0; i < count; i++) {
    const code = charCodeAt.call(text, i);
    found |= (((table[pair] as number) >> code) & TRIGRAM) | (code === 0x40 ? AT_SIGN : 0);
    pair = (pair >> 8) | (((code & 0x7f) | 0x20) << 8);
  }
  return found;
}
