import { detached } from "./memo.js";

const SAMPLES = 24;

const charCodeAt = String.prototype.charCodeAt;

/** A `Map` would hash every character, which takes many times as long as comparing them. */
function sampleOf(text: string): number {
  const { length } = text;
  const step = ((length / SAMPLES) | 0) + 1;
  let hash = length;
  for (let at = 0; at < length; at += step) hash = (Math.imul(hash, 31) + charCodeAt.call(text, at)) | 0;
  return hash & 0x3fffffff;
}

/** `memoize` for long texts, of which many may never come again. So one is kept only when it is seen a second time. */
export function memoizeLong(
  compute: (text: string) => string | undefined,
  capacity: number,
  maxLength: number,
): (text: string) => string | undefined {
  const results = new Map<number, { text: string; result: string }>();
  const seen = new Set<number>();
  return (text) => {
    const sample = sampleOf(text);
    const known = results.get(sample);
    if (known?.text === text) return known.result;
    const result = compute(text);
    if (result === undefined || text.length > maxLength) return result;
    if (seen.size >= capacity) seen.clear();
    if (results.size >= capacity) results.clear();
    if (seen.delete(sample)) results.set(sample, { text: detached(text), result: detached(result) });
    else seen.add(sample);
    return result;
  };
}
