import { detached } from "./memo.js";

const SAMPLES = 24;
/** One new text in so many is kept. Those that recur soon get in, and the rest cost little. */
const MISSES_TO_KEEP_ONE = 16;

const charCodeAt = String.prototype.charCodeAt;

/** A `Map` would hash every character, which takes many times as long as comparing them. */
function sampleOf(text: string): number {
  const { length } = text;
  const step = ((length / SAMPLES) | 0) + 1;
  let hash = length;
  for (let at = 0; at < length; at += step) hash = (Math.imul(hash, 31) + charCodeAt.call(text, at)) | 0;
  return hash & 0x3fffffff;
}

/** `memoize` for long texts, of which many may never come again. */
export function memoizeLong(
  compute: (text: string) => string | undefined,
  capacity: number,
  maxLength: number,
): (text: string) => string | undefined {
  const results = new Map<number, { text: string; result: string }>();
  let misses = 0;
  return (text) => {
    const sample = sampleOf(text);
    const known = results.get(sample);
    if (known?.text === text) return known.result;
    const result = compute(text);
    if (result !== undefined && text.length <= maxLength && ++misses % MISSES_TO_KEEP_ONE === 0) {
      if (results.size >= capacity) results.clear();
      results.set(sample, { text: detached(text), result: detached(result) });
    }
    return result;
  };
}
