import { platform } from "#platform";
import { copyScanning } from "../../privacy/scan.js";
import { charCodeAt } from "../../support/char-code.js";
import { MARKS, NOT_PLAIN } from "../../support/marks.js";
import { type ByteBuffer, encodeChunk } from "./byte-buffer.js";

// Text that is copied as it is, with its marks, and later moved to its place a word at a time.

/** What goes before and after some text, such as colour codes. Each is at most eight bytes. */
export class Brackets {
  readonly open: number;
  readonly openLength: number;
  readonly close: number;
  readonly closeLength: number;

  constructor(
    readonly before: string,
    readonly after: string,
  ) {
    const [open, close] = [encodeChunk(before), encodeChunk(after)];
    this.open = open.first;
    this.openLength = open.length;
    this.close = close.first;
    this.closeLength = close.length;
  }
}

/** Writes text as it is, and returns its marks. With `NOT_PLAIN`, what it wrote is rubbish. */
export function writeMarked(out: ByteBuffer, text: string): number {
  const count = text.length | 0;
  out.reserve(count * 3);
  const { bytes, length } = out;
  let marks = 0;
  if (count > 24) {
    if (platform.encode(text, bytes, length) !== count) return NOT_PLAIN;
    const { view } = out;
    view.setInt32(length + count, 0x61616161);
    for (let at = length; at < length + count; at = (at + 4) | 0) {
      const word = view.getInt32(at, true);
      marks |=
        (MARKS[word & 0xff] as number) |
        (MARKS[(word >> 8) & 0xff] as number) |
        (MARKS[(word >> 16) & 0xff] as number) |
        (MARKS[word >>> 24] as number);
    }
  } else {
    for (let i = 0; i < count; i++) {
      const code = charCodeAt.call(text, i);
      marks |= code < 0x80 ? (MARKS[code] as number) : NOT_PLAIN;
      bytes[length + i] = code;
    }
  }
  out.length = length + count;
  return marks;
}

/** `writeMarked` for `moveKept`, which reads past the end and must find no NaN there. */
export function keepMarked(store: ByteBuffer, text: string): number {
  const marks = writeMarked(store, text);
  store.view.setFloat64(store.length, 0);
  return marks;
}

/** `keepMarked`, which returns all that a scan finds. */
export function keepScanning(store: ByteBuffer, text: string): number {
  store.reserve(text.length * 3);
  const found = copyScanning(store, store.length, text);
  store.view.setFloat64(store.length, 0);
  return found;
}

export function writeBracket(out: ByteBuffer, word: number, length: number): void {
  out.reserve(length);
  out.view.setFloat64(out.length, word, true);
  out.length += length;
}

/** Writes `count` bytes of ASCII that `store` has kept, between brackets and maybe quotes. */
export function moveKept(
  out: ByteBuffer,
  store: ByteBuffer,
  start: number,
  count: number,
  { open, openLength, close, closeLength }: Brackets,
  isQuoted: boolean,
): void {
  out.reserve(count + 18);
  const { view } = out;
  const from = store.view;
  let at = (out.length + openLength) | 0;
  view.setFloat64(out.length, open, true);
  if (isQuoted === true) view.setUint8(at++, 0x22);
  if (count > 256) out.bytes.set(store.bytes.subarray(start, start + count), at);
  else {
    for (let i = 0; i < count; i = (i + 16) | 0) {
      const low = from.getFloat64((start + i) | 0, true);
      const high = from.getFloat64((start + i + 8) | 0, true);
      view.setFloat64((at + i) | 0, low, true);
      view.setFloat64((at + i + 8) | 0, high, true);
    }
  }
  at = (at + count) | 0;
  if (isQuoted === true) view.setUint8(at++, 0x22);
  view.setFloat64(at, close, true);
  out.length = (at + closeLength) | 0;
}
