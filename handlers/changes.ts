import { type Resolved, wasResolvedUnder } from "../src/record/record.js";
import { isObject } from "../src/support/checks.js";
import { type Attrs, put } from "../src/values/attrs.js";
import { Message } from "../src/values/message.js";
import { givenAt, Resolver } from "../src/values/resolve.js";
import { defaultRules } from "../src/values/rules.js";
import type { Place } from "../src/values/walk.js";

function messageFrom(text: string, known: string): Message {
  const at = text.indexOf(known);
  return new Message(text, "plain", at < 0 ? [] : [[at, at + known.length]]);
}

/**
 * Resolves a record that a user's handler passes on. It judges only what that has added or changed, so that a censor
 * function and `replaceAttr` never get their own results.
 */
export class ChangesResolver extends Resolver {
  private readonly known: Attrs[];

  /** With no `resolved`, the record is from a logger with the default rules, or from none. */
  constructor(resolved: Resolved | undefined, message: string) {
    super(
      resolved?.record.origin.rules ?? defaultRules().current(),
      resolved ? messageFrom(message, resolved.record.msg) : message,
    );
    this.known = resolved ? [resolved.record.attrs, ...resolved.bound] : [];
    this.isCareful = true;
  }

  /** Whether the logger had this very value at this place. */
  private isKnown(source: object, place: Place, value: unknown): boolean {
    const given = givenAt(source, place, value);
    let holders = this.known;
    if (holders.length === 0) return wasResolvedUnder(place, given);
    for (const step of this.path.slice(this.groups.length)) {
      const inner = holders
        .flatMap((holder) => (Object.hasOwn(holder, step) ? [holder[step]] : []))
        .filter(isObject);
      // Attrs that have been moved under a new key are still known, unless a user's path may name their new place.
      if (inner.length > 0 || this.rules.redactor?.hasPaths) holders = inner;
    }
    return holders.some((holder) => Object.hasOwn(holder, place) && holder[place] === given);
  }

  private asItIs(value: unknown): unknown {
    const bare = new Resolver(this.rules.bare);
    bare.size = this.size;
    const copy = bare.value(value);
    this.size = bare.size;
    this.dependencies++;
    return copy;
  }

  protected override member(source: Attrs, copy: Attrs, key: string, value: unknown): void {
    if (!this.isKnown(source, key, value)) super.member(source, copy, key, value);
    else put(copy, key, this.asItIs(value));
  }

  protected override item(source: unknown[], before: unknown[], value: unknown, length: number): unknown {
    if (!this.isKnown(source, before.length, value)) return super.item(source, before, value, length);
    before.push(value);
    return this.asItIs(value);
  }
}
