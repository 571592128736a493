import { followsSecretName, isNamedSecret } from "../privacy/secret-lists.js";
import { isCommonTime } from "../support/iso-time.js";
import { CIRCULAR, TRUNCATED } from "../support/markers.js";
import { type Attrs, UNREADABLE_KEY } from "./attrs.js";
import { Container, convert, convertError, type Kind, plainKindOf, timeOfPlainDate } from "./convert.js";
import { Deferred } from "./deferred.js";
import type { Encoder, Place } from "./encoder.js";
import { Key } from "./keys.js";
import { fitsIn, MAX_UNIT_BYTES } from "./limits.js";
import { OpenObject } from "./open-object.js";
import { NO_RULES, type ValueRules } from "./rules.js";
import { failure, Sensitive } from "./stand-ins.js";
import { writeString } from "./strings.js";
import { type Lazy, logValue, wrapperOf } from "./wrappers.js";

/** Room for the closing brackets and the marker of a record that is cut. */
const CLOSING_BYTES = 48;

/** "bind" leaves each `lazy` for a later walk. "capture" leaves it whatever the privacy rules would touch, too. */
export type WalkMode = "write" | "bind" | "capture";

const HIDDEN = /* @__PURE__ */ new Sensitive("secret");

const nameOf = (place: Place): string => (typeof place === "number" ? `${place}` : place.name);

/**
 * The one walk over values. It applies the rules and the limits, and tells an encoder what it finds.
 */
export class Walk {
  mode: WalkMode = "write";
  /** Whether a `lazy` was left for a later walk. */
  hasLazy = false;
  private wasCut = false;
  private rules = NO_RULES;
  private limit = 0;
  /** The first `depth` entries lead from the top of the record to where the walk is; groups come first. */
  private path: Place[] = [NO_RULES.keys.top];
  private depth = 0;
  private groupCount = 0;
  private readonly ancestors: unknown[] = [undefined];
  private ancestorCount = 0;
  private errorDepth = 0;
  private dropped = 0;
  private isFull = false;
  private inHiddenGroup = false;
  private maskedKeys: Map<unknown, Map<string, number>> | undefined = undefined;

  /** Starts a record. */
  begin(rules: ValueRules): void {
    this.limit = rules.limits.size - CLOSING_BYTES;
    this.wasCut = this.isFull = this.hasLazy = false;
    this.maskedKeys = undefined;
  }

  /** Whether what was written would come out the same in any record. */
  get isRepeatable(): boolean {
    return !this.wasCut && this.maskedKeys === undefined;
  }

  enterGroup(key: Key): void {
    this.path[this.depth++] = key;
    this.groupCount++;
  }

  leaveGroup(): void {
    this.depth--;
    this.groupCount--;
  }

  room(out: Encoder): number {
    return this.limit - out.size();
  }

  /** Writes attrs into the object that `out` has open. */
  attrs(attrs: Attrs, rules: ValueRules, out: Encoder): void {
    if (this.isFull) return;
    if (this.rules !== rules) this.rules = rules;
    if (this.groupCount > 0) this.inHiddenGroup = !!rules.redactor?.hidesGroup(this.names());
    this.ancestors[this.ancestorCount++] = attrs;
    const object = new OpenObject(attrs, rules.keys.openingOf(rules.keys.top), 0);
    const fault = this.contents(object, out);
    if (fault !== undefined) this.value(rules.keys.get(UNREADABLE_KEY), fault, out);
    this.isFull = object.isCut;
    this.ancestors[--this.ancestorCount] = undefined;
    this.inHiddenGroup = false;
  }

  /** Writes one value, whose key no rule applies to. */
  single(place: Place, value: unknown, rules: ValueRules, out: Encoder): void {
    if (this.rules !== rules) this.rules = rules;
    if (typeof value === "string" && (value.length + 128) * MAX_UNIT_BYTES < this.room(out))
      this.shortString(place, value, out);
    else this.value(place, value, out);
  }

  private names(): string[] {
    return this.path.slice(0, this.depth).map(nameOf);
  }

  private object(place: Place, content: Attrs, parent: Key, isError: boolean, out: Encoder): void {
    const { dropped, rules } = this;
    const opening = rules.keys.openingOf(parent);
    const object = new OpenObject(content, opening, rules.spare);
    const mark = out.openObject(place, isError && this.mode === "capture");
    const fault = this.contents(object, out);
    if (fault !== undefined && object.key === opening) {
      out.closeObject(place, mark, true);
      return this.value(place, fault, out);
    }
    if (fault !== undefined) this.value(rules.keys.get(UNREADABLE_KEY), fault, out);
    out.closeObject(place, mark, this.dropped > dropped && typeof place !== "number");
  }

  /** Writes the members, and the marker if they are cut. Returns the fault if their keys could not be listed. */
  private contents(object: OpenObject, out: Encoder): Sensitive | undefined {
    try {
      this.members(object, out);
    } catch (thrown) {
      // Only an exhausted stack or heap gets out of a member, and then the record is past saving.
      if (object.isWriting) throw thrown;
      return failure(thrown);
    }
    if (object.isCut) {
      this.wasCut = true;
      if (!object.isMarked) out.literal(this.rules.keys.get(TRUNCATED), true);
    }
    return undefined;
  }

  /** Nothing but the loop: Node 20 can leave a function that has a loop half optimised for good. */
  private members(object: OpenObject, out: Encoder): void {
    const { content } = object;
    for (const name in content) {
      // Inside for-in V8 makes this form of the check free, but not `Object.hasOwn`.
      if (!Object.prototype.hasOwnProperty.call(content, name)) continue;
      let value: unknown;
      try {
        value = content[name];
      } catch (thrown) {
        value = failure(thrown);
      }
      this.member(object, name, value, out);
      if (object.isCut) return;
    }
  }

  private member(object: OpenObject, name: string, value: unknown, out: Encoder): void {
    const { rules } = this;
    const room = this.limit - object.spare - out.size();
    if (name.length * MAX_UNIT_BYTES >= room && !fitsIn(name, room)) {
      object.isCut = true;
      return;
    }
    const key = rules.keys.after(object.key, name);
    object.key = key;
    object.isWriting = true;
    if (key.needsCare || rules.replaceAttr !== undefined || this.inHiddenGroup) {
      if (name === TRUNCATED) object.isMarked = true;
      this.guardedMember(key, value, out, object.content);
    } else if (typeof value === "string" && (name.length + value.length) * MAX_UNIT_BYTES < room) {
      this.shortString(key, value, out);
    } else {
      this.value(key, value, out);
    }
    object.isWriting = false;
  }

  /** The commonest value of all: too short to be cut. */
  private shortString(place: Place, value: string, out: Encoder): void {
    const guard = this.errorDepth === 0 ? this.rules.guard : this.rules.errorGuard;
    if (guard !== undefined) {
      if (!out.stringIfClean(place, value, guard)) this.string(place, value, out);
    } else if (this.rules.altersText || this.errorDepth > 0) this.string(place, value, out);
    else out.string(place, value);
  }

  private guardedMember(found: Key, value: unknown, out: Encoder, holder?: Attrs): void {
    const { replaceAttr, keys } = this.rules;
    const key = found.masked === undefined ? found : this.maskedKey(found.masked, holder);
    const shown = this.censor(found, value, holder);
    if (!replaceAttr || shown === undefined || this.mustDefer(shown)) return this.value(key, shown, out);
    let name = key.name;
    let replacement: unknown;
    try {
      const resolved = wrapperOf(shown) === "lazy" ? (shown as Lazy)[logValue]() : shown;
      const isStandIn = wrapperOf(resolved) !== undefined && resolved instanceof Sensitive;
      const attr = replaceAttr(this.names(), {
        key: name,
        value: isStandIn ? this.rules.show(resolved) : resolved,
      });
      if (attr) name = String(attr.key ?? name);
      replacement = attr?.value;
    } catch (thrown) {
      replacement = failure(thrown);
    }
    if (replacement === undefined) this.dropped++;
    const isAsJudged = name === key.name && wrapperOf(shown) !== "kept";
    const renamed = name === key.name ? key : keys.get(name);
    this.value(renamed, isAsJudged ? replacement : this.censor(renamed, replacement), out);
  }

  /** Secrets that were keys all come out alike, so those of one object are numbered. */
  private maskedKey(masked: string, holder: Attrs | undefined): Key {
    this.maskedKeys ??= new Map();
    const owner = this.depth === this.groupCount ? undefined : holder;
    const counts = this.maskedKeys.get(owner) ?? new Map<string, number>();
    const count = (counts.get(masked) ?? 0) + 1;
    this.maskedKeys.set(owner, counts.set(masked, count));
    return new Key(count > 1 ? `${masked}#${count}` : masked, false);
  }

  /** The value, or what stands in for it if a rule names its place. */
  private censor(place: Place, value: unknown, holder?: Attrs): unknown {
    const { redactor } = this.rules;
    if (value === undefined || !redactor) return value;
    if (this.inHiddenGroup) return HIDDEN;
    if (typeof place !== "number" && !place.sensitive) return value;
    // A `lazy` may give anything, and is not run to find out.
    const judged = wrapperOf(value) === "lazy" ? "text" : value;
    const treatment = redactor.treatmentOf(
      nameOf(place),
      judged,
      redactor.hasPaths ? this.names() : [],
      this.groupCount,
    );
    if (treatment === "keep") return typeof value === "string" ? new Sensitive("kept", value) : value;
    const isHidden =
      treatment === "hide" ||
      (holder && redactor.isThorough && isNamedSecret(holder, nameOf(place), judged, redactor.judge));
    return isHidden ? HIDDEN : value;
  }

  private mustDefer(value: unknown): boolean {
    if (this.mode === "write") return false;
    const wrapper = wrapperOf(value);
    return wrapper === "lazy" || wrapper === "deferred";
  }

  private value(place: Place, value: unknown, out: Encoder): void {
    if (typeof value === "number" && Number.isFinite(value)) out.number(place, value);
    else if (typeof value === "boolean" || value === null) out.literal(place, value);
    else if (typeof value === "string") this.string(place, value, out);
    else if (value !== undefined) this.complexValue(place, value, out);
    else if (typeof place === "number") out.literal(place, null);
    // An omitted value writes nothing, but must not be free: the limit bounds the work too.
    else this.limit -= 4;
  }

  private string(place: Place, value: string, out: Encoder, rules = this.rules): void {
    const room = this.room(out) - (typeof place === "number" ? 0 : place.name.length);
    if (!writeString(place, value, out, rules, room, this.errorDepth > 0)) this.wasCut = true;
  }

  private complexValue(place: Place, value: unknown, out: Encoder): void {
    if (this.isAncestor(value)) return out.string(place, CIRCULAR);
    const kind = plainKindOf(value);
    if (kind === "error")
      return this.converted(place, value, convertError(value as Error, this.rules.guardsInternals), out);
    if (kind !== undefined) return this.container(place, value as object, kind, out);
    const time = timeOfPlainDate(value);
    if (isCommonTime(time) && !this.rules.hasPatterns) out.date(place, time);
    else this.unusualValue(place, value, out);
  }

  private unusualValue(place: Place, value: unknown, out: Encoder): void {
    if (this.mustDefer(value)) {
      this.hasLazy = true;
      if (this.mode === "capture" || wrapperOf(value) === "deferred")
        return out.literal(place, value as Lazy);
      return out.literal(
        place,
        new Deferred(value, this.rules, this.path.slice(0, this.depth), this.groupCount),
      );
    }
    if (wrapperOf(value) === "deferred") return this.resume(place, value as Deferred, out);
    this.converted(place, value, convert(value, this.room(out), this.rules.guardsInternals), out);
  }

  /** Writes `plain`, which `value` was converted to. */
  private converted(place: Place, value: unknown, plain: unknown, out: Encoder): void {
    if (plain instanceof Sensitive)
      return this.mode === "capture"
        ? out.literal(place, plain)
        : this.string(place, this.rules.show(plain), out, this.rules.bare);
    if (!(plain instanceof Container)) return this.value(place, plain, out);
    if (plain.content !== value && this.isAncestor(plain.content)) return out.string(place, CIRCULAR);
    this.ancestors[this.ancestorCount++] = value;
    this.container(place, plain.content, plain.kind, out);
    this.ancestors[--this.ancestorCount] = undefined;
  }

  private container(place: Place, content: object, kind: Kind, out: Encoder): void {
    const { ancestors, path, depth, rules } = this;
    if (depth >= rules.limits.depth) return out.string(place, TRUNCATED);
    ancestors[this.ancestorCount++] = content;
    path[this.depth++] = place;
    if (kind === "array") {
      const mark = out.openArray(place);
      this.items(content as unknown[], out.items);
      out.closeArray(place, mark);
    } else {
      // The items of an array have their keys foretold by the array's own key.
      const named = typeof place === "number" && depth > this.groupCount ? (path[depth - 1] as Place) : place;
      if (kind === "error") this.errorDepth++;
      const parent = typeof named === "number" ? rules.keys.top : named;
      this.object(place, content as Attrs, parent, kind === "error", out);
      if (kind === "error") this.errorDepth--;
    }
    this.depth--;
    ancestors[--this.ancestorCount] = undefined;
  }

  private isAncestor(value: unknown): boolean {
    const { ancestors, ancestorCount } = this;
    for (let i = 0; i < ancestorCount; i++) if (ancestors[i] === value) return true;
    return false;
  }

  private items(items: unknown[], out: Encoder): void {
    const { spare, redactor } = this.rules;
    const isGuarded = !!redactor?.hidesItems;
    const thorough = redactor?.isThorough ? redactor : undefined;
    const isEntry = typeof this.path[this.depth - 1] === "number";
    let previous: unknown;
    let length: number;
    try {
      length = +items.length;
    } catch (thrown) {
      return this.value(0, failure(thrown), out);
    }
    for (let index = 0; index < length; index++) {
      const room = this.limit - spare - out.size();
      if (room <= 0) {
        this.wasCut = true;
        return out.string(index, TRUNCATED);
      }
      let item: unknown;
      try {
        item = items[index];
      } catch (thrown) {
        item = failure(thrown);
      }
      const name = previous;
      previous = item;
      if (isGuarded) item = this.censor(index, item);
      if (typeof name === "string" && thorough?.mayBeName(name) && wrapperOf(item) !== "kept") {
        if (followsSecretName(items, index, name, item, isEntry, thorough.judge)) item = HIDDEN;
      }
      if (typeof item === "string" && item.length * MAX_UNIT_BYTES < room) this.shortString(index, item, out);
      else this.value(index, item, out);
    }
  }

  private resume(place: Place, deferred: Deferred, out: Encoder): void {
    const { rules, path, depth, groupCount } = this;
    this.rules = deferred.rules;
    this.path = [...deferred.path];
    this.depth = deferred.path.length;
    this.groupCount = deferred.groupCount;
    // A key holds the verdict of one set of rules, so it is looked up again under the other.
    if (typeof place === "number") this.value(place, deferred.lazy, out);
    else this.guardedMember(deferred.rules.keys.get(place.name), deferred.lazy, out);
    this.rules = rules;
    this.path = path;
    this.depth = depth;
    this.groupCount = groupCount;
  }
}
