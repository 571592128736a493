import { MessageSlots } from "../support/memo.js";
import type { Chunk } from "../values/encoder.js";
import type { Key } from "../values/keys.js";
import type { ValueRules } from "../values/rules.js";
import type { Walk } from "../values/walk.js";
import type { LineEncoder } from "./line-encoder.js";

export const MAX_MESSAGE_LENGTH = 200;

/** Encodes a message that recurs only once. */
export class MessageCache {
  /** Each with the rules that it has been through, since two loggers may share a handler. */
  private readonly slots = new MessageSlots<{ rules: ValueRules; fragment: Chunk }>();

  constructor(private readonly key: Key) {}

  write(text: string, rules: ValueRules, walk: Walk, encoder: LineEncoder): void {
    const known = this.slots.get(text);
    if (known !== undefined && known.rules === rules) return encoder.paste(known.fragment);
    const start = encoder.out.length;
    walk.single(this.key, text, rules, encoder);
    if (this.slots.wantsMore()) this.slots.set(text, { rules, fragment: encoder.fragmentFrom(start) });
  }
}
