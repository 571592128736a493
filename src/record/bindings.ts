import { warnOnce } from "../platform/faults.js";
import { type Attrs, copyInto, isAmong } from "../values/attrs.js";
import { NO_ATTRS } from "./args.js";
import type { Bound } from "./bind.js";

/** What a handler has worked out for some bindings, such as their encoded bytes. */
interface Note {
  readonly owner: object;
  readonly value: unknown;
  readonly next: Note | undefined;
}

/** Longer chains are merged, so that no look-up grows with the depth of a logger. */
const MAX_CHAIN = 8;
/** Past this many keys a merge waits for a record that needs it, or a long line of loggers would be quadratic. */
const MAX_EAGER_MERGE = 64;
const MAX_GROUPS = 500;
const NONE: readonly string[] = [];

/**
 * The bound attrs and open groups of a logger. What they hold never changes. `base` leads to the earlier
 * attrs in the same group, none of which has a key of this link; `outer` leads out of the group.
 */
export class Bindings {
  readonly keys: readonly string[];
  /** Whether this link or any before it holds a `lazy`. */
  readonly isDynamic: boolean;
  /** The last handler to find that no key here collides with its fields. */
  clearFor: object | undefined = undefined;
  private readonly chain: number;
  /** Keys in the whole chain, repeats included. */
  private readonly size: number;
  /** While a merge is owed: the size at which it is no longer put off. */
  private mergeAt = 0;
  private flat: Bindings | undefined = undefined;
  private notes: Note | undefined = undefined;

  constructor(
    readonly outer?: Bindings,
    readonly groups: readonly string[] = NONE,
    readonly base?: Bindings,
    readonly attrs: Attrs = NO_ATTRS,
    isDynamic = false,
  ) {
    this.keys = attrs === NO_ATTRS ? NONE : Object.keys(attrs);
    this.isDynamic = isDynamic || !!(base ?? outer)?.isDynamic;
    this.chain = base ? base.chain + 1 : 0;
    this.size = (base ? base.size : 0) + this.keys.length;
  }

  /** The innermost group's name. */
  get group(): string {
    return this.groups[this.groups.length - 1] as string;
  }

  withGroup(name: string): Bindings {
    if (!name) return this;
    if (this.groups.length < MAX_GROUPS) return new Bindings(this.forRecord(), [...this.groups, name]);
    warnOnce(`a logger has more than ${MAX_GROUPS} nested groups; the attrs of deeper ones go in the last`);
    return this;
  }

  withAttrs({ attrs, isDynamic }: Bound): Bindings {
    const base = this.keys.length ? this : undefined;
    const linked = new Bindings(this.outer, this.groups, base, attrs, isDynamic);
    if (!linked.keys.length) return this;
    let mustMerge = linked.chain > MAX_CHAIN || this.mergeAt > 0;
    if (base && !mustMerge) for (const key of linked.keys) mustMerge ||= this.has(key);
    if (!mustMerge) return linked;
    linked.mergeAt = this.mergeAt || linked.size * 2;
    return linked.size <= MAX_EAGER_MERGE || linked.size > linked.mergeAt ? linked.forRecord() : linked;
  }

  withoutAttrs(): Bindings {
    return this.groups.reduce((outer, group) => outer.withGroup(group), new Bindings());
  }

  /** The form that a record carries, with any merge that is owed done. */
  forRecord(): Bindings {
    if (this.mergeAt === 0) return this;
    this.flat ??= new Bindings(this.outer, this.groups, undefined, this.merged(), this.isDynamic);
    return this.flat;
  }

  /** Whether a key is bound in the innermost group. */
  has(key: string): boolean {
    for (let link: Bindings | undefined = this; link !== undefined; link = link.base)
      if (isAmong(link.keys, key)) return true;
    return false;
  }

  /** What is bound to a key in the innermost group. */
  valueAt(key: string): unknown {
    return this.keys.includes(key) ? this.attrs[key] : this.base?.valueAt(key);
  }

  /** A new object with the attrs bound in the innermost group. */
  merged(): Attrs {
    if (!this.base) return copyInto({}, this.attrs);
    const links: Bindings[] = [];
    for (let link: Bindings | undefined = this; link; link = link.base) {
      links.push(link);
      // A line of loggers that each keep a merged copy would hold quadratic memory.
      link.flat = undefined;
    }
    return links.reduceRight((merged, link) => copyInto(merged, link.attrs), {});
  }

  noteOf<T>(owner: object): T | undefined {
    for (let note = this.notes; note !== undefined; note = note.next)
      if (note.owner === owner) return note.value as T;
    return undefined;
  }

  addNote(owner: object, value: unknown): void {
    this.notes = { owner, value, next: this.notes };
  }
}
