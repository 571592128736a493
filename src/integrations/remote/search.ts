import type { SeverityQueue } from "../../support/severity-queue.js";
import type { Entry } from "./entry.js";
import { Doubt } from "./outcome.js";

/** The evidence, in bits, at which a suspect is dropped. After a first bad record, the next is no surprise. */
const BITS_TO_CONVICT = 16;
const BITS_TO_CONVICT_ANOTHER = 1;
/** The chance that a probe follows a failure. The less it is, the more a probe proves, and probes may be scarce. */
const PROBE_CHANCE = 1 / 4;
/** Where the suspect's failures cost a pause each, or little proof is needed. */
const QUICK_PROBE_CHANCE = 1 / 2;
/** Bad records come in runs, so after one is dropped, this many probes may fail with no pause. */
const SPARE_PROBES = 32;
/** After this many probes have failed, the next come from further on in the queue, past a run of bad records. */
const PROBES_FROM_ONE_PLACE = 3;

/** Only `"wait"` needs a pause. */
export type Step = "wait" | "again" | "narrow" | "probe" | "drop";

/**
 * Finds a record that the collector cannot take. A batch that keeps failing is halved, down to one record: the
 * suspect. An outage does that too, so later records are then sent alone, as probes. The suspect is dropped only if
 * probes are taken while it goes on failing.
 *
 * Chance decides whether a request carries the suspect or a probe. So a collector whose faults have nothing to do with
 * the records, in whatever rhythm they come, gives n bits of evidence at most once in 2^n searches.
 */
export class Search {
  /** The most records that the next request may have. */
  limit = Infinity;
  private doubt = 0;
  private suspect: Entry | undefined;
  /** In bits: how unlikely it is that chance alone gave the probes every request that was taken. */
  private evidence = 0;
  /** Whether the last probe has failed. */
  private seemsDown = false;
  private failedProbes = 0;
  private spareProbes = 0;
  private toConvict = BITS_TO_CONVICT;

  constructor(private readonly maxBatch: number) {}

  private get probeChance(): number {
    return this.seemsDown || this.toConvict === BITS_TO_CONVICT_ANOTHER ? QUICK_PROBE_CHANCE : PROBE_CHANCE;
  }

  /** Halves the batches after one of this length, and tells whether that can be done. */
  narrow(length: number): boolean {
    this.limit = Math.ceil(length / 2);
    return length > 1;
  }

  /** The collector has dealt with a request. */
  succeed(isProbe: boolean): void {
    if (isProbe) {
      this.evidence -= Math.log2(this.probeChance);
      this.seemsDown = false;
      return;
    }
    this.limit *= 2;
    if (!this.suspect && this.limit < this.maxBatch) return;
    this.limit = Infinity;
    this.suspect = undefined;
    this.doubt = this.failedProbes = this.spareProbes = 0;
    this.toConvict = BITS_TO_CONVICT;
  }

  fail(entries: readonly Entry[], doubt: number, isProbe: boolean, hasOthers: boolean): Step {
    const first = entries[0] as Entry;
    if (isProbe) {
      first.failedProbes++;
      this.seemsDown = true;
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
      this.evidence = 0;
      this.seemsDown = false;
    }
    if (this.evidence >= this.toConvict) {
      this.suspect = undefined;
      this.toConvict = BITS_TO_CONVICT_ANOTHER;
      this.spareProbes = SPARE_PROBES;
      this.failedProbes = 0;
      return "drop";
    }
    if (!hasOthers) return "wait";
    // A probe follows a failure at once. An outage then seldom ends between the two, which would swap their order.
    if (Math.random() < this.probeChance) return "probe";
    return this.seemsDown ? "wait" : "again";
  }

  /** The first of the records that have failed least as probes: from the oldest, which keeps the order, or from further on. */
  probeFrom(queue: SeverityQueue<Entry>): Entry | undefined {
    const isFurtherOn = Math.floor(this.failedProbes / PROBES_FROM_ONE_PLACE) % 2 === 1;
    // Mostly near the end, since a run can be long.
    let toSkip = isFurtherOn ? Math.ceil((queue.count - 1) * Math.sqrt(Math.random())) : 0;
    let best: Entry | undefined;
    for (const entry of queue.walk()) {
      if (toSkip-- > 0 || entry === this.suspect) continue;
      if (entry.failedProbes < (best?.failedProbes ?? Infinity)) best = entry;
      if (entry.failedProbes === 0) break;
    }
    return best;
  }
}
