// A request keeps the process alive, and meanwhile an unref'd timer can log the records for the next. So all sinks
// leave a gap at the same moments of the clock, in which a program that is done can end.

export const GAP_MS = 10;
const MIN_PERIOD_MS = 1024;
const MIN_REQUESTS_IN_PERIOD = 8;

/** The first time from `at` on when a request that takes about `ms` would stay clear of the next gap. */
export function outsideGap(at: number, ms: number): number {
  // A power of two, so that each gap of a slow sink is one of a quick sink too.
  const period = Math.max(2 ** Math.ceil(Math.log2(ms * MIN_REQUESTS_IN_PERIOD)), MIN_PERIOD_MS);
  const gapEnd = Math.ceil(at / period) * period;
  return at + ms * 1.5 + GAP_MS > gapEnd ? gapEnd : at;
}
