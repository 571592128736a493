import { anInteger, checkOptions } from "../support/checks.js";
import { TRUNCATED } from "../support/markers.js";

/** Where a record is cut, with a visible `[Truncated]`. */
export interface Limits {
  /** Levels of nested objects and arrays, at most 500. Default: 32. */
  depth?: number | undefined;
  /** Bytes in a record, from 256 to 64 MiB. Default: 1 MiB. */
  size?: number | undefined;
}

export const DEFAULT_LIMITS: Required<Limits> = { depth: 32, size: 1 << 20 };
export const WIDEST_LIMITS: Required<Limits> = { depth: 500, size: 64 << 20 };

/** The most bytes that one UTF-16 unit can take: `\u001b`. */
export const MAX_UNIT_BYTES = 6;

export function toLimits(limits: Limits | undefined): Required<Limits> {
  if (!limits) return DEFAULT_LIMITS;
  checkOptions("limits", limits, {
    depth: anInteger(1, WIDEST_LIMITS.depth),
    size: anInteger(256, WIDEST_LIMITS.size),
  });
  const { depth = DEFAULT_LIMITS.depth, size = DEFAULT_LIMITS.size } = limits;
  return { depth, size };
}

/** How many UTF-16 units of `text` fit in `room` bytes once escaped. It never splits a pair. */
function unitsThatFit(text: string, room: number): number {
  let left = room;
  let at = 0;
  while (at < text.length) {
    const point = text.codePointAt(at) as number;
    if (point < 0x20) left -= point === 10 || point === 13 || point === 9 ? 2 : MAX_UNIT_BYTES;
    else if (point < 0x80) left -= point === 0x22 || point === 0x5c ? 2 : 1;
    else if (point < 0xa0 || point >> 1 === 0x1014 || point >> 11 === 0x1b) left -= MAX_UNIT_BYTES;
    else left -= point < 0x800 ? 2 : point > 0xffff ? 4 : 3;
    if (left < 0) break;
    at += point > 0xffff ? 2 : 1;
  }
  return at;
}

const fitsIn = (text: string, room: number): boolean =>
  text.length * MAX_UNIT_BYTES <= room || (room > 0 && unitsThatFit(text, room) === text.length);

/** `text` if it fits in `room`; else its start and the marker, leaving `spare` bytes for what follows. */
export function fit(text: string, room: number, spare: number): string {
  if (text.length <= TRUNCATED.length || fitsIn(text, room)) return text;
  return text.slice(0, unitsThatFit(text, room - spare - TRUNCATED.length)) + TRUNCATED;
}
