import { platform } from "#platform";
import { copyScanning } from "../../privacy/scan.js";
import { charCodeAt } from "../../support/char-code.js";
import { hasWholePairs } from "../../support/escape.js";
import { EQUALS, NOT_PLAIN, SPACE } from "../../support/marks.js";
import type { Trace } from "../../values/encoder.js";
import type { ByteBuffer } from "./byte-buffer.js";
import { writeMarked } from "./marked.js";

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
/** From this length a native copy and a scan by words beat reading the string by characters. */
const LONG = 36;

/** For each ASCII character: 0 if it stands for itself, else the letter after its backslash. */
const ESCAPES = new Uint8Array(128).fill(0x75, 0, 0x20);
for (const pair of ['""', "\\\\", "\bb", "\ff", "\nn", "\rr", "\tt"]) {
  ESCAPES[pair.charCodeAt(0)] = pair.charCodeAt(1);
}

function writeEscape(view: DataView, at: number, code: number): number {
  const letter = code < 0x80 ? (ESCAPES[code] as number) : 0x75;
  view.setUint16(at, (BACKSLASH << 8) | letter);
  if (letter !== 0x75) return at + 2;
  for (let digit = 0; digit < 4; digit++) {
    view.setUint8(at + 2 + digit, charCodeAt.call("0123456789abcdef", (code >> (12 - digit * 4)) & 15));
  }
  return at + 6;
}

function writeCharacters(view: DataView, start: number, text: string, from: number, count: number): number {
  let at = start;
  for (let i = from; i < count; i++) {
    const code = charCodeAt.call(text, i);
    if (code < 0x80) {
      if (isPlainAscii(code)) view.setUint8(at++, code);
      else at = writeEscape(view, at, code);
    } else if (code < 0xa0 || code >> 1 === 0x2028 >> 1) {
      // Valid in JSON as they are, but terminals obey C1 controls, and some readers break lines at U+2028/9.
      at = writeEscape(view, at, code);
    } else if (code < 0x800) {
      view.setUint16(at, 0xc080 | ((code >> 6) << 8) | (code & 63));
      at += 2;
    } else if (code < 0xd800 || code > 0xdfff) {
      view.setInt32(at, 0xe0808000 | ((code >> 12) << 24) | ((code & 0xfc0) << 10) | ((code & 63) << 8));
      at += 3;
    } else if (code < 0xdc00 && i + 1 < count && charCodeAt.call(text, i + 1) >> 10 === 0xdc00 >> 10) {
      const point = 0x10000 + ((code & 0x3ff) << 10) + (charCodeAt.call(text, ++i) & 0x3ff);
      const high = ((point >> 18) << 24) | ((point & 0x3f000) << 4);
      view.setInt32(at, 0xf0808080 | high | ((point & 0xfc0) << 2) | (point & 63));
      at += 4;
    } else {
      // UTF-8 has no bytes for half a pair.
      at = writeEscape(view, at, code);
    }
  }
  return at;
}

/**
 * Sets the top bit of the first of four bytes that is ASCII and needs escaping, and maybe of later ones.
 * The first subtraction borrows at a control or a quote (flipped to lie next to them), the second at a backslash.
 */
const flagEscapes = (word: number): number =>
  (((word ^ 0x02020202) - 0x21212121) | ((word ^ 0x5c5c5c5c) - 0x01010101)) & ~word & 0x80808080;

/** Escapes the ASCII in the UTF-8 from `start` on, which came from `count` characters. */
function escapeInPlace(out: ByteBuffer, start: number, count: number): void {
  let at = start;
  let end = out.length;
  let { view } = out;
  // Harmless words after the text let the loops run past its end.
  view.setInt32(end, 0x61616161);
  view.setInt32(end + 4, 0x61616161);
  while (at < end && !(flagEscapes(view.getInt32(at, true)) | flagEscapes(view.getInt32((at + 4) | 0, true))))
    at = (at + 8) | 0;
  if (at >= end) return;

  // Move the rest out of the way, and copy it back with escapes.
  const gap = count * 5 + 4;
  out.reserve(gap);
  view = out.view;
  out.bytes.copyWithin(at + gap, at, end);
  let from = at + gap;
  end += gap;
  view.setInt32(end, 0x61616161);
  while (from < end) {
    const word = view.getInt32(from, true);
    const flags = flagEscapes(word);
    view.setInt32(at, word, true);
    if (flags === 0) {
      at = (at + 4) | 0;
      from = (from + 4) | 0;
    } else {
      const clean = (31 - Math.clz32(flags & -flags)) >> 3;
      at = writeEscape(view, at + clean, (word >> (clean * 8)) & 0x7f);
      from += clean + 1;
    }
  }
  out.length = at - (from - end);
}

const escapesPastAscii = (text: string): boolean =>
  /[\x80-\x9f\u2028\u2029]/.test(text) || !hasWholePairs(text);

/** Turns `text`, which has been copied as it is to `start`, into the inside of a JSON string. */
function escapeCopy(out: ByteBuffer, start: number, text: string): void {
  const count = text.length | 0;
  if (out.length - start === count || !escapesPastAscii(text)) return escapeInPlace(out, start, count);
  out.reserve(count * 5);
  out.length = writeCharacters(out.view, start, text, 0, count);
}

const isPlainAscii = (code: number): boolean => code >= 0x20 && code < 0x80 && code !== 0x22 && code !== 0x5c;

/** Copies text four characters at a time while none needs care, and returns how many it copied. */
function copyPlain(view: DataView, start: number, text: string, count: number): number {
  if (count < 4) {
    let i = 0;
    for (; i < count && isPlainAscii(charCodeAt.call(text, i)); i++)
      view.setUint8(start + i, charCodeAt.call(text, i));
    return i;
  }
  // The last four overlap the ones before, so no tail is left.
  for (let next = 0; next < count; next += 4) {
    const i = Math.min(next, count - 4);
    const a = charCodeAt.call(text, i);
    const b = charCodeAt.call(text, i + 1);
    const c = charCodeAt.call(text, i + 2);
    const d = charCodeAt.call(text, i + 3);
    const word = a | (b << 8) | (c << 16) | (d << 24);
    if ((a | b | c | d) >= 0x80 || flagEscapes(word)) return next;
    view.setInt32(start + i, word, true);
  }
  return count;
}

/** Writes a JSON string, which is also a quoted logfmt value. */
export function writeQuoted(out: ByteBuffer, text: string): void {
  const count = text.length | 0;
  out.reserve(count < LONG ? LONG * 6 : count * 3);
  const { view } = out;
  const start = out.length + 1;
  view.setUint8(start - 1, QUOTE);
  if (count < LONG) {
    const copied = copyPlain(view, start, text, count);
    out.length =
      copied === count ? start + count : writeCharacters(view, start + copied, text, copied, count);
  } else {
    out.length = start + platform.encode(text, out.bytes, start);
    escapeCopy(out, start, text);
  }
  out.view.setUint8(out.length++, QUOTE);
}

/** `writeQuoted`, which also returns what a scan finds in the text. */
export function writeQuotedScanning(out: ByteBuffer, text: string): number {
  out.reserve(text.length * 3);
  const start = out.length + 1;
  out.view.setUint8(start - 1, QUOTE);
  const found = copyScanning(out, start, text);
  if (found & NOT_PLAIN) escapeCopy(out, start, text);
  out.view.setUint8(out.length++, QUOTE);
  return found;
}

/** Adds the frames of a stack to the JSON string that has just been written. */
export function appendTrace(out: ByteBuffer, trace: Trace): void {
  if (!trace.quoted) {
    const start = out.length;
    writeQuoted(out, trace.text);
    trace.quoted = new Uint8Array(out.bytes.subarray(start + 1, out.length));
    out.length = start;
  }
  out.length--;
  out.append(trace.quoted);
}

const NEEDS_QUOTES = /[\0- ="\\\x7f-\x9f\u2028\u2029\ud800-\udfff]/u;

/** Writes text only if it is printable ASCII with no quote or backslash, and tells whether it did. */
export function writeIfPlain(out: ByteBuffer, text: string): boolean {
  const { length } = out;
  if ((writeMarked(out, text) & NOT_PLAIN) === 0) return true;
  out.length = length;
  return false;
}

/** Writes text only if it is short, not empty, and ASCII that logfmt needs no quotes for. */
export function writeIfBare(out: ByteBuffer, text: string): boolean {
  const count = text.length | 0;
  if (count === 0 || count > LONG * 2) return false;
  out.reserve(count);
  const { bytes, length } = out;
  for (let i = 0; i < count; i++) {
    const code = charCodeAt.call(text, i);
    if (code <= 0x20 || code >= 0x7f || code === 0x3d || code === QUOTE || code === BACKSLASH) return false;
    bytes[(length + i) | 0] = code;
  }
  out.length = length + count;
  return true;
}

/** Writes a logfmt value: bare if it can be, else quoted. */
export function writeBareOrQuoted(out: ByteBuffer, text: string): void {
  if (writeIfBare(out, text)) return;
  if (text === "" || NEEDS_QUOTES.test(text)) writeQuoted(out, text);
  else out.text(text);
}

/** `writeBareOrQuoted`, which also returns what a scan finds in the text. */
export function writeBareOrQuotedScanning(out: ByteBuffer, text: string): number {
  out.reserve(text.length * 3);
  const start = out.length;
  const found = copyScanning(out, start, text);
  if (found & NOT_PLAIN) {
    out.length = start;
    writeBareOrQuoted(out, text);
  } else if (found & (SPACE | EQUALS) || text === "") addQuotes(out, start);
  return found;
}

/** How many bytes quoting would add to the JSON from `start` on. */
export function countQuotable({ bytes, length }: ByteBuffer, start: number): number {
  let count = 0;
  for (let at = start; at < length; at++) if (bytes[at] === QUOTE || bytes[at] === BACKSLASH) count++;
  return count;
}

/** Turns the JSON from `start` on into a quoted string, working backwards so that it needs no copy. */
export function quoteInPlace(out: ByteBuffer, start: number): void {
  const added = countQuotable(out, start) + 2;
  out.reserve(added);
  const { bytes, length } = out;
  out.length += added;
  let at = out.length;
  bytes[--at] = QUOTE;
  for (let from = length - 1; from >= start; from--) {
    const code = bytes[from] as number;
    bytes[--at] = code;
    if (code === QUOTE || code === BACKSLASH) bytes[--at] = BACKSLASH;
  }
  bytes[start] = QUOTE;
}

/** Puts quotes around what has been written since `start`, which needs no escapes. */
export function addQuotes(out: ByteBuffer, start: number): void {
  out.reserve(2);
  const { bytes, length } = out;
  if (length - start > LONG) bytes.copyWithin(start + 1, start, length);
  else for (let at = length; at > start; at--) bytes[at] = bytes[at - 1] as number;
  bytes[start] = bytes[length + 1] = QUOTE;
  out.length = length + 2;
}
