import { CAUGHT_UP } from "../input/files.js";
import type { Printed } from "../output/print.js";
import { Window } from "./window.js";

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
export async function tailOf(
  batches: AsyncIterable<Printed[]>,
  count: number,
  onNotice: (notice: string) => void,
): Promise<Printed[]> {
  const onDrop = (_: Printed, isEarly: boolean) =>
    isEarly && onNotice(`--tail holds ${MAX_TAIL_MIB} MiB at most, so it shows fewer than were asked for`);
  const last = new Window<Printed>(count, MAX_TAIL_MIB << 20, ({ text }) => text.length + OVERHEAD, onDrop);
  for await (const batch of batches) for (const entry of batch) last.push(entry);
  return last.take();
}
