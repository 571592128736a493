import { writeUtf8 } from "../../platform/utf8.js";
import { asString } from "../../support/checks.js";

const QUOTE = 0x22;
/** Stores of whole words, and a scan, may run this far past the last byte. */
const SLACK = 16;
const USUAL_CAPACITY = 16 << 10;
const MAX_KEPT_CAPACITY = 1 << 20;

/** Texts that have been encoded once, side by side in memory. */
export class Encoded {
  readonly view: DataView;
  /** Where each starts, and where the last ends. */
  readonly starts = [0];

  constructor(texts: string[]) {
    const bytes = Buffer.from(texts.join("") + "\0".repeat(7));
    this.view = new DataView(new Uint8Array(bytes).buffer);
    for (const text of texts) this.starts.push((this.starts.at(-1) as number) + Buffer.byteLength(text));
  }
}

/** One line of UTF-8, in memory that is reused from record to record. */
export class ByteLine {
  bytes: Buffer = Buffer.allocUnsafeSlow(0);
  view = new DataView(this.bytes.buffer);
  length = 0;
  private capacity = 0;

  /** Makes room for `count` more bytes. `bytes` and `view` may be replaced. */
  reserve(count: number): void {
    if (this.length + count + SLACK > this.capacity)
      this.resize(Math.max((this.length + count + SLACK) * 2, USUAL_CAPACITY));
  }

  private resize(capacity: number): void {
    const bytes = Buffer.allocUnsafeSlow(capacity);
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    this.capacity = capacity;
    this.view = new DataView(bytes.buffer, bytes.byteOffset);
  }

  /** Keeps the first `length` bytes, and gives back the memory that a huge record took. */
  restart(length: number): void {
    this.length = length;
    if (this.capacity > MAX_KEPT_CAPACITY) this.resize(length + USUAL_CAPACITY);
  }

  byte(code: number): void {
    this.reserve(1);
    this.view.setUint8(this.length++, code);
  }

  /** Copies eight bytes at a time, as doubles. None is a NaN, whose bits could change: no UTF-8 has those bytes. */
  encoded({ view: source, starts }: Encoded, index: number): void {
    const start = starts[index] as number;
    const count = ((starts[index + 1] as number) - start) | 0;
    this.reserve(count);
    const { view, length } = this;
    for (let i = 0; i < count; i = (i + 8) | 0)
      view.setFloat64((length + i) | 0, source.getFloat64((start + i) | 0, true), true);
    this.length = (length + count) | 0;
  }

  text(text: string): void {
    this.reserve(text.length * 3);
    this.length += writeUtf8(text, this.bytes, this.length);
  }

  /** Writes ASCII as a JSON string. Returns false, having written nothing, if it needs more than a backslash here and there. */
  string(given: string): boolean {
    const text = asString(given);
    const count = text.length;
    if (count > USUAL_CAPACITY) return false;
    this.reserve(count * 4 + SLACK);
    const { view } = this;
    // It is copied from further on, far enough for the copy never to catch up.
    let from = this.length + count + SLACK;
    const end = from + count;
    if (writeUtf8(text, this.bytes, from) !== count) return false;
    view.setUint8(end, QUOTE);
    view.setUint8(this.length, QUOTE);
    for (let to = this.length + 1; ; ) {
      const word = view.getInt32(from, true);
      view.setInt32(to, word, true);
      // The top bit is set in the first byte that is a control, a quote or a backslash.
      const marks =
        ((word - 0x20202020) |
          0 |
          (((word ^ 0x22222222) - 0x01010101) | 0) |
          (((word ^ 0x5c5c5c5c) - 0x01010101) | 0)) &
        0x80808080;
      const plain = marks === 0 ? 4 : (31 - Math.clz32(marks & -marks)) >> 3;
      from = (from + plain) | 0;
      to = (to + plain) | 0;
      if (marks === 0) continue;
      if (from === end) {
        this.length = to + 1;
        return true;
      }
      const code = view.getUint8(from++);
      if (code < 0x20 && code !== 10) return false;
      view.setUint16(to, 0x5c00 | (code === 10 ? 0x6e : code));
      to = (to + 2) | 0;
    }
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
