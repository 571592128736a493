import { detached } from "../../support/memo.js";

const MAX_DISTINCT = 20_000;
const MAX_VALUE_LENGTH = 200;

export const abridged = (text: string): string =>
  text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;

/** Counts values in bounded memory. Past the bound it forgets the rarest, so a count may then be too low. */
export class Tally {
  /** The most that a count may be too low by. */
  slack = 0;
  private readonly counts = new Map<string, [label: string, count: number]>();

  /** Values of one `name` count as one, and are shown as that name if they differ. */
  add(value: string, name = value): void {
    const row = this.counts.get(name);
    if (row) {
      if (row[0] !== value) row[0] = name;
      row[1]++;
      return;
    }
    if (this.counts.size >= MAX_DISTINCT) this.forgetRarest();
    this.counts.set(detached(name), [detached(value), 1]);
  }

  private forgetRarest(): void {
    const median = Float64Array.from(this.counts.values(), ([, count]) => count).sort()[
      MAX_DISTINCT >> 1
    ] as number;
    for (const [name, [, count]] of this.counts) if (count <= median) this.counts.delete(name);
    this.slack += median;
  }

  get distinct(): number {
    return this.counts.size;
  }

  commonest(limit: number): [value: string, count: number][] {
    return [...this.counts.values()].sort((a, b) => b[1] - a[1]).slice(0, limit);
  }
}
