// Taken at load, so that fake timers installed later in a user's tests cannot hold a record back.
const { uptime } = process;
let sleeper: Int32Array | undefined;

/** Milliseconds on a clock that only goes forward. */
export const elapsedMs = (): number => uptime() * 1000;

const startedAt = Date.now() - elapsedMs();

/** The system's time, for a file's age. Where a fake or a corrected clock leaves a doubt, the earlier one. */
export const systemTime = (): number => Math.min(Date.now(), startedAt + elapsedMs());

export function blockFor(ms: number): void {
  sleeper ??= new Int32Array(new SharedArrayBuffer(4));
  Atomics.wait(sleeper, 0, 0, ms);
}
