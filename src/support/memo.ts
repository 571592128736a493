const MAX_KEY_LENGTH = 512;

/** The same text, in a string that keeps no other alive, as a slice keeps the one that it was cut from. */
export const detached = (text: string): string => Object.keys({ [text]: 0 })[0] as string;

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

/** `memoize` for stack traces. It finds them by length and compares, which is far cheaper than hashing them. */
export function memoizeLong<T>(compute: (key: string) => T): (key: string) => T {
  const results = new Map<number, [key: string, result: T]>();
  return (key) => {
    const known = results.get(key.length);
    if (known && known[0] === key) return known[1];
    if (key.length > MAX_LONG_KEY_LENGTH) return compute(key);
    const own = detached(key);
    const result = compute(own);
    if (results.size >= 256) results.clear();
    results.set(key.length, [own, result]);
    return result;
  };
}
