import type { Item } from "../../support/severity-queue.js";
import type { Reported } from "../shipping/reports.js";

/** One record on its way. Its text has no newline. */
export interface Entry extends Item, Reported {
  /** When it was written. */
  readonly at: number;
  /** How often it has failed as a probe; see search.ts. */
  failedProbes: number;
  /** Set once `read` has asked to send it again; see retries.ts. */
  refusal?: Refusal;
}

export interface Refusal {
  readonly count: number;
  /** When the last one came, and how many lines the service had taken and refused by then. */
  readonly at: number;
  readonly taken: number;
  readonly refused: number;
  /** In bits: how unlikely its refusals are in a service that is only busy. */
  readonly evidence: number;
}

export const linesOf = (entries: readonly Entry[]): string[] => entries.map(({ text }) => text);
