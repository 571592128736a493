import { fingerprintOf, sampleHash } from "./hashes.js";

const MAX_KEY_LENGTH = 512;

/** A dictionary from the start, so that a key in it makes no new shape. */
const interning: Record<string, 0> = /* @__PURE__ */ Object.create(null);

/** The same text, in a string that keeps no other alive, as a slice keeps the one that it was cut from. */
export function detached(text: string): string {
  interning[text] = 0;
  const [own = text] = Object.keys(interning);
  delete interning[own];
  return own;
}

/** `detached` for long text, which is quicker to copy than to intern. */
export const copyOf = (text: string): string => ` ${text}`.slice(1);

/** Remembers results by key. It forgets all when full, so that no input can grow memory. */
export function memoize<T>(compute: (key: string) => T, capacity = 1024): (key: string) => T {
  const results = new Map<string, T>();
  return (key) => {
    if (key.length > MAX_KEY_LENGTH) return compute(key);
    let result = results.get(key);
    if (result === undefined) {
      if (results.size >= capacity) results.clear();
      const own = detached(key);
      result = compute(own);
      results.set(own, result);
    }
    return result;
  };
}

const MAX_LONG_KEY_LENGTH = 8192;
const LONG_CAPACITY = 1024;
const LONG_BYTES = 1 << 20;
const LONG_SLOTS = 2048;
const MAX_IN_A_SLOT = 16;

interface LongEntry<T> {
  readonly fingerprint: number;
  readonly key: string;
  readonly result: T;
  readonly next: LongEntry<T> | undefined;
}

/** `memoize` for stack traces. */
export function memoizeLong<T>(compute: (key: string) => T): (key: string) => T {
  let slots: (LongEntry<T> | undefined)[] = [];
  let count = LONG_CAPACITY;
  let size = 0;
  return (key) => {
    if (key.length > MAX_LONG_KEY_LENGTH) return compute(key);
    const fingerprint = fingerprintOf(key);
    const slot = fingerprint & (LONG_SLOTS - 1);
    let steps = 0;
    for (let entry = slots[slot]; entry !== undefined; entry = entry.next, steps++)
      if (entry.fingerprint === fingerprint && entry.key === key) return entry.result;
    const own = copyOf(key);
    const result = compute(own);
    size += key.length;
    if (++count > LONG_CAPACITY || size > LONG_BYTES) {
      slots = new Array(LONG_SLOTS).fill(undefined);
      count = size = 0;
    }
    slots[slot] = { fingerprint, key: own, result, next: steps < MAX_IN_A_SLOT ? slots[slot] : undefined };
    return result;
  };
}

const MESSAGE_SLOTS = 2048;
/** One miss in this many is kept. A literal soon is, and a message that varies costs next to nothing. */
const KEEP_ONE_IN = 61;

/** Results by message. Most messages are literals; each has one slot, found without hashing the whole text. */
export class MessageSlots<T> {
  private readonly texts = new Array<string>(MESSAGE_SLOTS).fill("");
  private readonly results = new Array<T | undefined>(MESSAGE_SLOTS).fill(undefined);
  private misses = 0;

  get(text: string): T | undefined {
    const slot = sampleHash(text) & (MESSAGE_SLOTS - 1);
    return this.texts[slot] === text ? this.results[slot] : undefined;
  }

  /** Counts a miss, and tells whether to `set` this one. */
  wantsMore(): boolean {
    return ++this.misses % KEEP_ONE_IN === 0;
  }

  set(text: string, result: T): void {
    const slot = sampleHash(text) & (MESSAGE_SLOTS - 1);
    this.texts[slot] = detached(text);
    this.results[slot] = result;
  }
}
