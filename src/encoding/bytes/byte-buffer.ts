import { platform } from "#platform";
import { charCodeAt } from "../../support/char-code.js";
import { ISO_LENGTH, writeIsoTime } from "../../support/iso-time.js";
import type { Chunk } from "../../values/encoder.js";

/** Word-sized stores may run this far past the last byte. */
const SLACK = 8;

/** A growable run of UTF-8, reused from one record to the next. */
export class ByteBuffer {
  bytes: Uint8Array;
  view: DataView;
  length = 0;
  /** Where the record being written starts. Finished ones may lie before it. */
  start = 0;
  private capacity: number;
  private readonly usualCapacity: number;

  constructor(capacity = 1024) {
    this.capacity = this.usualCapacity = capacity;
    this.bytes = platform.allocate(capacity + SLACK);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset);
  }

  /** Makes room for `count` more bytes. `bytes` and `view` may be replaced. */
  reserve(count: number): void {
    if (this.length + count > this.capacity) this.resize((this.length + count) * 2);
  }

  private resize(capacity: number): void {
    const bytes = platform.allocate(capacity + SLACK);
    bytes.set(this.bytes.subarray(0, this.length));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset);
    this.capacity = capacity;
  }

  /** Empties the buffer, and gives back the memory that a huge record took. */
  clear(): void {
    this.length = this.start = 0;
    if (this.capacity > 1 << 20) this.resize(this.usualCapacity);
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  /** For a few characters known to be ASCII, where a native call would cost more than the loop. */
  ascii(text: string): void {
    const count = text.length;
    this.reserve(count);
    const { bytes, length } = this;
    for (let i = 0; i < count; i++) bytes[length + i] = charCodeAt.call(text, i);
    this.length = length + count;
  }

  spaces(count: number): void {
    this.reserve(count);
    const { view, length } = this;
    for (let i = 0; i < count; i += 4) view.setInt32(length + i, 0x20202020);
    this.length = length + count;
  }

  text(text: string): void {
    this.reserve(text.length * 3);
    this.length += platform.encode(text, this.bytes, this.length);
  }

  /** A finite number, as JavaScript prints it. Counts and short decimals, the usual ones, need no string. */
  number(value: number): void {
    this.reserve(12);
    if (value >= 0 && (value | 0) === value) return this.digits(value | 0, 1);
    const thousandths = Math.round(value * 1000) | 0;
    if (thousandths <= 0 || thousandths / 1000 !== value) return this.ascii(`${value}`);
    const whole = (thousandths / 1000) | 0;
    this.digits(whole, 1);
    this.bytes[this.length++] = 0x2e;
    this.digits(thousandths - whole * 1000, 3);
    while (this.bytes[this.length - 1] === 0x30) this.length--;
  }

  isoTime(time: number): void {
    this.reserve(ISO_LENGTH);
    writeIsoTime(this.bytes, this.length, time);
    this.length += ISO_LENGTH;
  }

  private digits(value: number, leastCount: number): void {
    const { bytes, length } = this;
    let count = 1;
    for (let power = 10; power <= value; power *= 10) count++;
    let at = length + Math.max(count, leastCount);
    this.length = at;
    for (let rest = value; at > length; ) {
      const tens = (rest / 10) | 0;
      bytes[--at] = 0x30 + rest - tens * 10;
      rest = tens;
    }
  }

  /** `true`, `false`, `null`, or an object that prints as ASCII. */
  literal(value: boolean | null | object): void {
    if (typeof value !== "boolean") return this.ascii(String(value));
    this.reserve(5);
    // "true" or "fals", and an "e" that counts only after the latter.
    this.view.setInt32(this.length, value ? 0x74727565 : 0x66616c73);
    this.bytes[this.length + 4] = 0x65;
    this.length += value ? 4 : 5;
  }

  chunk({ words, length }: Chunk): void {
    this.reserve(length);
    const { view, length: start } = this;
    for (let i = 0; i < words.length; i++) view.setFloat64((start + (i << 3)) | 0, words[i] as number, true);
    this.length = start + length;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** The current record. The view is only valid until the next write. */
  record(): Uint8Array {
    return this.bytes.subarray(this.start, this.length);
  }

  /**
   * A copy of everything written since `start`. It is packed eight bytes to a double because a short loop
   * of 8-byte stores beats `set()`, and a plain array is far cheaper to make than a typed one. No bit is
   * lost: a NaN would need 0xF0-0xFF followed by 0x7F or 0xFF, which UTF-8 never holds.
   */
  chunkFrom(start: number): Chunk {
    const { view, length } = this;
    view.setFloat64(length, 0);
    const words: number[] = [];
    for (let at = start; at < length; at += 8) words.push(view.getFloat64(at, true));
    return { words, length: length - start };
  }

  toString(start = this.start): string {
    return platform.decode(this.bytes, start, this.length);
  }
}

let scratch: ByteBuffer | undefined;

export function encodeChunk(text: string): Chunk {
  scratch ??= new ByteBuffer();
  scratch.clear();
  scratch.text(text);
  return scratch.chunkFrom(0);
}
