import { displacedKey } from "../values/attrs.js";
import type { Chunk, Place } from "../values/encoder.js";
import type { Key } from "../values/keys.js";
import type { ByteBuffer } from "./bytes/byte-buffer.js";
import { countQuotable, quoteInPlace, writeBareOrQuoted, writeBareOrQuotedScanning } from "./bytes/quote.js";
import { JsonEncoder } from "./json.js";
import { LineEncoder } from "./line-encoder.js";

// Two keys come out the same if one had to be altered, or if `"a.b"` meets `a: { b }`.
const DOTTED = 1;
const NESTED = 2;
const ALTERED = 4;

const COUNT_EVERY = 128;

const NOT_IN_A_KEY = /[\0- ="\x7f-\x9f\u2028\u2029\ufffd\ud800-\udfff]/gu;
const PAIR = /([^ =]+)=("[^"\\]*(?:\\.[^"\\]*)*"|[^ ]*)/g;

/** JSON that is going to be quoted. Its size includes the backslashes to come: counted now and then, assumed in between. */
class ArrayEncoder extends JsonEncoder {
  private counted = 0;
  private backslashes = 0;

  restart(out: ByteBuffer): void {
    if (this.out !== out) this.out = out;
    this.counted = out.length;
    this.backslashes = 0;
  }

  override size(): number {
    const { out } = this;
    if (out.length - this.counted > COUNT_EVERY) {
      this.backslashes += countQuotable(out, this.counted);
      this.counted = out.length;
    }
    return super.size() + this.backslashes + out.length - this.counted;
  }
}

/** Nested objects become dotted keys, arrays quoted JSON. */
export class LogfmtEncoder extends LineEncoder {
  readonly items = new ArrayEncoder();
  /** The first `depth` entries are the keys of the open objects. */
  private readonly prefix: Chunk[] = [];
  private depth = 0;
  private prefixLength = 0;

  size(): number {
    return this.out.length - this.out.start + this.prefixLength;
  }

  protected before(place: Place): ByteBuffer {
    const { out, prefix, depth } = this;
    const name = this.nameOf(place as Key);
    if (out.length > out.start) out.byte(0x20);
    for (let i = 0; i < depth; i++) {
      out.chunk(prefix[i] as Chunk);
      // A dot in place of its `=`.
      out.bytes[out.length - 1] = 0x2e;
    }
    out.chunk(name);
    return out;
  }

  /** The key and its `=`. */
  private nameOf(key: Key): Chunk {
    const name = key.logfmt ?? this.encodeKey(key);
    this.risk |= name.risk;
    return name;
  }

  private encodeKey(key: Key): Chunk {
    const { out } = this;
    const start = out.length;
    const name = key.name.replace(NOT_IN_A_KEY, "_") || "_";
    out.text(`${name}=`);
    key.logfmt = out.chunkFrom(start, (name.includes(".") ? DOTTED : 0) | (name === key.name ? 0 : ALTERED));
    out.length = start;
    return key.logfmt;
  }

  protected quote(out: ByteBuffer, value: string): void {
    writeBareOrQuoted(out, value);
  }

  protected quoteScanning(out: ByteBuffer, value: string): number {
    return writeBareOrQuotedScanning(out, value);
  }

  date(place: Place, time: number): void {
    this.before(place).isoTime(time);
  }

  openObject(place: Place): number {
    const name = this.nameOf(place as Key);
    this.prefix[this.depth++] = name;
    this.prefixLength += name.length;
    this.risk |= NESTED;
    return this.out.length;
  }

  closeObject(place: Place, mark: number, dropIfEmpty: boolean): void {
    this.prefixLength -= (this.prefix[--this.depth] as Chunk).length;
    if (this.out.length === mark && !dropIfEmpty) this.before(place).ascii("{}");
  }

  openArray(place: Place): number {
    this.items.restart(this.before(place));
    return this.out.length;
  }

  closeArray(place: Place, mark: number): void {
    this.items.closeArray(place, mark);
    quoteInPlace(this.out, mark);
  }

  finish(attrsStart: number): void {
    if (this.risk >= (DOTTED | NESTED)) this.removeRepeatedKeys(attrsStart);
    this.risk = 0;
    this.out.byte(10);
  }

  /** The later of two keys that come out the same takes the place of the earlier. */
  protected nameForRepeat(key: string, _isTaken: (key: string) => boolean): string {
    return key;
  }

  private removeRepeatedKeys(attrsStart: number): void {
    const { out } = this;
    const line = out.toString();
    out.length = attrsStart;
    const head = out.toString();
    const builtIn = new Set(Array.from(head.matchAll(PAIR), (pair) => pair[1]));
    const attrs = new Map<string, string>();
    for (const [, key = "", value = ""] of line.slice(head.length).matchAll(PAIR)) {
      const isTaken = (name: string) => attrs.has(name);
      attrs.set(
        builtIn.has(key) ? displacedKey(key, isTaken) : isTaken(key) ? this.nameForRepeat(key, isTaken) : key,
        value,
      );
    }
    for (const [key, value] of attrs) out.text(`${out.length > out.start ? " " : ""}${key}=${value}`);
  }
}
