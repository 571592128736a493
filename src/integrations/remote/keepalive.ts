// A request with `keepalive` outlives its page. A browser refuses one that takes those in flight past 64 KiB in all.

import type { Body } from "./endpoint.js";

const BUDGET_BYTES = 64_000;
/** What the sinks share at first. The rest is for records that the page's last listeners log. */
const SHARED_BYTES = 52_000;

let inFlight = 0;

export const IS_PAGE = "document" in globalThis;
/** A Web Worker gets no event when its page closes. */
export const IS_WEB_WORKER = "importScripts" in globalThis;

export interface Fitted {
  readonly count: number;
  readonly body: Body;
  /** Gives the body's bytes back to the budget. Call it once, when the request has ended. */
  release(): void;
}

/** Finds how many of `most` records fit in one sink's share, as `encode` makes them. Nothing if not even one does. */
export function fitKeepalive(
  most: number,
  sinks: number,
  encode: (count: number) => Body,
): Fitted | undefined {
  const room = Math.min(SHARED_BYTES / sinks, BUDGET_BYTES - inFlight);
  for (let count = most; count > 0; ) {
    const body = encode(count);
    const { size } = new Blob([body]);
    if (size <= room) {
      inFlight += size;
      const release = () => {
        inFlight -= size;
      };
      return { count, body, release };
    }
    // At most by half, since the records at the end may be the large ones.
    count = Math.floor(count * Math.max(room / size, 0.5));
  }
  return undefined;
}
