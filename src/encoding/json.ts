import type { Chunk, Place } from "../values/encoder.js";
import type { Key } from "../values/keys.js";
import type { ByteBuffer } from "./bytes/byte-buffer.js";
import { writeQuoted, writeQuotedScanning } from "./bytes/quote.js";
import { LineEncoder } from "./line-encoder.js";

const QUOTE = 0x22;
const COMMA = 0x2c;
const OPEN_BRACE = 0x7b;
const OPEN_BRACKET = 0x5b;

/**
 * Every member starts with a comma, and closing a container turns its first comma into the opening
 * bracket. No state says who is first, so encoded fields can be reused at any position.
 */
export class JsonEncoder extends LineEncoder {
  readonly items = this;

  size(): number {
    return this.out.length - this.out.start;
  }

  protected before(place: Place): ByteBuffer {
    const { out } = this;
    if (typeof place === "number") out.byte(COMMA);
    else if (place.json !== undefined) out.chunk(place.json);
    else this.encodeKey(place);
    return out;
  }

  private encodeKey(key: Key): void {
    const { out } = this;
    const start = out.length;
    out.byte(COMMA);
    writeQuoted(out, key.name);
    out.byte(0x3a);
    key.json = out.chunkFrom(start);
  }

  protected quote(out: ByteBuffer, value: string): void {
    writeQuoted(out, value);
  }

  protected quoteScanning(out: ByteBuffer, value: string): number {
    return writeQuotedScanning(out, value);
  }

  date(place: Place, time: number): void {
    const out = this.before(place);
    out.byte(QUOTE);
    out.isoTime(time);
    out.byte(QUOTE);
  }

  openObject(place: Place): number {
    return this.before(place).length;
  }

  closeObject(place: Place, mark: number, dropIfEmpty: boolean): void {
    if (!dropIfEmpty || this.out.length > mark) this.close(mark, OPEN_BRACE);
    else this.out.length -= typeof place === "number" ? 1 : (place.json as Chunk).length;
  }

  openArray(place: Place): number {
    return this.before(place).length;
  }

  closeArray(_place: Place, mark: number): void {
    this.close(mark, OPEN_BRACKET);
  }

  finish(): void {
    this.close(this.out.start, OPEN_BRACE);
    this.out.byte(10);
  }

  private close(start: number, opening: number): void {
    const { out } = this;
    if (out.length === start) out.byte(opening);
    else out.view.setUint8(start, opening);
    // In ASCII each closing bracket stands two after its opening one.
    out.byte(opening + 2);
  }
}
