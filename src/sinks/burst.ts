import { platform } from "#platform";
import { isMainThread } from "../platform/built-ins.js";
import { elapsedMs } from "../platform/timing.js";

const QUIET_RECORDS = 32;
const WINDOW_MS = 10;
/** Set by hosts that freeze or kill the process as soon as a function returns: AWS, Google, Azure, Vercel. */
const FUNCTION_HOSTS = ["AWS_LAMBDA_FUNCTION_NAME", "FUNCTION_TARGET", "FUNCTIONS_WORKER_RUNTIME", "VERCEL"];

// Taken at load, so that fake timers installed later in a user's tests cannot hold a batch back.
const { setImmediate: realSetImmediate } = globalThis;

/**
 * Whether a batch can count on being written later. Not in a worker, which its parent can stop with
 * no exit event, nor in a cloud function, nor under fake timers that were there first, which mark their functions.
 */
const canDefer = (): boolean =>
  isMainThread() &&
  !FUNCTION_HOSTS.some((name) => platform.env(name)) &&
  typeof realSetImmediate === "function" &&
  !("clock" in realSetImmediate || "mock" in realSetImmediate);

export function atEndOfTurn(action: () => void): void {
  realSetImmediate(action);
}

/** Tells a burst, which is worth batching, from a quiet program, whose records must leave at once. */
export class BurstMeter {
  private windowStart = 0;
  private count = 0;
  /** Whether the window just before this one was a burst, which then goes on. */
  private followsBurst = false;
  private mayDefer: boolean | undefined = undefined;
  private lastTime = Number.NaN;

  /** Counts a record made at `time`, and tells whether it may wait. */
  isBursting(time: number): boolean {
    // Inside a burst, a record stamped with the same millisecond as the last needs no second clock.
    if (time !== this.lastTime || this.count <= QUIET_RECORDS) {
      this.lastTime = time;
      const age = elapsedMs() - this.windowStart;
      if (age >= WINDOW_MS) {
        this.followsBurst = this.count > QUIET_RECORDS && age < WINDOW_MS * 1.5;
        this.windowStart += age;
        this.count = 0;
      }
    }
    if (++this.count <= QUIET_RECORDS && !this.followsBurst) return false;
    this.mayDefer ??= canDefer();
    return this.mayDefer;
  }

  /** Makes the next record read the real clock, since the records' own may be frozen. */
  endTurn(): void {
    this.lastTime = Number.NaN;
  }
}
