import type { Redactor } from "../privacy/redact.js";
import { scanBytes } from "../privacy/telltales.js";
import type { Chunk, Encoder, Place, Trace } from "../values/encoder.js";
import { ByteBuffer } from "./bytes/byte-buffer.js";
import { writeStack } from "./bytes/quote.js";

/** A run of fields, encoded once and reused. */
export interface Fragment extends Chunk {
  /** What the encoder's `risk` was at its end. */
  readonly risk: number;
}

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
  abstract openObject(place: Place): number;
  abstract closeObject(place: Place, mark: number, dropIfEmpty: boolean): void;
  abstract openArray(place: Place): number;
  abstract closeArray(place: Place, mark: number): void;
  /** Ends the line. Its attrs start at byte `attrsStart`. */
  abstract finish(attrsStart: number): void;

  /** `quote`, which also returns the telltales that the value has. */
  protected quoteScanning(out: ByteBuffer, value: string): number {
    const start = out.length;
    this.quote(out, value);
    return scanBytes(out.view, start, out.length);
  }

  string(place: Place, value: string): void {
    this.quote(this.before(place), value);
  }

  /** Its bytes are quicker to search than the string, so it is written first, and taken back if need be. */
  stringIfClean(place: Place, value: string, redactor: Redactor): boolean {
    const { out } = this;
    const mark = out.length;
    const found = this.quoteScanning(this.before(place), value);
    if (found === 0 || redactor.maskSuspect(value, found) === value) return true;
    out.length = mark;
    return false;
  }

  abstract date(place: Place, time: number): void;

  stack(place: Place, head: string, trace: Trace): void {
    writeStack(this.before(place), head, trace);
  }

  number(place: Place, value: number): void {
    this.before(place).number(value);
  }

  literal(place: Place, value: boolean | null | object): void {
    this.before(place).literal(value);
  }

  /** A copy of what has been written since `start`. */
  fragmentFrom(start: number): Fragment {
    const { words, length } = this.out.chunkFrom(start);
    return { words, length, risk: this.risk };
  }

  paste(fragment: Fragment): void {
    this.out.chunk(fragment);
    this.risk |= fragment.risk;
  }
}
