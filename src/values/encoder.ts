import type { Key } from "./keys.js";
import type { StringGuard } from "./string-guard.js";

/** Where a value stands: under a key, or at an index of an array. */
export type Place = Key | number;

/** The frames of a stack, shortened. Errors from one place share one, so it is encoded only once. */
export interface Trace {
  readonly text: string;
  /** As the end of a quoted string, closing quote included. */
  quoted: Uint8Array | undefined;
  /** What text has made of it. */
  printed: unknown;
}

/** Takes what the walk finds. Each format has one; so do snapshots. */
export interface Encoder {
  /** Bytes in the record so far, or an estimate of them. */
  size(): number;
  string(place: Place, value: string): void;
  /** Writes a string if `guard` passes it, and tells whether it did. */
  stringIfClean(place: Place, value: string, guard: StringGuard): boolean;
  /** A common time, as an ISO string. */
  date(place: Place, time: number): void;
  /** The string `head + trace.text`. With a `guard` for the head, it is like `stringIfClean`. */
  stack(place: Place, head: string, trace: Trace, guard?: StringGuard): boolean;
  number(place: Place, value: number): void;
  /** `true`, `false`, `null`, a `Numeral`, or in a snapshot a deferred value. */
  literal(place: Place, value: boolean | null | object): void;
  /** Returns a mark to close it with. */
  openObject(place: Place, isCapturedError?: boolean): number;
  /** With `dropIfEmpty`, an object that got no members goes, along with its key. */
  closeObject(place: Place, mark: number, dropIfEmpty: boolean): void;
  /** The encoder that takes the items of an array. */
  readonly items: Encoder;
  openArray(place: Place): number;
  closeArray(place: Place, mark: number): void;
}

/** Bytes that an encoder has made once and keeps, eight to a word. */
export interface Chunk {
  readonly first: number;
  readonly second: number;
  readonly third: number;
  readonly fourth: number;
  /** What comes after those 32 bytes. */
  readonly rest: Chunk | undefined;
  readonly length: number;
  /** For logfmt: flags for the ways in which a key in it could come out like another. */
  readonly risk: number;
}

/** For an encoder that writes no bytes: about what JSON would take, beside the value. */
export const sizeOfPlace = (place: Place): number => (typeof place === "number" ? 1 : place.name.length + 4);

export const sizeOfNumber = (value: number): number => (value < 100 ? 2 : value < 1e6 ? 4 : 8);
