const MAX_KEY_LENGTH = 512;

/** The same text, in a string that keeps no other alive, as a slice keeps the one that it was cut from. */
export const detached = (text: string): string => Object.keys({ [text]: 0 })[0] as string;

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

/** A hash of a long text's length and a dozen of its characters, which is far cheaper than hashing it all. */
function fingerprintOf(text: string): number {
  let hash = text.length;
  for (let at = text.length - 3, step = (text.length >> 3) + 1; at >= 0; at -= step)
    hash = (hash * 31 + text.charCodeAt(at)) & 0xffffff;
  return hash;
}

/** `memoize` for stack traces. */
export function memoizeLong<T>(compute: (key: string) => T): (key: string) => T {
  const buckets = new Map<number, [key: string, result: T][]>();
  let count = 0;
  let size = 0;
  return (key) => {
    if (key.length > MAX_LONG_KEY_LENGTH) return compute(key);
    const fingerprint = fingerprintOf(key);
    const bucket = buckets.get(fingerprint) ?? [];
    for (const [known, result] of bucket) if (known === key) return result;
    const own = copyOf(key);
    const result = compute(own);
    size += key.length;
    if (++count > LONG_CAPACITY || size > LONG_BYTES) {
      buckets.clear();
      count = size = 0;
    }
    buckets.set(fingerprint, [[own, result], ...bucket.slice(0, 7)]);
    return result;
  };
}
