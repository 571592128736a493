import { writeLatin1 } from "../platform/utf8.js";
import { BACKSLASH, type Escapes, PERCENT, spansBeforeDecoding } from "./escapes.js";
import type { Span } from "./secret-shapes.js";

// Finds any of many strings in one pass, at a cost that does not grow with their number. The pass samples a gram of four
// characters at every third place, and looks further only if a filter knows that gram. Each string is filed under three
// neighbouring grams, so one of the samples meets it wherever it stands. A set of shorter strings takes shorter steps.

const MAX_GRAM = 4;
/** From this length up, the pass takes its longest steps. */
export const FULL_LENGTH = 6;
/** A longer value is known by so much of its start, which bounds each comparison. It is then hidden as far as it goes on. */
const MAX_HEAD = 256;
/** Such as JSON in a URL in JSON. */
const MAX_DECODINGS = 3;

const MIXER = 0x9e3779b1 | 0;
const bitsOf = (mixed: number) => (1 << (mixed >>> 27)) | (1 << (mixed >>> 22));
const wordOf = (mixed: number) => mixed ^ (mixed >>> 15);

/** A multiple of every step. */
const PIECE = 4092;
/** From this length, a native copy beats a loop. */
const NATIVE_FROM = 24;
const charCodeAt = String.prototype.charCodeAt;
let scratch: { bytes: Uint8Array; view: DataView } | undefined;

/** The low byte of each character, so that a gram is one read. The memory is reused. */
function lowBytesOf(text: string): DataView {
  if (scratch === undefined) {
    const bytes = IS_BROWSER ? new Uint8Array(PIECE + 8) : Buffer.allocUnsafeSlow(PIECE + 8);
    scratch = { bytes, view: new DataView(bytes.buffer, bytes.byteOffset) };
  }
  const { bytes, view } = scratch;
  const count = text.length;
  if (!IS_BROWSER && count >= NATIVE_FROM) writeLatin1(text, bytes as Buffer);
  else for (let at = 0; at < count; at++) bytes[at] = charCodeAt.call(text, at);
  return view;
}

interface Entry<Tag> {
  readonly value: string;
  readonly head: string;
  /** The grams that it is filed under, and where the first starts in `value`. */
  readonly grams: number[];
  readonly offset: number;
  readonly tag: Tag;
  /** How many times it has been added. */
  count: number;
}

/** Says what to hide where a value stands in `text`, which may have been decoded. */
export type Extent<Tag> = (text: string, start: number, end: number, tag: Tag) => Span | undefined;

/** Strings to find wherever they appear: as they are, percent-encoded, or with backslash escapes. */
export class ValueSet<Tag = undefined> {
  private readonly entries = new Map<string, Entry<Tag>>();
  private readonly byGram = new Map<number, Set<Entry<Tag>>>();
  /** Two bits for each gram. It is kept sparse. */
  private filter = new Int32Array(16);
  /** How many grams it has, with those of values that have left. */
  private filed = 0;
  private readonly gramLength: number;
  private readonly mask: number;
  private readonly step: number;

  /** No value may be shorter than `shortest`. */
  constructor(
    shortest: number,
    private readonly extent: Extent<Tag>,
  ) {
    this.gramLength = Math.min(shortest, MAX_GRAM);
    this.mask = (-1 >>> (32 - this.gramLength * 8)) | 0;
    this.step = Math.min(shortest, FULL_LENGTH) - this.gramLength + 1;
  }

  add(value: string, tag: Tag): void {
    const entry = this.entries.get(value) ?? this.file(value, tag);
    entry.count++;
  }

  /** Under the grams that the fewest others have, since keys often start or end alike. */
  private file(value: string, tag: Tag): Entry<Tag> {
    const { byGram, step } = this;
    const head = value.slice(0, MAX_HEAD);
    const view = lowBytesOf(head);
    const gramAt = (at: number) => view.getInt32(at, true) & this.mask;
    const sharers: number[] = [];
    let best = { offset: 0, others: Infinity };
    for (let offset = head.length - this.gramLength; offset >= 0 && best.others > 0; offset--) {
      if (sharers.unshift(byGram.get(gramAt(offset))?.size ?? 0) > step) sharers.pop();
      const others = sharers.length < step ? Infinity : sharers.reduce((sum, count) => sum + count);
      if (others < best.others) best = { offset, others };
    }
    const grams = sharers.map((_, at) => gramAt(best.offset + at));
    const entry = { value, head, grams, offset: best.offset, tag, count: 0 };
    this.entries.set(value, entry);
    for (const gram of entry.grams) byGram.set(gram, (byGram.get(gram) ?? new Set()).add(entry));
    this.filed += step;
    if (this.filed <= this.filter.length) this.addToFilter(entry.grams);
    else this.renewFilter();
    return entry;
  }

  private addToFilter(grams: Iterable<number>): void {
    const { filter } = this;
    for (const gram of grams) {
      const mixed = Math.imul(gram, MIXER);
      const word = wordOf(mixed) & (filter.length - 1);
      filter[word] = (filter[word] as number) | bitsOf(mixed);
    }
  }

  private renewFilter(): void {
    this.filed = this.byGram.size;
    this.filter = new Int32Array(2 ** Math.ceil(Math.log2(this.filed * 1.25 + 16)));
    this.addToFilter(this.byGram.keys());
  }

  delete(value: string): void {
    const entry = this.entries.get(value);
    if (!entry || --entry.count > 0) return;
    this.entries.delete(value);
    for (const gram of entry.grams) {
      const others = this.byGram.get(gram);
      others?.delete(entry);
      if (!others?.size) this.byGram.delete(gram);
    }
  }

  /** Adds to `spans` each place in `text` that holds a value. */
  find(text: string, spans: Span[], decodings = MAX_DECODINGS): void {
    const { filter, mask, step, gramLength } = this;
    if (this.entries.size === 0) return;
    const words = filter.length - 1;
    const { length } = text;
    let ends: Map<Entry<Tag>, number> | undefined;
    for (let start = 0; start + gramLength <= length; start += PIECE) {
      const view = lowBytesOf(length <= PIECE ? text : text.slice(start, start + PIECE + MAX_GRAM));
      const last = Math.min(length - start - gramLength, PIECE - 1) | 0;
      for (let at = 0; at <= last; at = (at + step) | 0) {
        const gram = view.getInt32(at, true) & mask;
        const mixed = Math.imul(gram, MIXER);
        const bits = bitsOf(mixed);
        if (((filter[wordOf(mixed) & words] as number) & bits) === bits)
          ends = this.compare(text, start + at, gram, spans, ends);
      }
    }
    if (decodings === 0) return;
    if (text.includes("%")) this.findDecoded(text, PERCENT, spans, decodings - 1);
    if (text.includes("\\")) this.findDecoded(text, BACKSLASH, spans, decodings - 1);
  }

  /** `ends` has where each long value was last found to end, so that no text is compared with it over and over. */
  private compare(text: string, at: number, gram: number, spans: Span[], given?: Map<Entry<Tag>, number>) {
    let ends = given;
    for (const entry of this.byGram.get(gram) ?? []) {
      const { value, head, grams, offset, tag } = entry;
      for (let index = grams.indexOf(gram); index >= 0; index = grams.indexOf(gram, index + 1)) {
        const start = at - offset - index;
        // Values that share a gram mostly differ in the next ones, which are quicker to compare than the whole.
        const last = offset + this.step + this.gramLength - 2;
        if (charCodeAt.call(text, start + last) !== charCodeAt.call(head, last)) continue;
        if (start < 0 || start + head.length <= (ends?.get(entry) ?? 0) || !text.startsWith(head, start))
          continue;
        let end = start + head.length;
        while (end - start < value.length && text[end] === value[end - start]) end++;
        if (value !== head) ends = (ends ?? new Map()).set(entry, end);
        const span = this.extent(text, start, end, tag);
        if (span) spans.push(span);
      }
    }
    return ends;
  }

  private findDecoded(text: string, escapes: Escapes, spans: Span[], decodings: number): void {
    const decoded = text.replace(escapes.pattern, escapes.decode);
    const found: Span[] = [];
    if (decoded !== text) this.find(decoded, found, decodings);
    if (found.length > 0) for (const span of spansBeforeDecoding(found, text, escapes)) spans.push(span);
  }
}
