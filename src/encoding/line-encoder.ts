import type { Chunk, Encoder, Place, Trace } from "../values/encoder.js";
import type { StringGuard } from "../values/string-guard.js";
import { ByteBuffer } from "./bytes/byte-buffer.js";
import { writeNumber } from "./bytes/decimal.js";
import { appendTrace, writeQuoted, writeQuotedScanning } from "./bytes/quote.js";

/** An encoder of whole records, one to a line. It holds what JSON and logfmt write alike. */
export abstract class LineEncoder implements Encoder {
  /** May be replaced between records. */
  out = new ByteBuffer();
  /** Flags that tell `finish` whether two keys may have come out the same. */
  risk = 0;
  abstract readonly items: Encoder;

  /** Writes whatever stands before a value, and returns the buffer to go on in. */
  protected abstract before(place: Place): ByteBuffer;
  abstract size(): number;
  protected abstract quote(out: ByteBuffer, value: string): void;
  /** `quote`, which also returns what a scan finds in the value. */
  protected abstract quoteScanning(out: ByteBuffer, value: string): number;
  abstract openObject(place: Place): number;
  abstract closeObject(place: Place, mark: number, dropIfEmpty: boolean): void;
  abstract openArray(place: Place): number;
  abstract closeArray(place: Place, mark: number): void;
  /** Ends the line. Its attrs start at byte `attrsStart`. */
  abstract finish(attrsStart: number): void;

  string(place: Place, value: string): void {
    this.quote(this.before(place), value);
  }

  /** Its bytes are quicker to search than the string, so it is written first, and taken back if need be. */
  stringIfClean(place: Place, value: string, guard: StringGuard): boolean {
    const { out } = this;
    const mark = out.length;
    if (guard.passes(value, this.quoteScanning(this.before(place), value))) return true;
    out.length = mark;
    return false;
  }

  abstract date(place: Place, time: number): void;

  stack(place: Place, head: string, trace: Trace, guard?: StringGuard): boolean {
    const mark = this.out.length;
    const out = this.before(place);
    if (guard === undefined) writeQuoted(out, head);
    else if (!guard.passes(head, writeQuotedScanning(out, head))) {
      out.length = mark;
      return false;
    }
    appendTrace(out, trace);
    return true;
  }

  number(place: Place, value: number): void {
    writeNumber(this.before(place), value);
  }

  literal(place: Place, value: boolean | null | object): void {
    this.before(place).literal(value);
  }

  /** A copy of what has been written since `start`. */
  fragmentFrom(start: number): Chunk {
    return this.out.chunkFrom(start, this.risk);
  }

  paste(fragment: Chunk): void {
    this.out.chunk(fragment);
    this.risk |= fragment.risk;
  }
}
