import type { SeverityQueue } from "../../support/severity-queue.js";
import type { Entry } from "./entry.js";
import { Doubt } from "./outcome.js";

/** Two, so that a balancer which alternates between a good server and a bad one cannot frame a record. */
const FAILURES_BETWEEN_PROBES = 2;
/** How often a suspect must fail once a probe has been taken. After a first bad record, the next is no surprise. */
const FAILURES_TO_CONVICT = 6;
const FAILURES_TO_CONVICT_ANOTHER = 2;
/** Bad records come in runs, so after one is dropped, this many probes may fail with no pause. */
const SPARE_PROBES = 32;
/** After this many probes have failed, the next come from the queue's other end, past a run of bad records. */
const PROBES_FROM_ONE_END = 3;

/** `"narrow"` and `"probe"` change what is sent, so they need no pause. */
export type Step = "wait" | "narrow" | "probe" | "drop";

/**
 * Finds a record that the collector cannot take. A batch that keeps failing is halved, down to one record: the
 * suspect. An outage does that too, so a later record is then sent alone, as a probe. The suspect is dropped only if
 * probes are taken while it goes on failing.
 */
export class Search {
  /** The most records that the next request may have. */
  limit = Infinity;
  private doubt = 0;
  private suspect: Entry | undefined;
  private sinceProbe = 0;
  /** The suspect's failures since the collector began to take probes; -1 while it takes none. */
  private evidence = -1;
  private failedProbes = 0;
  private spareProbes = 0;
  private toConvict = FAILURES_TO_CONVICT;

  constructor(private readonly maxBatch: number) {}

  /** Halves the batches after one of this length, and tells whether that can be done. */
  narrow(length: number): boolean {
    this.limit = Math.ceil(length / 2);
    return length > 1;
  }

  /** The collector has dealt with a request. */
  succeed(isProbe: boolean): void {
    if (isProbe) {
      this.evidence = Math.max(this.evidence, 0);
      return;
    }
    this.limit *= 2;
    if (!this.suspect && this.limit < this.maxBatch) return;
    this.limit = Infinity;
    this.suspect = undefined;
    this.doubt = this.failedProbes = this.spareProbes = 0;
    this.toConvict = FAILURES_TO_CONVICT;
  }

  fail(entries: readonly Entry[], doubt: number, isProbe: boolean, hasOthers: boolean): Step {
    const first = entries[0] as Entry;
    if (isProbe) {
      first.failedProbes++;
      this.evidence = -1;
      if (this.spareProbes-- > 0 && hasOthers) return "probe";
      this.failedProbes++;
      return "wait";
    }
    this.doubt += doubt;
    if (!doubt || this.doubt < Doubt.ENOUGH) return "wait";
    if (this.narrow(entries.length)) {
      this.suspect = undefined;
      return "narrow";
    }
    return this.failAlone(first, hasOthers);
  }

  private failAlone(entry: Entry, hasOthers: boolean): Step {
    if (entry !== this.suspect) {
      this.suspect = entry;
      this.sinceProbe = 0;
      this.evidence = -1;
    }
    if (this.evidence >= 0 && ++this.evidence >= this.toConvict) {
      this.suspect = undefined;
      this.toConvict = FAILURES_TO_CONVICT_ANOTHER;
      this.spareProbes = SPARE_PROBES;
      this.failedProbes = 0;
      return "drop";
    }
    // A probe follows a failure at once. An outage then seldom ends between the two, which would swap their order.
    if (++this.sinceProbe < FAILURES_BETWEEN_PROBES || !hasOthers) return "wait";
    this.sinceProbe = 0;
    return "probe";
  }

  /** Of the records that have failed least as probes, the oldest, which keeps the order, or else the newest. */
  probeFrom(queue: SeverityQueue<Entry>): Entry | undefined {
    const wantsNewest = Math.floor(this.failedProbes / PROBES_FROM_ONE_END) % 2 === 1;
    let best: Entry | undefined;
    for (const entry of queue.walk()) {
      if (entry === this.suspect) continue;
      const lead = (best?.failedProbes ?? Infinity) - entry.failedProbes;
      if (lead > 0 || (lead === 0 && wantsNewest)) best = entry;
      if (!wantsNewest && entry.failedProbes === 0) break;
    }
    return best;
  }
}
