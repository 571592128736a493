import type { ReadAhead } from "../input/read-ahead.js";
import { momentOf, type OwnKeys } from "../records/record.js";
import { Filter } from "./filter.js";
import { type Entry, MatchReader, type Stage } from "./matches.js";
import type { Extent } from "./period.js";

const DAY_MS = 864e5;

/** Finds the oldest and the newest time among the entries that it is shown. */
export class ExtentFinder implements Stage, Extent {
  readonly wantsAll = true;
  oldest = Infinity;
  newest = -Infinity;
  isWhole = true;
  /** How many entries had a time. */
  count = 0;

  constructor(public isLive: boolean) {}

  push({ record }: Entry): void {
    const time = record && momentOf(record);
    if (time === undefined) return;
    this.count++;
    this.oldest = Math.min(this.oldest, time);
    this.newest = Math.max(this.newest, time);
  }

  /** Takes in what has been read ahead of a pipe. */
  read({ chunks, isWhole, isQuiet }: ReadAhead, keys: OwnKeys): void {
    const reader = new MatchReader(new Filter({ keys }), this, () => {});
    for (const chunk of chunks) reader.push(chunk);
    reader.end();
    this.isWhole &&= isWhole;
    // With only older records, it is more likely a copy that has stalled.
    this.isLive ||= isQuiet && this.newest > Date.now() - DAY_MS;
  }
}
