// Taken at load, so that fake timers installed later in a user's tests cannot hold a record back.
const { uptime } = process;
let sleeper: Int32Array | undefined;

/** Milliseconds on a clock that only goes forward. */
export const elapsedMs = (): number => uptime() * 1000;

export function blockFor(ms: number): void {
  sleeper ??= new Int32Array(new SharedArrayBuffer(4));
  Atomics.wait(sleeper, 0, 0, ms);
}
