import { CAUGHT_UP } from "../input/files.js";
import type { Printed } from "../output/print.js";

/** A file's matches, a batch at a time. `CAUGHT_UP` comes once, when a followed file has been read to its end. */
export type Batches = AsyncGenerator<Printed[] | typeof CAUGHT_UP>;

const MAX_TAIL_MIB = 64;
/** What an entry costs beyond its text. */
const OVERHEAD = 80;

/** Ends at the file's end, even if it is being followed, and leaves the rest to be read later. */
export async function* untilCaughtUp(batches: Batches): AsyncGenerator<Printed[]> {
  for (let next = await batches.next(); !next.done && next.value !== CAUGHT_UP; next = await batches.next())
    yield next.value;
}

interface Cursor {
  readonly batches: AsyncGenerator<Printed[]>;
  batch: Printed[];
  at: number;
  /** Of the next entry. One with no time stays behind the one before it. */
  time: number;
}

/** Merges files that are each in order of time, holding one batch of each. */
export async function* merged(
  files: AsyncGenerator<Printed[]>[],
  onDisorder: () => void,
): AsyncGenerator<Printed[]> {
  const settle = (cursor: Cursor) => {
    const time = cursor.batch[cursor.at]?.time ?? cursor.time;
    // Threads and buffers put most logs a little out of order.
    if (time < cursor.time - 1000) onDisorder();
    cursor.time = time;
  };
  const refill = async (cursor: Cursor): Promise<boolean> => {
    while (cursor.at === cursor.batch.length) {
      const next = await cursor.batches.next();
      if (next.done) return false;
      Object.assign(cursor, { batch: next.value, at: 0 });
    }
    return true;
  };

  let cursors: Cursor[] = [];
  for (const batches of files) {
    const cursor = { batches, batch: [], at: 0, time: -Infinity };
    if (await refill(cursor)) cursors.push(cursor);
    settle(cursor);
  }
  let ready: Printed[] = [];
  while (cursors.length) {
    const first = cursors.reduce((earliest, cursor) => (cursor.time < earliest.time ? cursor : earliest));
    ready.push(first.batch[first.at++] as Printed);
    if (first.at === first.batch.length) {
      yield ready;
      ready = [];
      if (!(await refill(first))) cursors = cursors.filter((cursor) => cursor !== first);
    }
    settle(first);
  }
}

/** The last entries, within a bound on memory. */
export class Tail {
  private entries: (Printed | undefined)[] = [];
  private head = 0;
  private size = 0;

  constructor(
    private readonly count: number,
    private readonly onNotice: (notice: string) => void,
  ) {}

  async addAll(batches: AsyncIterable<Printed[]>): Promise<this> {
    for await (const batch of batches) for (const entry of batch) this.add(entry);
    return this;
  }

  private add(entry: Printed): void {
    this.entries.push(entry);
    this.size += entry.text.length + OVERHEAD;
    while (
      this.entries.length - this.head > this.count ||
      (this.size > MAX_TAIL_MIB << 20 && this.entries.length - this.head > 1)
    ) {
      if (this.entries.length - this.head <= this.count)
        this.onNotice(`--tail holds ${MAX_TAIL_MIB} MiB at most, so it shows fewer than were asked for`);
      this.size -= (this.entries[this.head] as Printed).text.length + OVERHEAD;
      this.entries[this.head++] = undefined;
    }
    if (this.head < 1024 || this.head * 2 < this.entries.length) return;
    this.entries = this.entries.slice(this.head);
    this.head = 0;
  }

  take(): Printed[] {
    return this.entries.splice(0).slice(this.head) as Printed[];
  }
}
