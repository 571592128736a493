// Hashes that read a few characters, which is far cheaper than reading them all. This file is byte-level code.

import { charCodeAt } from "./char-code.js";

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

/** A hash of a long text's length and eight of its characters. */
export function fingerprintOf(text: string): number {
  let hash = text.length;
  for (let at = text.length - 3, step = (text.length >> 3) + 1; at >= 0; at -= step)
    hash = (hash * 31 + charCodeAt.call(text, at)) & 0xffffff;
  return hash;
}
