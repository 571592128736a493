import { now } from "../../platform/clock.js";

const FIRST_MS = 100;
const MAX_MS = 15_000;
const MAX_IN_FLUSH_MS = 1000;

/** The longest pause after so many failures in a row. */
export const pauseAfter = (failures: number, isFlushing: boolean): number =>
  Math.min(FIRST_MS * 2 ** (failures - 1), isFlushing ? MAX_IN_FLUSH_MS : MAX_MS);

/** When a collector that has failed may be tried again. */
export class BackOff {
  /** Those in a row that were followed by a pause. */
  failures = 0;
  private inFlushAt = 0;
  private inBackgroundAt = 0;

  /** The time from which the next request may start. */
  readyAt(isFlushing: boolean): number {
    return isFlushing ? this.inFlushAt : this.inBackgroundAt;
  }

  reset(): void {
    this.failures = this.inFlushAt = this.inBackgroundAt = 0;
  }

  /** Notes a failure, and pauses for longer than after the last one, or for `retryAfter` if that is more. */
  grow(retryAfter = 0): void {
    const ms = pauseAfter(++this.failures, false) * (0.5 + Math.random() / 2);
    this.inFlushAt = now() + Math.max(Math.min(ms, MAX_IN_FLUSH_MS), retryAfter);
    this.inBackgroundAt = now() + Math.max(ms, retryAfter);
  }

  /** Holds back the requests that no flush asks for. */
  rest(ms: number): void {
    this.inBackgroundAt = Math.max(this.inBackgroundAt, now() + ms);
  }
}
