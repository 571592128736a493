import { platform } from "#platform";
import { charCodeAt } from "../../support/char-code.js";
import { ISO_LENGTH, writeIsoTime } from "../../support/iso-time.js";
import type { Chunk } from "../../values/encoder.js";

/** Word-sized stores may run this far past the last byte. */
const SLACK = 40;

const EIGHT_SPACES = 6.013470016999068e-154;

// Not a literal. V8 would see the chunks of keys last, and put those of each request among old objects too.
class KeptBytes implements Chunk {
  constructor(
    readonly first: number,
    readonly second: number,
    readonly third: number,
    readonly fourth: number,
    readonly rest: Chunk | undefined,
    readonly length: number,
    readonly risk: number,
  ) {}
}

function pasteRest(view: DataView, start: number, chunk: Chunk): void {
  let at = start;
  for (let link: Chunk | undefined = chunk; link !== undefined; link = link.rest) {
    const { first, second, third, fourth, length } = link;
    view.setFloat64(at, first, true);
    if (length <= 8) return;
    view.setFloat64((at + 8) | 0, second, true);
    if (length <= 16) return;
    view.setFloat64((at + 16) | 0, third, true);
    view.setFloat64((at + 24) | 0, fourth, true);
    at = (at + 32) | 0;
  }
}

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
    this.view.setUint8(this.length++, value);
  }

  twoBytes(first: number, second: number): void {
    this.reserve(2);
    this.view.setUint16(this.length, first | (second << 8), true);
    this.length += 2;
  }

  /** For a few characters known to be ASCII, where a native call would cost more than the loop. */
  ascii(text: string): void {
    const count = text.length;
    this.reserve(count);
    const { view, length } = this;
    for (let i = 0; i < count; i += 2) {
      const second = i + 1 < count ? charCodeAt.call(text, i + 1) : 0;
      view.setUint16((length + i) | 0, charCodeAt.call(text, i) | (second << 8), true);
    }
    this.length = length + count;
  }

  spaces(count: number): void {
    this.reserve(count);
    const { view, length } = this;
    for (let i = 0; i < count; i += 16) {
      view.setFloat64((length + i) | 0, EIGHT_SPACES);
      view.setFloat64((length + i + 8) | 0, EIGHT_SPACES);
    }
    this.length = length + count;
  }

  text(text: string): void {
    this.reserve(text.length * 3);
    this.length += platform.encode(text, this.bytes, this.length);
  }

  isoTime(time: number): void {
    this.reserve(ISO_LENGTH);
    writeIsoTime(this.view, this.length, time);
    this.length += ISO_LENGTH;
  }

  /** `true`, `false`, `null`, or an object that prints as ASCII. */
  literal(value: boolean | null | object): void {
    if (value !== true && value !== false && value !== null) return this.ascii(String(value));
    this.reserve(5);
    // "true", "null" or "fals", and an "e" that counts only after the last.
    this.view.setInt32(this.length, value === true ? 0x74727565 : value === null ? 0x6e756c6c : 0x66616c73);
    this.view.setUint8(this.length + 4, 0x65);
    this.length += value === false ? 5 : 4;
  }

  chunk({ first, second, third, fourth, rest, length }: Chunk): void {
    this.reserve(length);
    const { view, length: start } = this;
    this.length = (start + length) | 0;
    view.setFloat64(start, first, true);
    view.setFloat64((start + 8) | 0, second, true);
    if (length <= 16) return;
    view.setFloat64((start + 16) | 0, third, true);
    view.setFloat64((start + 24) | 0, fourth, true);
    if (rest !== undefined) pasteRest(view, (start + 32) | 0, rest);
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
   * A copy of everything written since `start`. It is packed eight bytes to a double because a few
   * 8-byte stores beat `set()`, and a small object is far cheaper to make than a typed array. No bit is
   * lost: a NaN would need 0xF0-0xFF followed by 0x7F or 0xFF, which UTF-8 never holds.
   */
  chunkFrom(start: number, risk = 0): Chunk {
    const { view, length } = this;
    view.setFloat64(length, 0);
    let chunk: Chunk | undefined;
    let at = start + (Math.max(length - start - 1, 0) & ~31);
    do {
      const first = view.getFloat64(at, true);
      const second = view.getFloat64(at + 8, true);
      const third = view.getFloat64(at + 16, true);
      chunk = new KeptBytes(first, second, third, view.getFloat64(at + 24, true), chunk, length - at, risk);
      at -= 32;
    } while (at >= start);
    return chunk;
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
