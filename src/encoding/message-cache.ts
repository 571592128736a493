import { detached } from "../support/memo.js";
import type { Key } from "../values/keys.js";
import type { ValueRules } from "../values/rules.js";
import type { Walk } from "../values/walk.js";
import { sampleHash } from "./bytes/hash.js";
import type { Fragment, LineEncoder } from "./line-encoder.js";

export const MAX_MESSAGE_LENGTH = 200;
const SLOTS = 2048;
/** One miss in this many is kept. A literal soon is, and a message that varies costs next to nothing. */
const KEEP_ONE_IN = 31;

/** Most messages are literals, and are encoded once. Each has one slot, found without hashing the whole text. */
export class MessageCache {
  private readonly texts = new Array<string | undefined>(SLOTS).fill(undefined);
  private readonly fragments = new Array<Fragment | undefined>(SLOTS).fill(undefined);
  private misses = 0;
  /** What is kept has been through these rules. */
  private rules: ValueRules | undefined = undefined;

  constructor(private readonly key: Key) {}

  write(text: string, rules: ValueRules, walk: Walk, encoder: LineEncoder): void {
    const slot = sampleHash(text) & (SLOTS - 1);
    if (this.texts[slot] === text && this.rules === rules)
      return encoder.paste(this.fragments[slot] as Fragment);
    const start = encoder.out.length;
    walk.single(this.key, text, rules, encoder);
    if (++this.misses % KEEP_ONE_IN !== 0) return;
    if (this.rules !== rules) this.texts.fill(undefined);
    this.rules = rules;
    this.texts[slot] = detached(text);
    this.fragments[slot] = encoder.fragmentFrom(start);
  }
}
