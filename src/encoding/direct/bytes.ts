import { writeUtf8 } from "../../platform/utf8.js";
import { hasWholePairs } from "../../support/escape.js";
import { MISLEADING, toJson } from "../json.js";

export const QUOTE = 0x22;
/** Stores of whole words, and a scan, may run this far past the last byte. */
const SLACK = 16;
/** From this length, a native copy beats a loop. */
const NATIVE_FROM = 400;
const USUAL_CAPACITY = 16 << 10;
const MAX_KEPT_CAPACITY = 1 << 20;

/**
 * UTF-8 that has been encoded once: its length, and then its bytes, eight to a double. None of those is a NaN, whose
 * bits could change, since no UTF-8 has such bytes. Several may stand one after another.
 */
export type Words = readonly number[];

export function toWords(text: string): Words {
  const bytes = Buffer.from(text + "\0".repeat(8));
  return wordsIn(new DataView(bytes.buffer, bytes.byteOffset), 0, bytes.length - 8);
}

/** Eight zeros must follow `end`. */
function wordsIn(view: DataView, start: number, end: number): Words {
  const words = [end - start];
  for (let at = start; at < end; at += 8) words.push(view.getFloat64(at, true));
  return words;
}

/** The same text. V8 then knows it for a string, and reads its length with no look-up, whatever kinds it has met. */
// biome-ignore lint/style/useTemplate: a template tells V8 the same, but by a call
export const asString = (text: string): string => "" + text;

/** Sets the top bit of the first of four bytes that is a control, a quote or a backslash, and perhaps of later ones. */
function marksIn(word: number): number {
  const controls = (word - 0x20202020) | 0;
  const quotes = ((word ^ 0x22222222) - 0x01010101) | 0;
  const backslashes = ((word ^ 0x5c5c5c5c) - 0x01010101) | 0;
  return (controls | quotes | backslashes) & ~word & 0x80808080;
}

/** A line or a batch of them as UTF-8, in memory that is reused. */
export class ByteBuffer {
  bytes: Buffer = Buffer.allocUnsafeSlow(0);
  view = new DataView(this.bytes.buffer);
  length = 0;
  private capacity = 0;

  /** Makes room for `count` more bytes. `bytes` and `view` may be replaced. */
  reserve(count: number): void {
    if (this.length + count + SLACK > this.capacity)
      this.resize(Math.max(this.length + count + SLACK, this.capacity * 2, USUAL_CAPACITY));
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

  words(words: Words, first = 0): void {
    const count = (words[first] as number) | 0;
    this.reserve(count);
    const { view, length } = this;
    for (let i = 0; i < count; i = (i + 8) | 0)
      view.setFloat64((length + i) | 0, words[(first + 1 + (i >> 3)) | 0] as number, true);
    this.length = (length + count) | 0;
  }

  /** What has been written since `start`. */
  wordsFrom(start: number): Words {
    this.reserve(0);
    this.view.setFloat64(this.length, 0);
    return wordsIn(this.view, start, this.length);
  }

  append({ bytes, view: source, length: count }: ByteBuffer): void {
    this.reserve(count);
    const { view, length } = this;
    if (count >= NATIVE_FROM) bytes.copy(this.bytes, length, 0, count);
    else
      for (let i = 0; i < count; i = (i + 4) | 0)
        view.setInt32((length + i) | 0, source.getInt32(i, true), true);
    this.length = (length + count) | 0;
  }

  text(given: string): void {
    const text = asString(given);
    this.reserve(text.length * 3);
    this.length += writeUtf8(text, this.bytes, this.length);
  }

  /** Writes text as a JSON string. */
  string(text: string): void {
    if (!this.tryString(asString(text))) this.text(toJson(text));
  }

  /** Quicker than `toJson`. Gives up if the text needs an escape other than `\n`, `\"` and `\\`. */
  private tryString(text: string): boolean {
    const count = text.length;
    if (count > USUAL_CAPACITY) return false;
    this.reserve(count * 4 + SLACK);
    const { view } = this;
    // It is copied from further on, far enough for the copy never to catch up.
    let from = this.length + count + SLACK;
    const end = from + writeUtf8(text, this.bytes, from);
    if (end - from !== count && (MISLEADING.test(text) || !hasWholePairs(text))) return false;
    // The closing quote stops the loop, and is copied with the last word.
    view.setUint8(end, QUOTE);
    view.setUint8(this.length, QUOTE);
    for (let to = this.length + 1; ; ) {
      const word = view.getInt32(from, true);
      view.setInt32(to, word, true);
      const marks = marksIn(word);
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

  toString(start = 0): string {
    return this.bytes.toString("utf8", start, this.length);
  }
}
