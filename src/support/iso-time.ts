import { fourDigits, twoDigits } from "./digits.js";

// `toISOString` takes as long as all the rest of a small record. This file is byte-level code.

const DAY_MS = 864e5;
/** The years 1970 to 9999. Others are left to the engine. */
export const isCommonTime = (time: number): boolean => time >= 0 && time < 253402300800000;

export const ISO_LENGTH = 24;

const DASH = 0x2d;
const COLON = 0x3a;

/** Writes `2026-01-02T03:04:05.678Z` for a common time in whole milliseconds. */
export function writeIsoTime(view: DataView, at: number, time: number): void {
  const days = Math.floor(time / DAY_MS) | 0;
  const ms = (time - days * DAY_MS) | 0;
  // Counted from 1 March of the year 0, so that a leap day is the last of its year. 400 years have 146,097 days.
  const shifted = (days + 719468) | 0;
  const century = (((shifted << 2) | 3) / 146097) | 0;
  const ofCentury = (shifted - (Math.imul(century, 146097) >> 2)) | 0;
  const years = (((ofCentury << 2) | 3) / 1461) | 0;
  const ofYear = (ofCentury - (Math.imul(years, 1461) >> 2)) | 0;
  const months = (((Math.imul(ofYear, 5) + 2) | 0) / 153) | 0;
  const year = Math.imul(century, 100) + years + (months < 10 ? 0 : 1);
  const month = months < 10 ? months + 3 : months - 9;
  const day = ofYear - ((((Math.imul(months, 153) + 2) | 0) / 5) | 0) + 1;
  const seconds = (ms / 1000) | 0;
  const minutes = (seconds / 60) | 0;
  const hours = (minutes / 60) | 0;
  const hour = twoDigits(hours);

  view.setInt32(at, fourDigits(year), true);
  view.setInt32(at + 4, DASH | (twoDigits(month) << 8) | (DASH << 24), true);
  view.setInt32(at + 8, twoDigits(day) | (0x54 << 16) | (hour << 24), true);
  view.setInt32(
    at + 12,
    (hour >> 8) | (COLON << 8) | (twoDigits(minutes - Math.imul(hours, 60)) << 16),
    true,
  );
  view.setInt32(at + 16, COLON | (twoDigits(seconds - Math.imul(minutes, 60)) << 8) | (0x2e << 24), true);
  view.setInt32(at + 20, (fourDigits(ms - Math.imul(seconds, 1000)) >> 8) | (0x5a << 24), true);
}

const scratch = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(ISO_LENGTH));
const codes: number[] = /* @__PURE__ */ new Array(ISO_LENGTH).fill(0);

export function isoTime(time: number): string {
  if (!isCommonTime(time)) return new Date(time).toISOString();
  writeIsoTime(scratch, 0, Math.floor(time));
  for (let i = 0; i < ISO_LENGTH; i++) codes[i] = scratch.getUint8(i);
  return String.fromCharCode.apply(null, codes);
}
