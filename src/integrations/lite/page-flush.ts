// A sink of the user's own is flushed when the page is hidden. `httpSink` sees to that itself.

import { type PageEvent, page } from "../../platform/page.js";
import { attempt } from "../../support/attempt.js";
import { report } from "./console.js";

/** Records that a closing page's own flushes cause must not keep it busy for good. */
const MAX_LATE_FLUSHES = 10;

const unflushed = new Set<() => unknown>();
/** Above zero while the listeners of a closing page run. */
let lateFlushes = 0;

function flushAll(): void {
  const flushes = [...unflushed];
  unflushed.clear();
  for (const flush of flushes) attempt(flush, report);
}

function onLeave({ type }: PageEvent): void {
  if (type !== "pagehide" && page.document?.visibilityState === "visible") return;
  lateFlushes = MAX_LATE_FLUSHES;
  setTimeout(() => {
    lateFlushes = 0;
  });
  flushAll();
}

/** Call it ahead of time, since a listener that is added during its event is not called. */
export function watchPage(): void {
  for (const type of ["pagehide", "visibilitychange"]) page.addEventListener?.(type, onLeave);
}

/** Asks for one call of `flush` when the page is hidden. If that is now, the call comes as soon as it can. */
export function flushWhenHidden(flush: () => unknown): void {
  if (!page.document || unflushed.has(flush)) return;
  unflushed.add(flush);
  // A closing page runs no more timers.
  if (lateFlushes-- > 0) queueMicrotask(flushAll);
}
