import { BACKSLASH, type Escapes, PERCENT, spansBeforeDecoding } from "./escapes.js";
import type { Span } from "./secret-shapes.js";

// Finds any of many strings in one pass, at a cost that does not grow with their number. Each is filed under the hash
// of a few of its characters. The pass keeps a running hash of as many, and looks further only where a filter has its bit.

/** The most characters in a hash. Each has five bits. */
export const MAX_WIDTH = 6;
/** A longer value is known by so much of its start, which bounds each comparison. It is then hidden as far as it goes on. */
const MAX_HEAD = 256;
/** Such as JSON in a URL in JSON. */
const MAX_DECODINGS = 3;

const charCodeAt = String.prototype.charCodeAt;

interface Entry<Tag> {
  readonly value: string;
  readonly head: string;
  readonly hash: number;
  /** Where the characters of the hash end in `value`. */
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
  private readonly byHash = new Map<number, Entry<Tag>[]>();
  private readonly filter: Int32Array;
  private readonly mask: number;
  /** Values that have left since the filter was last made anew. */
  private staleBits = 0;

  /** No value may be shorter than `width`. The filter has two to the power of `filterBits` bits. */
  constructor(
    private readonly width: number,
    private readonly filterBits: number,
    private readonly extent: Extent<Tag>,
  ) {
    this.filter = new Int32Array(1 << (filterBits - 5));
    this.mask = 2 ** (width * 5) - 1;
  }

  add(value: string, tag: Tag): void {
    const entry = this.entries.get(value) ?? this.file(value, tag);
    entry.count++;
  }

  /** Under the hash that the fewest others have, since keys often start or end alike. */
  private file(value: string, tag: Tag): Entry<Tag> {
    const head = value.slice(0, MAX_HEAD);
    let best = { hash: 0, offset: 0, others: Infinity };
    for (let offset = 1, hash = 0; offset <= head.length; offset++) {
      hash = ((hash << 5) ^ head.charCodeAt(offset - 1)) & this.mask;
      const others = this.byHash.get(hash)?.length ?? 0;
      if (offset >= this.width && others <= best.others) best = { hash, offset, others };
    }
    const entry = { value, head, hash: best.hash, offset: best.offset, tag, count: 0 };
    this.entries.set(value, entry);
    this.byHash.set(entry.hash, [...(this.byHash.get(entry.hash) ?? []), entry]);
    this.setBit(entry.hash);
    return entry;
  }

  private setBit(hash: number): void {
    const bit = Math.imul(hash, 0x9e3779b1) >>> (32 - this.filterBits);
    this.filter[bit >> 5] = (this.filter[bit >> 5] as number) | (1 << bit);
  }

  delete(value: string): void {
    const entry = this.entries.get(value);
    if (!entry || --entry.count > 0) return;
    this.entries.delete(value);
    const others = this.byHash.get(entry.hash)?.filter((each) => each !== entry);
    if (others?.length) this.byHash.set(entry.hash, others);
    else this.byHash.delete(entry.hash);
    if (++this.staleBits <= this.entries.size + 1000) return;
    this.staleBits = 0;
    this.filter.fill(0);
    for (const hash of this.byHash.keys()) this.setBit(hash);
  }

  /** Adds to `spans` each place in `text` that holds a value. */
  find(text: string, spans: Span[], decodings = MAX_DECODINGS): void {
    const { filter, mask } = this;
    const unused = 32 - this.filterBits;
    const count = text.length;
    if (count < this.width) return;
    let hasPercent = false;
    let hasBackslash = false;
    let ends: Map<Entry<Tag>, number> | undefined;
    for (let at = 0, hash = 0; at < count; at++) {
      const code = charCodeAt.call(text, at);
      if (code === 0x25) hasPercent = true;
      else if (code === 0x5c) hasBackslash = true;
      hash = ((hash << 5) ^ code) & mask;
      const bit = Math.imul(hash, 0x9e3779b1) >>> unused;
      if (((filter[bit >> 5] as number) & (1 << bit)) !== 0)
        ends = this.compare(text, at + 1, hash, spans, ends);
    }
    if (hasPercent && decodings > 0) this.findDecoded(text, PERCENT, spans, decodings - 1);
    if (hasBackslash && decodings > 0) this.findDecoded(text, BACKSLASH, spans, decodings - 1);
  }

  /** `ends` has where each long value was last found to end, so that no text is compared with it over and over. */
  private compare(text: string, at: number, hash: number, spans: Span[], given?: Map<Entry<Tag>, number>) {
    let ends = given;
    for (const entry of this.byHash.get(hash) ?? []) {
      const { value, head, offset, tag } = entry;
      const start = at - offset;
      if (start < 0 || start + head.length <= (ends?.get(entry) ?? 0) || !text.startsWith(head, start))
        continue;
      let end = start + head.length;
      while (end - start < value.length && text[end] === value[end - start]) end++;
      if (value !== head) ends = (ends ?? new Map()).set(entry, end);
      const span = this.extent(text, start, end, tag);
      if (span) spans.push(span);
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
