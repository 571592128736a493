import type { Reported } from "../shipping/reports.js";

/** On the hint of each event that we capture. */
export const OURS = Symbol("slogline");

export interface Ours extends Reported {
  /** The error that the event's redacted one was copied from. */
  readonly original?: Error | undefined;
}

export interface Hint {
  originalException?: unknown;
  mechanism?: { type?: string; handled?: boolean };
  captureContext?: { level?: string };
  [OURS]?: Ours;
}

/** What we use of Sentry's client. */
export interface Client {
  on?(hook: string, listener: (event: object, detail?: never) => void): unknown;
  addEventProcessor?(processor: (event: object, hint?: Hint) => object | null): void;
  recordDroppedEvent?(reason: string, ...rest: unknown[]): void;
  getOptions?(): { enableLogs?: boolean };
}
