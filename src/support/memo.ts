const MAX_KEY_LENGTH = 512;

/** Remembers results by key. It forgets all when full, so that no input can grow memory. */
export function memoize<T>(compute: (key: string) => T, capacity = 1024): (key: string) => T {
  const results = new Map<string, T>();
  return (key) => {
    if (key.length > MAX_KEY_LENGTH) return compute(key);
    let result = results.get(key);
    if (result === undefined) {
      if (results.size >= capacity) results.clear();
      result = compute(key);
      results.set(key, result);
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
    const result = compute(key);
    if (results.size >= 256) results.clear();
    // Copied, since a slice would keep the whole string that it was cut from.
    if (key.length <= MAX_LONG_KEY_LENGTH) results.set(key.length, [` ${key}`.slice(1), result]);
    return result;
  };
}
