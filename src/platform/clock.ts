// The real clock and timers, on any host. Fake timers in a user's tests must not hold a record back or stop a flush.

type Timing = Pick<
  typeof globalThis,
  "setTimeout" | "clearTimeout" | "setInterval" | "clearInterval" | "performance"
>;

interface Host extends Timing {
  process?: { getBuiltinModule?(name: "timers"): Partial<Timing> | undefined };
}

/** Taken at load, which beats fakes that come later. Those that came first are looked behind. */
function real<Name extends keyof Timing>(name: Name): Timing[Name] {
  const host = globalThis as Host;
  const fake = host.setTimeout as { clock?: Record<string, Timing[Name]>; mock?: object } | undefined;
  // Jest, Vitest and Sinon keep the originals on their clock. Jest's legacy timers spare `node:timers`.
  const original = fake?.mock
    ? host.process?.getBuiltinModule?.("timers")?.[name]
    : fake?.clock?.[`_${name}`];
  return (original ?? host[name]) as Timing[Name];
}

export const setTimer = real("setTimeout");
export const clearTimer = real("clearTimeout");
export const setRepeating = real("setInterval");
export const clearRepeating = real("clearInterval");
const stopwatch = real("performance");

export type Timer = ReturnType<typeof setTimer>;

/** Milliseconds on a clock that only goes forward. */
export const now = (): number => stopwatch.now();

/** Runs `action` later, if the process is still there. */
export function later(action: () => void, ms: number): Timer {
  const timer = setTimer(action, ms);
  timer.unref?.();
  return timer;
}

/** Waits for `ms`, or until `work` has ended if that is sooner. It keeps the process alive. */
export const pause = (ms: number, work?: Promise<unknown>): Promise<void> =>
  new Promise((resolve) => {
    const timer = setTimer(resolve, ms);
    work?.then(() => resolve(clearTimer(timer)));
  });
