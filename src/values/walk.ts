import { processWide } from "../platform/process-wide.js";
import { NO_PATH, type Path } from "../privacy/censor.js";
import { isObject } from "../support/checks.js";
import { CIRCULAR, TRUNCATED } from "../support/markers.js";
import { type Attrs, checked, holdsObjects, isEmpty, read, UNREADABLE_KEY } from "./attrs.js";
import { convert } from "./classify.js";
import { ErrorSearch } from "./error-search.js";
import { keepShapeOf, MANY_KEYS } from "./fast-shapes.js";
import { fit } from "./limits.js";
import { MIN_BARE_LENGTH, type RepeatedValues } from "./repeated.js";
import { KeyKind, type ValueRules } from "./rules.js";
import { isSnapshot, Snapshot } from "./snapshot.js";
import { ErrorFields, failure, Sensitive } from "./stand-ins.js";
import type { Amendment, TextKind } from "./text-rules.js";
import { WRAPPER } from "./wrappers.js";

/** Room for the closing brackets and the marker of a record that is cut. */
const CLOSING_BYTES = 48;
/** Text this far past a cut is still searched, so that the cut cannot hide half a secret from its pattern. */
const SEARCH_OVERLAP = 4096;

/** A key, or an index in an array. */
export type Place = string | number;

/** An object or array that is being copied. */
class Holder {
  /** Whether its text may repeat a hidden value, as that of an error or of a validator's issues does. */
  mayRepeat: boolean;
  isInError: boolean;

  constructor(
    readonly value: unknown,
    /** What `value` was converted to. */
    readonly plain: unknown,
    readonly place: Place,
    readonly depth: number,
    readonly outer: Holder | undefined,
  ) {
    this.mayRepeat = outer?.mayRepeat === true;
    this.isInError = outer?.isInError === true;
  }
}

/** For a value that is copied on its own. */
const NO_HOLDER = new Holder(null, null, "", 0, undefined);

/** Copies values as plain data: it reads each once, converts it, cleans its text and keeps within the limits. */
export abstract class Walk {
  /** About what the copies take as JSON, and never more. */
  size = 0;
  readonly limit: number;
  /** Of the errors so far. */
  protected errorSearch: ErrorSearch | undefined = undefined;
  /** The large values that those have had, which several errors may share. */
  private copies: Map<object, unknown> | undefined = undefined;
  protected groups = NO_PATH;
  /** The object or array that holds the value at hand. */
  protected holder = NO_HOLDER;
  protected isInHiddenGroup = false;
  protected droppedCount = 0;
  /** Whether every member and item goes to `member` and `item`, and not only those that a rule concerns. */
  protected isCareful: boolean;

  constructor(readonly rules: ValueRules) {
    this.limit = rules.limits.size - CLOSING_BYTES;
    this.isCareful = rules.replaceAttr !== undefined;
  }

  get isInError(): boolean {
    return this.holder.isInError;
  }

  /** The hidden values that the text at hand may repeat, if there are any. */
  protected get repeated(): RepeatedValues | undefined {
    return this.holder.mayRepeat ? this.errorSearch?.found : undefined;
  }

  /** Copies attrs that stand inside `groups`. */
  attrs(attrs: Attrs, groups = NO_PATH): Attrs {
    this.begin(attrs, groups);
    const copy = this.object(attrs, 0);
    this.holder = NO_HOLDER;
    return copy instanceof Sensitive ? { [UNREADABLE_KEY]: this.converted(copy, copy, 0) } : copy;
  }

  begin(attrs: Attrs, groups = NO_PATH): void {
    this.groups = groups;
    this.isInHiddenGroup = groups.length > 0 && !!this.rules.redactor?.hidesGroup(groups);
    this.holder = new Holder(attrs, attrs, "", groups.length, undefined);
  }

  /** Leads to the holder of the value at hand. */
  protected get path(): string[] {
    const places: string[] = [];
    for (let at = this.holder; at.outer; at = at.outer) places.push(`${at.place}`);
    return [...this.groups, ...places.reverse()];
  }

  /** Empty unless a rule needs it. */
  protected pathTo(place: Place): Path {
    return !this.rules.needsPath || this.holder === NO_HOLDER ? NO_PATH : [...this.path, `${place}`];
  }

  /** Copies a value that no rule hides by its place. */
  value(value: unknown, place: Place = 0): unknown {
    if (typeof value === "string") return this.text(value, place);
    const isNumber = typeof value === "number" && Number.isFinite(value);
    if (isNumber && this.hidesNumber(value)) return this.text(`${value}`, place);
    if (isNumber || typeof value === "boolean" || value === null) {
      this.size += 2;
      return value;
    }
    return this.converted(value, this.convert(value), place);
  }

  /** Whether a number prints as a value that is hidden wherever it appears. */
  hidesNumber(value: number): boolean {
    const { rules, repeated } = this;
    if (!rules.searchesNumbers && repeated === undefined) return false;
    const text = `${value}`;
    return text.length >= MIN_BARE_LENGTH && !!(repeated?.has(text) || rules.redactor?.known.areIn(text));
  }

  /** Cleans a string as its place or `kind` demands, and cuts it to the room that is left. */
  text(
    given: string,
    place: Place = 0,
    kind?: TextKind,
    amendment: Amendment | undefined = this.repeated,
  ): string {
    const { rules } = this;
    const searched = Math.max(this.limit - this.size, 0) + SEARCH_OVERLAP;
    const start = given.length > searched ? given.slice(0, searched) : given;
    const path = this.pathTo(place);
    const text =
      kind === undefined && place === "stack"
        ? rules.stacks.clean(start, path, amendment)
        : rules.text.clean(
            start,
            kind ?? (this.isInError ? "error text" : "plain"),
            path,
            kind === "kept" ? undefined : amendment,
          );
    return this.fitted(given.length > searched ? text.slice(0, -SEARCH_OVERLAP) + TRUNCATED : text);
  }

  protected fitted(text: string): string {
    const room = this.limit - this.size;
    const fitted = fit(text, room, Math.min(this.rules.spare, room >> 1));
    this.size += fitted.length + 2;
    return fitted;
  }

  /** Converts a value, but not what it holds. */
  convert(value: unknown): unknown {
    // Before it is converted, since a hook may give a new object each time.
    if (isObject(value) && this.isAncestor(value)) return CIRCULAR;
    return convert(value, this.limit - this.size, this.rules.guardsInternals);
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
    if (plain instanceof Sensitive) {
      const kind = plain[WRAPPER];
      return kind === "secret" ? this.fitted(this.rules.censor) : this.text(plain.text, place, kind);
    }
    if (plain !== value && this.isAncestor(plain)) return this.fitted(CIRCULAR);
    const error = plain instanceof ErrorFields ? this.whole(value, plain) : undefined;
    if (error) this.gather(error, place);
    if (!this.enter(value, error ?? plain, place)) return this.fitted(TRUNCATED);
    const { droppedCount, holder } = this;
    let copy: unknown;
    try {
      copy = Array.isArray(plain)
        ? this.array(plain)
        : this.object(error ? error.fields : plain, this.rules.spare);
    } finally {
      this.holder = holder.outer as Holder;
    }
    if (copy instanceof Sensitive) return this.converted(copy, copy, place);
    if (error?.original) processWide.originals?.set(copy as object, error.original);
    const isEmptied = this.droppedCount > droppedCount && typeof place === "string" && !Array.isArray(copy);
    return isEmptied && isEmpty(copy as Attrs) ? undefined : copy;
  }

  /** An error's message comes first, and may repeat a value from anywhere in it, so all of it is read ahead. */
  whole(value: unknown, error: ErrorFields): ErrorFields {
    if (!this.rules.redactor || !holdsObjects(error.fields) || isSnapshot(error.fields)) return error;
    return this.snapshot().holder(value, error) as ErrorFields;
  }

  protected snapshot(): Snapshot {
    const { limits, guardsInternals, callsUser } = this.rules;
    const ancestors: unknown[] = [];
    for (let at = this.holder; at !== NO_HOLDER; at = at.outer ?? NO_HOLDER)
      ancestors.push(at.value, at.plain);
    this.copies ??= new Map();
    return new Snapshot({ limits, guardsInternals, keepsGiven: callsUser }, ancestors, this.copies);
  }

  /** Looks for the hidden values of an error from `whole`, and tells whether this or an earlier one has any. */
  gather(whole: unknown, place: Place): boolean {
    const { rules } = this;
    const { redactor } = rules;
    if (!redactor) return false;
    this.errorSearch ??= new ErrorSearch(rules, redactor);
    this.errorSearch.search(whole, place, redactor.hasPaths ? this.path : [], this.groups.length);
    return this.errorSearch.found !== undefined;
  }

  /** Steps into an object, an array or an error that has been searched, unless that would be too deep. */
  enter(value: unknown, plain: unknown, place: Place): boolean {
    const { holder } = this;
    if (holder.depth >= this.rules.limits.depth) return false;
    this.size += 1;
    this.holder = new Holder(value, plain, place, holder.depth + 1, holder);
    if (plain instanceof ErrorFields) this.holder.isInError = this.holder.mayRepeat = true;
    return true;
  }

  leave(): void {
    this.holder = this.holder.outer as Holder;
  }

  /** The members must leave `spare` bytes free. Gives the fault instead if no key can be listed. */
  private object(source: Attrs, spare: number): Attrs | Sensitive {
    const { rules } = this;
    const plainest = this.isInError ? KeyKind.Plain : KeyKind.HeldInError;
    const isCareful = this.isCareful || this.isInHiddenGroup || this.repeated !== undefined;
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
        if (isCareful || rules.kindOf(key) > plainest) {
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
    const copy: unknown[] = [];
    const before: unknown[] = [];
    let length: number;
    try {
      length = +source.length;
    } catch (thrown) {
      return [this.value(failure(thrown))];
    }
    for (let index = 0; index < length; index++) {
      if (this.size >= this.limit - this.rules.spare) {
        copy.push(TRUNCATED);
        break;
      }
      this.size += 1;
      copy.push(this.item(source, before, read(source, index), length) ?? null);
    }
    return copy;
  }

  /** Copies a member that a rule may hide, rename or drop. */
  protected abstract member(source: Attrs, copy: Attrs, key: string, value: unknown): void;

  /** Copies the next item, which its place or the items before it may hide, and adds it to `before`. */
  protected abstract item(source: unknown[], before: unknown[], value: unknown, length: number): unknown;
}
