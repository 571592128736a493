// Decimal digits as little-endian words. This file is byte-level code.

const PAIRS = /* @__PURE__ */ Uint16Array.from(
  { length: 128 },
  (_, value) => 0x3030 + Math.floor(value / 10) + ((value % 10) << 8),
);

/** Of a number below 100. The mask spares the check of bounds. */
export const twoDigits = (value: number): number => PAIRS[value & 127] as number;

/** Of a number below 10,000. */
export function fourDigits(value: number): number {
  const hundreds = Math.imul(value, 5243) >> 19;
  return twoDigits(hundreds) | (twoDigits(value - Math.imul(hundreds, 100)) << 16);
}
