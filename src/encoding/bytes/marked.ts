import { platform } from "#platform";
import { charCodeAt } from "../../support/char-code.js";
import { MARKS, NOT_PLAIN } from "../../support/marks.js";
import type { ByteBuffer } from "./byte-buffer.js";

/** Writes text as it is, and returns the marks of all its characters. With `NOT_PLAIN`, what it wrote is rubbish. */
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
