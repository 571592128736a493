import type { Item } from "../../support/severity-queue.js";
import type { Reported } from "../shipping/reports.js";

/** One record on its way. Its text has no newline. */
export interface Entry extends Item, Reported {
  /** When it was written. */
  readonly at: number;
  /** How often it has failed as a probe; see search.ts. */
  failedProbes: number;
}

export const linesOf = (entries: readonly Entry[]): string[] => entries.map(({ text }) => text);
