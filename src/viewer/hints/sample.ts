import { detached } from "../../support/memo.js";
import { Recognizer } from "../records/recognize.js";
import type { OwnKeys, ReadRecord } from "../records/record.js";

const MAX_LINES = 10_000;
const MAX_SIZE = 2 << 20;
const MAX_LINE = MAX_SIZE / 2;

/** A line of the input, and one of its records if it has any. */
export interface Specimen {
  readonly text: string;
  readonly record: ReadRecord | undefined;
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

  read(): Specimen[] {
    const recognizer = new Recognizer(this.keys, () => {});
    return this.kept.flatMap(({ text }) =>
      (recognizer.recordsIn(text) ?? [undefined]).map((record) => ({ text, record })),
    );
  }
}

export const recordsOf = (specimens: Specimen[]): ReadRecord[] =>
  specimens.flatMap(({ record }) => record ?? []);
