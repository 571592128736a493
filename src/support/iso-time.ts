// `toISOString` takes as long as all the rest of a small record. This file is byte-level code.

const DAY_MS = 864e5;
/** The years 1970 to 9999. Others are left to the engine. */
export const isCommonTime = (time: number): boolean => time >= 0 && time < 253402300800000;

export const ISO_LENGTH = 24;

function writePair(bytes: Uint8Array, at: number, value: number): void {
  const tens = (value / 10) | 0;
  bytes[at] = 0x30 + tens;
  bytes[at + 1] = 0x30 + value - tens * 10;
}

/** Writes `2026-01-02T03:04:05.678Z` for a common time in whole milliseconds. */
export function writeIsoTime(bytes: Uint8Array, at: number, time: number): void {
  const days = Math.floor(time / DAY_MS) | 0;
  const ms = (time - days * DAY_MS) | 0;
  // Counted from 1 March of the year 0, so that a leap day is the last of its year. 400 years have 146,097 days.
  const shifted = days + 719468;
  const century = ((4 * shifted + 3) / 146097) | 0;
  const ofCentury = shifted - ((century * 146097) >> 2);
  const years = ((4 * ofCentury + 3) / 1461) | 0;
  const ofYear = ofCentury - ((years * 1461) >> 2);
  const months = ((5 * ofYear + 2) / 153) | 0;
  const year = century * 100 + years + (months < 10 ? 0 : 1);
  const seconds = (ms / 1000) | 0;
  const minutes = (seconds / 60) | 0;

  writePair(bytes, at, (year / 100) | 0);
  writePair(bytes, at + 2, year % 100);
  bytes[at + 4] = bytes[at + 7] = 0x2d;
  writePair(bytes, at + 5, months < 10 ? months + 3 : months - 9);
  writePair(bytes, at + 8, ofYear - (((153 * months + 2) / 5) | 0) + 1);
  bytes[at + 10] = 0x54;
  writePair(bytes, at + 11, (minutes / 60) | 0);
  bytes[at + 13] = bytes[at + 16] = 0x3a;
  writePair(bytes, at + 14, minutes % 60);
  writePair(bytes, at + 17, seconds % 60);
  bytes[at + 19] = 0x2e;
  writePair(bytes, at + 20, ((ms % 1000) / 10) | 0);
  bytes[at + 22] = 0x30 + (ms % 10);
  bytes[at + 23] = 0x5a;
}

const scratch = new Uint8Array(ISO_LENGTH);
const codes: number[] = new Array(ISO_LENGTH).fill(0);

export function isoTime(time: number): string {
  if (!isCommonTime(time)) return new Date(time).toISOString();
  writeIsoTime(scratch, 0, Math.floor(time));
  for (let i = 0; i < ISO_LENGTH; i++) codes[i] = scratch[i] as number;
  return String.fromCharCode.apply(null, codes);
}
