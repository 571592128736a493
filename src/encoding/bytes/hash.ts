import { charCodeAt } from "./byte-buffer.js";

/** A hash of a string's length and five of its characters. */
export function sampleHash(text: string): number {
  const { length } = text;
  if (length === 0) return 0;
  let hash = Math.imul(length * 31 + charCodeAt.call(text, 0), 0x2f0b4c47);
  hash = Math.imul(hash + charCodeAt.call(text, length >> 2), 0x2f0b4c47);
  hash = Math.imul(hash + charCodeAt.call(text, length >> 1), 0x2f0b4c47);
  hash = Math.imul(hash + charCodeAt.call(text, (length * 3) >> 2), 0x2f0b4c47);
  return Math.imul(hash + charCodeAt.call(text, length - 1), 0x2f0b4c47) >>> 16;
}
