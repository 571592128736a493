import { detached } from "../../support/memo.js";
import { Recognizer } from "../records/recognize.js";
import type { OwnKeys, ReadRecord } from "../records/record.js";

const MAX_LINES = 10_000;
const MAX_SIZE = 2 << 20;
const MAX_LINE = MAX_SIZE / 2;

/** Some of the input, for a hint to describe. */
export interface Evidence {
  readonly lines: string[];
  readonly records: ReadRecord[];
  /** Whether it is drawn from every line. */
  readonly isWhole: boolean;
}

/** A random choice of the input's lines, in bounded memory. They are parsed only if a hint needs them. */
export class Sample {
  /** How many lines it was offered. */
  seen = 0;
  private kept: { text: string; lot: number }[] = [];
  private size = 0;
  /** A line is kept if its lot is below this. */
  private chance = 1;
  private seed = 1;

  constructor(private readonly keys: OwnKeys) {}

  /** How many lines it holds. */
  get length(): number {
    return this.kept.length;
  }

  offer(text: string): void {
    this.seen++;
    // Every nth line would not do, since logs repeat in cycles. The seed is fixed, so one input gives one answer.
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) | 0;
    const lot = (this.seed >>> 0) / 2 ** 32;
    if (lot >= this.chance || text.length > MAX_LINE) return;
    this.kept.push({ text: detached(text), lot });
    this.size += text.length;
    while (this.kept.length > MAX_LINES || this.size > MAX_SIZE) this.thin();
  }

  private thin(): void {
    this.chance *= 0.75;
    this.kept = this.kept.filter(({ lot }) => lot < this.chance);
    this.size = this.kept.reduce((sum, { text }) => sum + text.length, 0);
  }

  /** Frees the lines, once no hint can need them. */
  close(): void {
    this.chance = 0;
    this.thin();
  }

  get lines(): string[] {
    return this.kept.map(({ text }) => text);
  }

  /** Each record, and the line that it is in. */
  parse(): Map<ReadRecord, string> {
    const recognizer = new Recognizer(this.keys, () => {});
    return new Map(
      this.lines.flatMap((line) => (recognizer.recordsIn(line) ?? []).map((record) => [record, line])),
    );
  }
}
