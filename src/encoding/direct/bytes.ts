import { writeUtf8 } from "../../platform/utf8.js";

/** Stores of whole words, and a scan, may run this far past the last byte. */
const SLACK = 16;
const USUAL_CAPACITY = 16 << 10;
const MAX_KEPT_CAPACITY = 1 << 20;

/** UTF-8 that has been encoded once, as words of eight bytes. None is a NaN, whose bits could change: no UTF-8 has those bytes. */
export interface Words {
  readonly words: Float64Array;
  readonly length: number;
}

export function toWords(text: string): Words {
  const bytes = Buffer.from(text + "\0".repeat(7));
  return {
    words: Float64Array.from({ length: bytes.length >> 3 }, (_, at) => bytes.readDoubleLE(at * 8)),
    length: bytes.length - 7,
  };
}

/** One line of UTF-8, in memory that is reused from record to record. */
export class ByteLine {
  bytes: Buffer = Buffer.allocUnsafeSlow(0);
  view = new DataView(this.bytes.buffer);
  length = 0;

  /** Makes room for `count` more bytes. `bytes` and `view` may be replaced. */
  reserve(count: number): void {
    if (this.length + count + SLACK > this.bytes.length)
      this.resize(Math.max((this.length + count + SLACK) * 2, USUAL_CAPACITY));
  }

  private resize(capacity: number): void {
    const bytes = Buffer.allocUnsafeSlow(capacity);
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset);
  }

  /** Keeps the first `length` bytes, and gives back the memory that a huge record took. */
  restart(length: number): void {
    this.length = length;
    if (this.bytes.length > MAX_KEPT_CAPACITY) this.resize(length + USUAL_CAPACITY);
  }

  byte(code: number): void {
    this.reserve(1);
    this.view.setUint8(this.length++, code);
  }

  words({ words, length }: Words): void {
    this.reserve(length);
    const { view, length: start } = this;
    for (let i = 0; i < words.length; i++) view.setFloat64((start + i * 8) | 0, words[i] as number, true);
    this.length = start + length;
  }

  text(text: string): void {
    this.reserve(text.length * 3);
    this.length += writeUtf8(text, this.bytes, this.length);
  }

  number(value: number): void {
    if (value === (value & 0x7fffffff)) return this.digits(value);
    // Prices and durations have few decimals. The shortest digits that give the number back are what the engine prints.
    const thousandths = Math.round(value * 1000);
    if (!(thousandths > 0 && thousandths < 2e9 && thousandths / 1000 === value)) return this.text(`${value}`);
    this.digits((thousandths / 1000) | 0);
    const point = this.length;
    this.digits(1000 + (thousandths % 1000));
    this.view.setUint8(point, 0x2e);
    while (this.view.getUint8(this.length - 1) === 0x30) this.length--;
  }

  private digits(whole: number): void {
    this.reserve(10);
    const { view, length } = this;
    let end = length + 1;
    for (let power = 10; power <= whole; power *= 10) end++;
    for (let at = end - 1, rest = whole | 0; at >= length; at--, rest = (rest / 10) | 0)
      view.setUint8(at, 0x30 + (rest % 10));
    this.length = end;
  }

  copyTo(target: Uint8Array, at: number): number {
    return this.bytes.copy(target, at, 0, this.length);
  }

  toString(start = 0): string {
    return this.bytes.toString("utf8", start, this.length);
  }
}
