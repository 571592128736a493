import { followsSecretName, verdictByName } from "../privacy/secret-lists.js";
import { hides, type Verdict } from "../privacy/secret-names.js";
import { defuse, isPromise } from "../support/attempt.js";
import { isObject } from "../support/checks.js";
import { CIRCULAR, TRUNCATED } from "../support/markers.js";
import { type Attrs, checked, isEmpty, put, read, UNREADABLE_KEY } from "./attrs.js";
import { convert, isAttrs } from "./classify.js";
import { keepShapeOf, MANY_KEYS } from "./fast-shapes.js";
import { fit } from "./limits.js";
import type { ReplaceAttr, ValueRules } from "./rules.js";
import { ErrorFields, failure, Sensitive } from "./stand-ins.js";
import { type Lazy, logValue, wrapperOf } from "./wrappers.js";

/** Room for the closing brackets and the marker of a record that is cut. */
const CLOSING_BYTES = 48;
/** Text this far past a cut is still searched, so that the cut cannot hide half a secret from its pattern. */
const SEARCH_OVERLAP = 4096;
const NO_GROUPS: readonly string[] = [];

/** A key, or an index in an array. */
type Place = string | number;

/** An object or array that is being copied. */
class Holder {
  constructor(
    readonly value: unknown,
    /** What `value` was converted to. */
    readonly plain: unknown,
    readonly place: Place,
    readonly depth: number,
    readonly outer: Holder | undefined,
  ) {}
}

/** For a value that is copied on its own. */
const NO_HOLDER = new Holder(null, null, "", 0, undefined);

/** For each masked key, how many keys have come out as it. */
export type MaskedKeys = ReadonlyMap<string, number>;

export interface ResolveOptions {
  /**
   * What is left in the copy for a later pass. `"lazy"`: each `lazy`, for attrs that are bound.
   * `"all"`: also errors and URLs, for attrs whose rules are not known yet.
   */
  readonly defers?: "lazy" | "all";
  /** For attrs that have been through the rules before: what is left to apply to all but each `lazy`. */
  readonly rulesLeft?: ValueRules;
  /** Overrides that of the rules. */
  readonly guardsInternals?: boolean;
}

const NO_OPTIONS: ResolveOptions = {};

const HIDDEN = new Sensitive("secret");

const isLazy = (value: unknown): value is Lazy => wrapperOf(value) === "lazy";

/** What the rules look at in a converted value. */
const toJudge = (plain: unknown): unknown => (plain instanceof Sensitive ? plain.text : plain);

/**
 * Turns a caller's values into plain, redacted, bounded data that shares nothing with them. Each value is read
 * once, converted, and judged after. All that one resolver copies shares one size limit.
 */
export class Resolver {
  /** About what the copies take as JSON, and never more. */
  size = 0;
  readonly limit: number;
  lazyCount = 0;
  /** Those at the top level, which bound attrs and a call's attrs share. */
  maskedKeys: MaskedKeys | undefined = undefined;
  /** Those in force at the value at hand. */
  private rules: ValueRules;
  private groups = NO_GROUPS;
  /** The object or array that holds the value at hand. */
  private holder = NO_HOLDER;
  private isInHiddenGroup = false;
  private errorDepth = 0;
  private droppedCount = 0;
  private maskedInObjects: Map<Attrs, Map<string, number>> | undefined = undefined;

  constructor(
    private readonly fullRules: ValueRules,
    private readonly options = NO_OPTIONS,
  ) {
    this.rules = options.rulesLeft ?? fullRules;
    this.limit = fullRules.limits.size - CLOSING_BYTES;
  }

  /** Copies attrs that stand inside `groups`. */
  attrs(attrs: Attrs, groups = NO_GROUPS): Attrs {
    this.begin(attrs, groups);
    const copy = this.object(attrs, 0);
    this.holder = NO_HOLDER;
    return copy instanceof Sensitive ? { [UNREADABLE_KEY]: this.converted(copy, copy, 0) } : copy;
  }

  begin(attrs: Attrs, groups = NO_GROUPS): void {
    this.groups = groups;
    this.isInHiddenGroup = groups.length > 0 && !!this.fullRules.redactor?.hidesGroup(groups);
    this.holder = new Holder(attrs, attrs, "", groups.length, undefined);
  }

  /** The groups, keys and indexes that lead from the top of the record to the value at hand. */
  private get path(): string[] {
    const places: string[] = [];
    for (let at = this.holder; at.outer; at = at.outer) places.push(`${at.place}`);
    return [...this.groups, ...places.reverse()];
  }

  /** Copies a value that no rule hides by its place. */
  value(value: unknown, place: Place = 0): unknown {
    if (typeof value === "string") return this.text(value, place);
    if (
      typeof value === "boolean" ||
      value === null ||
      (typeof value === "number" && Number.isFinite(value))
    ) {
      this.size += 2;
      return value;
    }
    return this.converted(value, this.convert(value), place);
  }

  /** Cleans a string as its place demands, and cuts it to the room that is left. */
  text(given: string, place: Place = 0, isKept = false): string {
    const { rules } = this;
    const searched = Math.max(this.limit - this.size, 0) + SEARCH_OVERLAP;
    let text = given.length > searched ? given.slice(0, searched) : given;
    if (isKept) text = rules.maskPatterns(text);
    else if (place === "stack") text = rules.maskPatterns(rules.cleanStack(text));
    else text = this.errorDepth > 0 ? rules.maskPatterns(rules.cleanErrorText(text)) : rules.mask(text);
    return this.fitted(given.length > searched ? text.slice(0, -SEARCH_OVERLAP) + TRUNCATED : text);
  }

  private fitted(text: string): string {
    const room = this.limit - this.size;
    const fitted = fit(text, room, Math.min(this.rules.spare, room >> 1));
    this.size += fitted.length + 2;
    return fitted;
  }

  private isDeferred(value: unknown): boolean {
    return this.options.defers !== undefined && isLazy(value);
  }

  /** Converts a value, but not what it holds. */
  convert(value: unknown): unknown {
    if (this.isDeferred(value)) return value;
    // Before it is converted, since a hook may give a new object each time.
    if (isObject(value) && this.isAncestor(value)) return CIRCULAR;
    return convert(
      value,
      this.limit - this.size,
      this.options.guardsInternals ?? this.fullRules.guardsInternals,
    );
  }

  private isAncestor(value: unknown): boolean {
    for (let at: Holder | undefined = this.holder; at !== undefined; at = at.outer)
      if (at.value === value || at.plain === value) return true;
    return false;
  }

  /** Copies `plain`, which `value` was converted to. */
  converted(value: unknown, plain: unknown, place: Place): unknown {
    if (plain === undefined) {
      // An omitted value must not be free, since the limit bounds the work too.
      this.size += 4;
      return undefined;
    }
    if (!isObject(plain)) return this.value(plain, place);
    if (this.isDeferred(plain)) {
      this.lazyCount++;
      return plain;
    }
    if (plain instanceof Sensitive)
      return this.options.defers === "all" ? plain : this.fitted(this.rules.show(plain));
    if (plain !== value && this.isAncestor(plain)) return this.fitted(CIRCULAR);
    if (!this.enter(value, plain, place)) return this.fitted(TRUNCATED);
    const { rules, droppedCount, holder } = this;
    let copy: unknown;
    try {
      if (plain instanceof ErrorFields) copy = this.error(plain);
      else copy = Array.isArray(plain) ? this.array(plain) : this.object(plain, rules.spare);
    } finally {
      this.holder = holder.outer as Holder;
    }
    if (copy instanceof Sensitive) return this.converted(copy, copy, place);
    const isEmptied = this.droppedCount > droppedCount && typeof place === "string" && !Array.isArray(copy);
    return isEmptied && isEmpty(copy as Attrs) ? undefined : copy;
  }

  /** Steps into an object or an array, unless that would be too deep. */
  enter(value: unknown, plain: unknown, place: Place): boolean {
    const { holder } = this;
    if (holder.depth >= this.rules.limits.depth) return false;
    this.size += 1;
    this.holder = new Holder(value, plain, place, holder.depth + 1, holder);
    return true;
  }

  leave(): void {
    this.holder = this.holder.outer as Holder;
  }

  private error({ fields }: ErrorFields): unknown {
    const { lazyCount } = this;
    this.errorDepth++;
    const copy = this.object(fields, this.rules.spare);
    this.errorDepth--;
    const hasTextToClean = this.options.defers === "all" || this.lazyCount > lazyCount;
    return hasTextToClean ? new ErrorFields(copy as Attrs) : copy;
  }

  /** The members must leave `spare` bytes free. Gives the fault instead if no key can be listed. */
  private object(source: Attrs, spare: number): Attrs | Sensitive {
    const { rules } = this;
    const isCareful = rules.replaceAttr !== undefined || this.isInHiddenGroup || rules !== this.fullRules;
    const copy: Attrs = {};
    let count = 0;
    let shape = 0;
    try {
      for (const key in source) {
        // Inside for-in V8 makes this form of the check free, but not `Object.hasOwn`.
        if (!Object.prototype.hasOwnProperty.call(source, key)) continue;
        if (this.size + key.length >= this.limit - spare) {
          copy[TRUNCATED] ??= true;
          break;
        }
        this.size += key.length + 4;
        count++;
        shape = (Math.imul(shape, 31) + key.length) & 0x3fffffff;
        let value: unknown;
        try {
          value = checked(source[key], source, key);
        } catch (thrown) {
          value = failure(thrown);
        }
        if (isCareful || !rules.isPlainKey(key)) {
          this.member(source, copy, key, value);
        } else {
          const resolved = this.value(value, key);
          if (resolved !== undefined) copy[key] = resolved;
        }
      }
    } catch (thrown) {
      if (count === 0) return failure(thrown);
      copy[UNREADABLE_KEY] = this.value(failure(thrown));
    }
    if (!IS_BROWSER && count >= MANY_KEYS) keepShapeOf(copy, count, shape);
    return copy;
  }

  private array(source: unknown[]): unknown[] {
    const { rules } = this;
    const { redactor } = rules;
    const copy: unknown[] = [];
    let length: number;
    try {
      length = +source.length;
    } catch (thrown) {
      return [this.value(failure(thrown))];
    }
    const isCareful = !!redactor?.hidesItems || rules !== this.fullRules;
    for (let index = 0; index < length; index++) {
      if (this.size >= this.limit - rules.spare) {
        copy.push(TRUNCATED);
        break;
      }
      this.size += 1;
      const item = read(source, index);
      const followsText = index > 0 && typeof copy[index - 1] === "string";
      copy.push((isCareful || followsText ? this.item(copy, item, length) : this.value(item, index)) ?? null);
    }
    return copy;
  }

  /** Copies an item that its place or the item before it may hide. */
  private item(before: unknown[], value: unknown, length: number): unknown {
    if (this.rules !== this.fullRules && isLazy(value))
      return this.underFullRules(() => this.item(before, value, length));
    const { redactor } = this.rules;
    const index = before.length;
    if (value === undefined || this.isDeferred(value)) return this.value(value, index);
    const verdict = redactor?.hidesItems ? this.verdictAt(index) : "never";
    if (verdict !== "never") return this.judged(value, index, verdict);
    return this.converted(value, this.judgeItem(before, value, length), index);
  }

  /** The item converted, or `HIDDEN` if the item before it names a secret. */
  judgeItem(before: unknown[], value: unknown, length: number): unknown {
    const { redactor } = this.rules;
    const plain = typeof value === "string" ? value : this.convert(value);
    if (plain === undefined || !redactor?.isThorough) return plain;
    const isEntry = typeof this.holder.place === "number";
    return followsSecretName(before, toJudge(plain), length, isEntry, redactor) ? HIDDEN : plain;
  }

  /** Copies a member that a rule may hide, rename or drop. */
  private member(source: Attrs, copy: Attrs, given: string, value: unknown): void {
    if (this.rules !== this.fullRules && isLazy(value))
      return this.underFullRules(() => this.member(source, copy, given, value));
    const { redactor, replaceAttr } = this.rules;
    // A `lazy` keeps its real key until it is judged.
    if (this.isDeferred(value)) return put(copy, given, this.value(value));
    let verdict = this.verdictAt(given);
    if (verdict === "never" && redactor?.isThorough && /^value$/i.test(given)) {
      // Not read from the source, since a getter would then run twice.
      const nameAt = (field: string) => copy[field] ?? Object.getOwnPropertyDescriptor(source, field)?.value;
      verdict = verdictByName(nameAt, redactor);
    }
    const key = this.maskedKey(given, copy);
    const [name, resolved] =
      replaceAttr && value !== undefined
        ? this.replaced(key, value, verdict, replaceAttr)
        : [key, this.judged(value, key, verdict)];
    if (resolved !== undefined) put(copy, name, resolved);
  }

  private verdictAt(place: Place): Verdict | "keep" {
    const { redactor } = this.rules;
    if (!redactor) return "never";
    if (this.isInHiddenGroup) return "always";
    return redactor.verdictAt(`${place}`, redactor.hasPaths ? this.path : NO_GROUPS, this.groups.length);
  }

  /** The value converted, or `HIDDEN`. One that is hidden whatever it holds is not even converted. */
  private judge(value: unknown, verdict: Verdict | "keep"): unknown {
    if (value === undefined) return value;
    if (verdict === "always") return HIDDEN;
    const plain = this.convert(value);
    return verdict !== "keep" && plain !== undefined && hides(verdict, toJudge(plain)) ? HIDDEN : plain;
  }

  private judged(
    value: unknown,
    place: Place,
    verdict: Verdict | "keep",
    plain = this.judge(value, verdict),
  ): unknown {
    const isKept = verdict === "keep" && typeof plain === "string";
    return isKept ? this.text(plain, place, true) : this.converted(value, plain, place);
  }

  /** `replaceAttr` gets the caller's own value, or the censor if that is hidden. What it returns is judged anew. */
  private replaced(
    key: string,
    given: unknown,
    verdict: Verdict | "keep",
    replaceAttr: ReplaceAttr,
  ): [string, unknown] {
    try {
      const value = verdict !== "always" && isLazy(given) ? defuse(given[logValue]()) : given;
      const plain = verdict === "never" ? undefined : this.judge(value, verdict);
      const standIn =
        plain === HIDDEN ? HIDDEN : wrapperOf(value) && value instanceof Sensitive ? value : undefined;
      const shown = standIn ? this.rules.show(standIn) : value;
      const attr = defuse(replaceAttr(this.path, { key, value: shown }));
      if (isPromise(attr)) throw new TypeError("replaceAttr must not be async");
      const [name, replacement] = [String(attr?.key ?? key), attr?.value];
      if (replacement === undefined) this.droppedCount++;
      if (name !== key) return [this.rules.mask(name), this.judged(replacement, name, this.verdictAt(name))];
      if (plain === HIDDEN) return [key, this.value(replacement, key)];
      return [key, this.judged(replacement, key, verdict, replacement === value ? plain : undefined)];
    } catch (thrown) {
      return [key, this.value(failure(thrown))];
    }
  }

  /** Secrets that were keys all come out alike, so those of one object are numbered. */
  private maskedKey(key: string, copy: Attrs): string {
    const masked = this.rules.mask(key);
    if (masked === key) return key;
    const isAtTop = !this.holder.outer;
    this.maskedInObjects ??= new Map();
    const counts = this.maskedInObjects.get(copy) ?? new Map(isAtTop ? this.maskedKeys : []);
    const count = (counts.get(masked) ?? 0) + 1;
    this.maskedInObjects.set(copy, counts.set(masked, count));
    if (isAtTop) this.maskedKeys = counts;
    return count > 1 ? `${masked}#${count}` : masked;
  }

  private underFullRules<T>(action: () => T): T {
    const { rules } = this;
    this.rules = this.fullRules;
    try {
      return action();
    } finally {
      this.rules = rules;
    }
  }
}

/** One value as plain data. */
export function resolveValue(value: unknown, rules: ValueRules): unknown {
  const resolver = new Resolver(rules);
  return isAttrs(value) ? resolver.attrs(value) : resolver.value(value);
}
