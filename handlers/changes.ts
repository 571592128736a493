import { hides } from "../src/privacy/secret-names.js";
import { type Resolved, wasResolvedUnder } from "../src/record/record.js";
import { isObject } from "../src/support/checks.js";
import { type Attrs, put } from "../src/values/attrs.js";
import { Message } from "../src/values/message.js";
import { givenAt, type Hidden, Resolver } from "../src/values/resolve.js";
import { defaultRules } from "../src/values/rules.js";
import type { Amendment, TextKind } from "../src/values/text-rules.js";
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
  private keysByText: Map<unknown, Set<string>> | undefined = undefined;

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

  /** The keys under which the logger had this string, anywhere. Only a censor function needs them. */
  private keysOf(text: unknown): string[] {
    if (typeof text !== "string" || !this.rules.text.censor.custom) return [];
    if (!this.keysByText) {
      this.keysByText = new Map();
      const holders = [...this.known];
      for (const holder of holders) {
        for (const [key, value] of Object.entries(holder)) {
          if (isObject(value)) holders.push(value);
          else this.keysByText.set(value, (this.keysByText.get(value) ?? new Set<string>()).add(key));
        }
      }
    }
    const keys = this.keysByText.get(text);
    if (keys) this.dependencies++;
    return [...(keys ?? [])];
  }

  /** A string that has moved to another key has been searched. */
  override text(given: string, place?: Place, kind?: TextKind, amendment?: Amendment): string {
    const isSearched = !amendment && !this.isInError && this.keysOf(given).length > 0;
    return isSearched ? this.fitted(given) : super.text(given, place, kind, amendment);
  }

  /** If its old key hid it, it is a mask already. */
  protected override censorOf(hidden: Hidden, place: Place): unknown {
    const { value } = hidden;
    const isMask = this.keysOf(value).some((key) => hides(this.rules.redactor?.judge(key) ?? "never", value));
    return isMask ? value : super.censorOf(hidden, place);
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
