import { fourDigits } from "../../support/digits.js";
import type { ByteBuffer } from "./byte-buffer.js";

// Numbers as JavaScript prints them, with no string made. The engine takes as long over one measured
// duration as we do over all the rest of a small record.

const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11];
/** A double plus itself times this is the next double. */
const NEXT = 2 ** -53 + 2 ** -105;
/** Far more than the arithmetic here can be out by, in units of the last digit. */
const DOUBT = 1e-5;

/** Writes the last `count` digits, of at most four, of a number. */
function writeGroup(out: ByteBuffer, value: number, count: number): void {
  out.view.setInt32(out.length, fourDigits((value % 10_000) | 0) >> ((4 - count) << 3), true);
  out.length += count;
}

function writeWhole(out: ByteBuffer, value: number): void {
  if (value >= 10_000) writeWhole(out, (value / 10_000) | 0);
  writeGroup(out, value, value >= 1000 ? 4 : value >= 100 ? 3 : value >= 10 ? 2 : 1);
}

function writePadded(out: ByteBuffer, value: number, count: number): void {
  if (count > 4) writePadded(out, (value / 10_000) | 0, count - 4);
  writeGroup(out, value, Math.min(count, 4));
}

/** Prices and rounded times, which are common, need no search for their digits. */
function writeThousandths(out: ByteBuffer, thousandths: number): void {
  const whole = (thousandths / 1000) | 0;
  writeWhole(out, whole);
  // The first of four digits is a 0, which becomes the point. Zeros at the end are left out.
  const fraction = fourDigits(thousandths - Math.imul(whole, 1000)) - 2;
  out.view.setInt32(out.length, fraction, true);
  out.length += fraction >> 16 === 0x3030 ? 2 : fraction >> 24 === 0x30 ? 3 : 4;
}

/** The first 26 bits of a double. Either part, times one of the powers above, is exact. */
function upperHalf(value: number): number {
  const scaled = value * (2 ** 27 + 1);
  return scaled - (scaled - value);
}

/**
 * Writes the fewest digits that read back as `value`, which has a fraction and lies from 0.001 to 1e8.
 * Of 17 digits it tries the first 15, then 16. Where it is a close call it returns false, and has written rubbish.
 */
function writeShortest(out: ByteBuffer, value: number): boolean {
  const whole = value | 0;
  const start = out.length;
  writeWhole(out, whole);
  // The places after the point that make nine digits in all. Eight more follow.
  const places = whole > 0 ? 9 - (out.length - start) : value >= 0.1 ? 9 : value >= 0.01 ? 10 : 11;
  const scale = POWERS_OF_TEN[places] as number;
  const head = upperHalf(value - whole);
  const large = head * scale;
  const small = (value - whole - head) * scale;
  const rest = large - Math.floor(large) + small;
  const upper = (Math.floor(large) + Math.floor(rest)) | 0;
  const exact = (rest - Math.floor(rest)) * 1e8;
  // Whatever is nearer to the value than this reads back as it.
  const reach = (value + value * NEXT - value) * scale * 5e7;

  let lower = -1;
  for (let step = 100; lower < 0; step = (step / 10) | 0) {
    const nearest = Math.floor(exact / step + 0.5) * step;
    const miss = Math.abs(nearest - exact);
    if (Math.abs(miss - reach) < DOUBT || step / 2 - miss < DOUBT) return false;
    if (miss < reach) lower = nearest | 0;
  }
  out.view.setUint8(out.length++, 0x2e);
  writePadded(out, lower === 1e8 ? upper + 1 : upper, places);
  if (lower > 0 && lower < 1e8) writePadded(out, lower, 8);
  while (out.view.getUint8(out.length - 1) === 0x30) out.length--;
  return true;
}

/** Writes a finite number. */
export function writeNumber(out: ByteBuffer, value: number): void {
  out.reserve(24);
  if (value >= 0 && (value | 0) === value) writeWhole(out, value | 0);
  else writeNonCount(out, value);
}

function writeNonCount(out: ByteBuffer, value: number): void {
  const thousandths = Math.round(value * 1000) | 0;
  if (thousandths > 0 && thousandths / 1000 === value) return writeThousandths(out, thousandths);
  const start = out.length;
  if (value > 0.001 && value < 1e8 && writeShortest(out, value)) return;
  out.length = start;
  out.ascii(`${value}`);
}
