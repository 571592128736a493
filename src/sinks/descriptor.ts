import type { Stats } from "node:fs";
import { fs } from "../platform/built-ins.js";
import { isFull } from "../platform/stdio.js";
import { blockFor } from "../platform/timing.js";

/** The most that a pipe takes without mixing it with another process's write. */
export const PIPE_BUF = process.platform === "linux" ? 4096 : 512;
const NEWLINE = Uint8Array.of(10);

/** Whole records, end to end. Record `i` ends at `ends[i]`. */
export interface Records {
  readonly bytes: Buffer;
  readonly ends: ArrayLike<number>;
  readonly levels: ArrayLike<number>;
  readonly count: number;
}

export interface WriteFailure {
  readonly lost: number;
  readonly error: unknown;
}

export const startOf = ({ ends }: Records, index: number): number =>
  index ? (ends[index - 1] as number) : 0;

/** The end of the longest run of records from `first` that fits in `room` bytes. */
export function runThatFits(records: Records, first: number, room: number, last = records.count): number {
  const limit = startOf(records, first) + room;
  if (startOf(records, last) <= limit) return last;
  let end = first;
  while ((records.ends[end] as number) <= limit) end++;
  return end;
}

/** Writes whole records to an open file descriptor, blocking until it has taken them. */
export class Descriptor {
  private readonly maxWrite: number;
  /** The unwritten end of a record that a full disk cut, and the size of the file at that moment. */
  private torn: { rest: Uint8Array; size: number } | undefined;
  private written = 0;

  constructor(readonly fd: number) {
    const isPipe = this.stat((stats) => stats.isFIFO() || stats.isSocket());
    this.maxWrite = isPipe && process.platform !== "win32" ? PIPE_BUF : Infinity;
  }

  stat<T>(pick: (stats: Stats) => T): T | undefined {
    try {
      return pick(fs.fstatSync(this.fd));
    } catch {
      return undefined;
    }
  }

  /** Writes records `first` up to `last`. On a failure, the rest of `records` counts as lost. */
  write(records: Records, first = 0, last = records.count): WriteFailure | undefined {
    let next = first;
    let start = -1;
    try {
      if (this.torn) this.mend(this.torn);
      while (next < last) {
        const end = Math.max(runThatFits(records, next, this.maxWrite, last), next + 1);
        start = startOf(records, next);
        this.writeAll(records.bytes, start, startOf(records, end));
        next = end;
      }
      return undefined;
    } catch (error) {
      if (start >= 0) next = this.noteTear(records, next, start + this.written);
      return { lost: records.count - next, error };
    }
  }

  /** Returns the first record that is lost for good, given how far the bytes got. */
  private noteTear(records: Records, first: number, reached: number): number {
    const index = runThatFits(records, first, reached - startOf(records, first));
    if (reached === startOf(records, index)) return index;
    const rest = Uint8Array.from(records.bytes.subarray(reached, startOf(records, index + 1)));
    this.torn = { rest, size: this.stat(({ size }) => size) ?? 0 };
    return index + 1;
  }

  /** Finishes the cut record if it is still the end of the file; else only closes its line. */
  private mend(torn: { rest: Uint8Array; size: number }): void {
    const size = this.stat((stats) => stats.size) ?? 0;
    if (size !== torn.size) torn.rest = size ? NEWLINE : NEWLINE.subarray(1);
    try {
      this.writeAll(torn.rest, 0, torn.rest.length);
      this.torn = undefined;
    } catch (error) {
      this.torn = { rest: torn.rest.subarray(this.written), size: size + this.written };
      throw error;
    }
  }

  private writeAll(bytes: Uint8Array, start: number, end: number): void {
    this.written = 0;
    let wait = 0.05;
    while (start + this.written < end) {
      try {
        this.written += fs.writeSync(this.fd, bytes, start + this.written, end - start - this.written);
        wait = 0.05;
      } catch (error) {
        if (!isFull(error)) throw error;
        // A non-blocking pipe is full. Waiting here is what keeps memory flat behind a slow reader.
        blockFor(wait);
        wait = Math.min(wait * 2, 10);
      }
    }
  }
}
