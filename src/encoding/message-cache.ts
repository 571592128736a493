import type { Key } from "../values/keys.js";
import { charCodeAt } from "./bytes/byte-buffer.js";
import type { Fragment, LineEncoder } from "./line-encoder.js";

export const MAX_MESSAGE_LENGTH = 200;
const SLOTS = 256;

/**
 * Most messages are literals, and are encoded once. Each has one slot, found without hashing the
 * whole text, and is kept when it comes there twice running: a message that varies costs next to nothing.
 */
export class MessageCache {
  private readonly texts = new Array<string>(SLOTS).fill("");
  private readonly fragments = new Array<Fragment | undefined>(SLOTS).fill(undefined);

  constructor(private readonly key: Key) {}

  write(text: string, encoder: LineEncoder): void {
    const { length } = text;
    const slot =
      length === 0
        ? 0
        : (length * 29 + charCodeAt.call(text, 0) * 7 + charCodeAt.call(text, length >> 1)) & (SLOTS - 1);
    const isRepeat = this.texts[slot] === text;
    const known = this.fragments[slot];
    if (isRepeat && known !== undefined) return encoder.paste(known);
    const start = encoder.out.length;
    encoder.string(this.key, text);
    this.texts[slot] = text;
    this.fragments[slot] = isRepeat ? encoder.fragmentFrom(start) : undefined;
  }
}
