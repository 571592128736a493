import { processWide } from "../platform/process-wide.js";
import { isHeldByLibrary } from "../privacy/libraries.js";
import { isObject } from "../support/checks.js";
import { CIRCULAR, TRUNCATED } from "../support/markers.js";
import { type Attrs, checked, isEmpty, read, UNREADABLE_KEY } from "./attrs.js";
import { convert } from "./classify.js";
import { keepShapeOf, MANY_KEYS } from "./fast-shapes.js";
import { fit } from "./limits.js";
import { type RepeatedValues, repeatedValuesIn } from "./repeated.js";
import type { ValueRules } from "./rules.js";
import { ErrorFields, failure, Sensitive } from "./stand-ins.js";
import { type Lazy, wrapperOf } from "./wrappers.js";

/** Room for the closing brackets and the marker of a record that is cut. */
const CLOSING_BYTES = 48;
/** Text this far past a cut is still searched, so that the cut cannot hide half a secret from its pattern. */
const SEARCH_OVERLAP = 4096;
export const NO_GROUPS: readonly string[] = [];

/** A key, or an index in an array. */
export type Place = string | number;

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

export const isLazy = (value: unknown): value is Lazy => wrapperOf(value) === "lazy";

/** Copies values as plain data: it reads each once, converts it, cleans its text and keeps within the limits. */
export abstract class Walk {
  /** About what the copies take as JSON, and never more. */
  size = 0;
  readonly limit: number;
  lazyCount = 0;
  /** How many errors the value at hand is inside. */
  errorDepth = 0;
  /** Those in force at the value at hand. */
  protected rules: ValueRules;
  protected groups = NO_GROUPS;
  /** The object or array that holds the value at hand. */
  protected holder = NO_HOLDER;
  protected isInHiddenGroup = false;
  /** The values of a failed query, inside its error. */
  private repeated: RepeatedValues | undefined = undefined;
  protected droppedCount = 0;

  constructor(
    protected readonly fullRules: ValueRules,
    protected readonly options = NO_OPTIONS,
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
  protected get path(): string[] {
    const places: string[] = [];
    for (let at = this.holder; at.outer; at = at.outer) places.push(`${at.place}`);
    return [...this.groups, ...places.reverse()];
  }

  protected pathTo(place: Place): string[] {
    return this.holder === NO_HOLDER ? [] : [...this.path, `${place}`];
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
    if (rules.needsPath && rules.redactor) rules.redactor.censor.path = this.pathTo(place);
    if (isKept) text = rules.maskPatterns(text);
    else if (place === "stack") text = rules.maskPatterns(rules.cleanStack(text, this.repeated));
    else
      text =
        this.errorDepth > 0
          ? rules.maskPatterns(rules.cleanErrorText(text, false, this.repeated))
          : rules.mask(text);
    return this.fitted(given.length > searched ? text.slice(0, -SEARCH_OVERLAP) + TRUNCATED : text);
  }

  protected fitted(text: string): string {
    const room = this.limit - this.size;
    const fitted = fit(text, room, Math.min(this.rules.spare, room >> 1));
    this.size += fitted.length + 2;
    return fitted;
  }

  protected isDeferred(value: unknown): boolean {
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
    if (plain instanceof Sensitive && this.rules.needsPath && this.rules.redactor)
      this.rules.redactor.censor.path = this.pathTo(place);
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

  /** From here to `leaveError`, text is cleaned as that of an error. */
  enterError(fields: Attrs): void {
    if (this.errorDepth++ === 0) this.repeated = repeatedValuesIn(fields, this.rules.redactor);
  }

  leaveError(): void {
    if (--this.errorDepth === 0) this.repeated = undefined;
  }

  private error({ fields, original }: ErrorFields): unknown {
    const { lazyCount } = this;
    this.enterError(fields);
    const copy = this.object(fields, this.rules.spare);
    this.leaveError();
    const hasTextToClean = this.options.defers === "all" || this.lazyCount > lazyCount;
    if (hasTextToClean) return new ErrorFields(copy as Attrs, original);
    if (original) processWide.originals?.set(copy, original);
    return copy;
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
        if (isCareful || !rules.isPlainKey(key) || (this.errorDepth > 0 && isHeldByLibrary(key, true))) {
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

  /** Copies a member that a rule may hide, rename or drop. */
  protected abstract member(source: Attrs, copy: Attrs, key: string, value: unknown): void;

  /** Copies an item that its place or the item before it may hide. */
  protected abstract item(before: unknown[], value: unknown, length: number): unknown;
}
