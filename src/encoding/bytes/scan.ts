import { TELLTALE_BITS, TELLTALE_MULTIPLIER, type Telltales } from "../../privacy/telltales.js";
import type { ByteBuffer } from "./byte-buffer.js";

/** `hasTelltale` for text that has just been written, read four bytes at a time. It may see a few bytes past the end. */
export function holdsTelltale({ view, length }: ByteBuffer, start: number, table: Telltales): boolean {
  const shift = 32 - TELLTALE_BITS;
  let before = 0;
  for (let at = start; at < length; at += 4) {
    const raw = view.getInt32(at, true);
    const word = raw | 0x20202020;
    const a = (before >>> 16) | ((word & 0xff) << 16);
    const b = (before >>> 24) | ((word & 0xffff) << 8);
    const c = word & 0xffffff;
    const d = word >>> 8;
    const w = table[Math.imul(a, TELLTALE_MULTIPLIER) >>> shift] as number;
    const x = table[Math.imul(b, TELLTALE_MULTIPLIER) >>> shift] as number;
    const y = table[Math.imul(c, TELLTALE_MULTIPLIER) >>> shift] as number;
    const z = table[Math.imul(d, TELLTALE_MULTIPLIER) >>> shift] as number;
    const others = raw ^ 0x40404040;
    // The sign of a shared slot, or the borrow at a byte that is an `@`.
    if (
      w === a ||
      x === b ||
      y === c ||
      z === d ||
      (w | x | y | z) < 0 ||
      ((others - 0x01010101) & ~others & 0x80808080) !== 0
    )
      return true;
    before = word;
  }
  return false;
}
