const MAX_KEY_LENGTH = 512;

/** A copy that keeps no other string alive. In V8 a slice holds on to the whole string that it was cut from. */
export const detached = (text: string): string => ` ${text}`.slice(1);

/** Remembers the results of a pure function. It forgets all when full, so that no input can grow memory. */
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
