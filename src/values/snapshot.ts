import { isFunction, isObject } from "../support/checks.js";
import { CIRCULAR, TRUNCATED } from "../support/markers.js";
import { internalSymbol } from "../support/symbols.js";
import { type Attrs, checked, put, read, UNREADABLE_KEY } from "./attrs.js";
import { convert, hasGuardedForm } from "./classify.js";
import { DEFAULT_LIMITS, type Limits } from "./limits.js";
import type { ReplaceAttr } from "./rules.js";
import { ErrorFields, failure, Sensitive } from "./stand-ins.js";
import { isLazy, logValue } from "./wrappers.js";

/** What `replaceAttr` has returned for a member. */
export interface Answer {
  readonly by: ReplaceAttr;
  /** Where it was asked. A copy may stand in several places. */
  readonly at: string;
  /** The value that it was shown. */
  readonly to: unknown;
  readonly key: string;
  readonly value: unknown;
  /** A snapshot of `value`. */
  readonly copy: unknown;
  readonly hasLazy: boolean | undefined;
}

/** What a snapshot knows of a member, beside its copy. */
interface Source {
  /** The caller's own value, for `replaceAttr` and a censor function. */
  readonly given: unknown;
  readonly answer?: Answer;
  /** What a censor function has made of `given`, which may have changed since. */
  censored?: { readonly by: unknown; readonly result: unknown };
}

/** On each object and array of a snapshot. It is null until a member has a `Source`. */
const SOURCES: unique symbol = internalSymbol("sources") as never;

type Copy = { [SOURCES]?: Map<string | number, Source> | null };

export function isSnapshot(holder: object): boolean {
  try {
    return Object.hasOwn(holder, SOURCES);
  } catch {
    return false;
  }
}

export const sourceAt = (holder: object, place: string | number): Source | undefined =>
  isSnapshot(holder) ? (holder as Copy)[SOURCES]?.get(place) : undefined;

export function setSource(holder: Copy, place: string | number, source: Source): void {
  holder[SOURCES] ??= new Map();
  holder[SOURCES].set(place, source);
}

/** An empty object that knows what `attrs` does of its members, if that is a snapshot. */
export function sharingSources(attrs: Attrs & Copy): Attrs {
  if (!isSnapshot(attrs)) return {};
  attrs[SOURCES] ??= new Map();
  return { [SOURCES]: attrs[SOURCES] };
}

/** Adds one snapshot's attrs to another's, as `assign` would. */
export function mergeSnapshots(target: Attrs & Copy, added: Attrs): Attrs {
  target[SOURCES] ??= null;
  for (const key of Object.keys(added)) {
    if (added[key] === undefined) continue;
    put(target, key, added[key]);
    const source = sourceAt(added, key);
    if (source) setSource(target, key, source);
    else target[SOURCES]?.delete(key);
  }
  return target;
}

/** Stands for a value whose hook gave nothing. Unlike `undefined`, it is still hidden under a secret's name. */
const NOTHING = { [logValue]: () => undefined };

/** The fewest bytes that a member takes in a record. */
const MEMBER_BYTES = 3;
const MANY_MEMBERS = 64;

export interface SnapshotOptions {
  readonly limits: Required<Limits>;
  readonly guardsInternals: boolean;
  /** Whether each member's `Source` is kept. */
  readonly keepsGiven: boolean;
}

/**
 * Copies values as they are now, for a resolver to read later. It converts them, and judges nothing. It cuts no string,
 * and past the limits it keeps the caller's own objects, since a rule that hides a large value makes room for the next.
 */
export class Snapshot {
  hasLazy = false;
  /** The limits are at least the default ones, since `configure` may yet raise them. */
  private readonly size: number;
  private readonly depth: number;
  private count = 0;
  /** The first of the ancestors that the copy at hand has led back to. */
  private firstLooped = Infinity;

  /** `ancestors` holds each object that the values stand in: as it was given, and as it was converted. */
  constructor(
    private readonly options: SnapshotOptions,
    private readonly ancestors: unknown[] = [],
    /** Where large copies are kept, to be used again for the same object. */
    private readonly copies?: Map<object, unknown>,
  ) {
    this.size = Math.max(options.limits.size, DEFAULT_LIMITS.size);
    this.depth = Math.max(options.limits.depth, DEFAULT_LIMITS.depth);
  }

  attrs(attrs: Attrs): Attrs {
    this.ancestors.push(attrs, attrs);
    return this.attrsIn(attrs);
  }

  private attrsIn(source: Attrs): Attrs {
    const copy = this.object(source);
    return copy instanceof Sensitive ? { [UNREADABLE_KEY]: copy } : copy;
  }

  value(value: unknown): unknown {
    if (!isObject(value) && !isFunction(value)) return value;
    if (isLazy(value)) {
      this.hasLazy = true;
      return value;
    }
    const { ancestors, size } = this;
    if (this.loopsTo(value)) return CIRCULAR;
    if (this.copies?.has(value)) return this.copies.get(value);
    if (this.count * MEMBER_BYTES > size || ancestors.length > this.depth * 2) return value;
    const plain = convert(value, size, this.options.guardsInternals);
    if (plain === undefined) return NOTHING;
    if (!isObject(plain) || plain instanceof Sensitive) return plain;
    return plain !== value && this.loopsTo(plain) ? CIRCULAR : this.holder(value, plain);
  }

  private loopsTo(value: object): boolean {
    const at = this.ancestors.indexOf(value);
    if (at >= 0) this.firstLooped = Math.min(this.firstLooped, at);
    return at >= 0;
  }

  /** Copies the members of `plain`, which `value` was converted to. */
  holder(value: unknown, plain: object): unknown {
    const { count, firstLooped } = this;
    this.firstLooped = Infinity;
    this.ancestors.push(value, plain);
    const copy =
      plain instanceof ErrorFields
        ? new ErrorFields(this.attrsIn(plain.fields), plain.original)
        : Array.isArray(plain)
          ? this.array(plain)
          : this.object(plain as Attrs);
    this.ancestors.length -= 2;
    if (this.count - count >= MANY_MEMBERS && this.firstLooped >= this.ancestors.length)
      this.copies?.set(value as object, copy);
    this.firstLooped = Math.min(this.firstLooped, firstLooped);
    // An object that will not list its keys is for the resolver to report, if the limits let it get that far.
    return copy instanceof Sensitive ? plain : copy;
  }

  private member(source: object, copy: Copy, place: string | number, value: unknown): unknown {
    this.count++;
    // An earlier snapshot may have summarized a client that these rules show whole, or the other way round.
    const earlier = sourceAt(source, place);
    const given = earlier ? earlier.given : value;
    const copied = this.value(earlier && hasGuardedForm(given) ? given : value);
    if (this.options.keepsGiven && !Object.is(copied, given)) setSource(copy, place, { given });
    return copied;
  }

  private object(source: Attrs): Attrs | Sensitive {
    const copy: Attrs & Copy = { [SOURCES]: null };
    let count = 0;
    try {
      for (const key in source) {
        if (!Object.prototype.hasOwnProperty.call(source, key)) continue;
        if (count++ * MEMBER_BYTES > this.size) return Object.assign(copy, { [TRUNCATED]: true });
        let value: unknown;
        // Not `read`, since V8 finds a value at once only inside the for-in that gave its key.
        try {
          value = checked(source[key], source, key);
        } catch (thrown) {
          value = failure(thrown);
        }
        put(copy, key, this.member(source, copy, key, value));
      }
    } catch (thrown) {
      if (count === 0) return failure(thrown);
      copy[UNREADABLE_KEY] = failure(thrown);
    }
    return copy;
  }

  private array(source: unknown[]): unknown[] {
    const copy: unknown[] & Copy = [];
    copy[SOURCES] = null;
    try {
      const length = +source.length;
      for (let index = 0; index < length; index++) {
        if (index * MEMBER_BYTES > this.size) return Object.assign(copy, { [index]: TRUNCATED });
        copy.push(this.member(source, copy, index, read(source, index)));
      }
    } catch (thrown) {
      copy.push(failure(thrown));
    }
    return copy;
  }
}
