import type { Input } from "./files.js";
import { isSlow } from "./pauses.js";

const MAX_BYTES = 64 << 20;
const QUIET_MS = 1000;
const MAX_WAIT_MS = 3000;

export interface ReadAhead {
  readonly chunks: Uint8Array[];
  /** Whether those are all of it. */
  readonly isWhole: boolean;
  /** Whether it stayed open with no more to give. */
  readonly isQuiet: boolean;
  /** The same input, from its start. */
  readonly input: Input;
}

/** Reads what a pipe has to give at once: until it ends or goes quiet, within bounds on time and memory. */
export async function readAhead(source: Input): Promise<ReadAhead> {
  const chunks: Uint8Array[] = [];
  // A fault is for the real pass to report.
  const settled = () => next.catch(() => undefined);
  let next = source.next();
  let step = await settled();
  let isQuiet = false;
  const deadline = performance.now() + MAX_WAIT_MS;
  for (let size = 0; step?.value instanceof Uint8Array; step = await settled()) {
    chunks.push(Buffer.from(step.value));
    size += step.value.length;
    next = source.next();
    isQuiet = await isSlow(next, QUIET_MS);
    if (isQuiet || size > MAX_BYTES || performance.now() > deadline) break;
  }
  async function* input(): Input {
    for (let chunk = chunks.shift(); chunk; chunk = chunks.shift()) yield chunk;
    const { done, value } = await next;
    if (done) return;
    yield value;
    yield* source;
  }
  return { chunks, isWhole: !step || !!step.done, isQuiet, input: input() };
}
