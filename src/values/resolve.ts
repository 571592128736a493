import { heldAt } from "../privacy/libraries.js";
import { followsSecretName, verdictByName } from "../privacy/secret-lists.js";
import { hides, type Verdict } from "../privacy/secret-names.js";
import { defuse, isPromise } from "../support/attempt.js";
import { type Attrs, ownValue, put } from "./attrs.js";
import { isAttrs } from "./classify.js";
import { isError } from "./errors.js";
import { summarizeBody } from "./http.js";
import { type ReplaceAttr, ValueRules } from "./rules.js";
import { type ErrorFields, failure, Sensitive } from "./stand-ins.js";
import { isLazy, NO_GROUPS, type Place, Walk } from "./walk.js";
import { logValue, wrapperOf } from "./wrappers.js";

/** For each masked key, how many keys have come out as it. */
export type MaskedKeys = ReadonlyMap<string, number>;

/** Stands for a value that a rule hides. A censor function is given the value. */
class Hidden {
  constructor(readonly value: unknown) {}
}

/** An HTTP client's error keeps this much of the response's body. */
const BRIEFLY = new ValueRules({ depth: 6, size: 1024 });

/** What the rules look at in a converted value. */
const toJudge = (plain: unknown): unknown => (plain instanceof Sensitive ? plain.text : plain);

/**
 * Turns a caller's values into plain, redacted, bounded data that shares nothing with them. Each value is read
 * once, converted, and judged after. All that one resolver copies shares one size limit.
 */
export class Resolver extends Walk {
  /** Those at the top level, which bound attrs and a call's attrs share. */
  maskedKeys: MaskedKeys | undefined = undefined;
  private maskedInObjects: Map<Attrs, Map<string, number>> | undefined = undefined;

  override converted(value: unknown, plain: unknown, place: Place): unknown {
    return plain instanceof Hidden ? this.censored(plain.value, place) : super.converted(value, plain, place);
  }

  /** What stands in for a hidden value. Not even a censor function sees inside `secret()`. */
  private censored(given: unknown, place: Place): unknown {
    const result = this.censorOf(given, place);
    return typeof result === "string" ? this.fitted(result) : this.value(result, place);
  }

  private censorOf(given: unknown, place: Place): unknown {
    const censor = this.rules.redactor?.censor;
    if (!censor?.custom) return this.rules.censor;
    const value = isLazy(given) ? this.convert(given) : given;
    return wrapperOf(value) === "secret" ? censor.text : censor.ofValue(toJudge(value), this.pathTo(place));
  }

  protected item(before: unknown[], value: unknown, length: number): unknown {
    if (this.rules !== this.fullRules && isLazy(value))
      return this.underFullRules(() => this.item(before, value, length));
    const { redactor } = this.rules;
    const index = before.length;
    if (value === undefined || this.isDeferred(value)) return this.value(value, index);
    const verdict = redactor?.hidesItems ? this.verdictAt(index) : "never";
    if (verdict !== "never") return this.judged(value, index, verdict);
    return this.converted(value, this.judgeItem(before, value, length), index);
  }

  /** The item converted, or `Hidden` if the item before it names a secret. */
  judgeItem(before: unknown[], value: unknown, length: number): unknown {
    const { redactor } = this.rules;
    const plain = typeof value === "string" ? value : this.convert(value);
    if (plain === undefined || !redactor?.isThorough) return plain;
    const isEntry = typeof this.holder.place === "number";
    return followsSecretName(before, toJudge(plain), length, isEntry, redactor) ? new Hidden(plain) : plain;
  }

  protected member(source: Attrs, copy: Attrs, given: string, value: unknown): void {
    if (this.rules !== this.fullRules && isLazy(value))
      return this.underFullRules(() => this.member(source, copy, given, value));
    const { redactor, replaceAttr } = this.rules;
    // A `lazy` keeps its real key until it is judged.
    if (this.isDeferred(value)) return put(copy, given, this.value(value));
    let verdict = this.verdictAt(given);
    let held: ReturnType<typeof heldAt>;
    if (redactor?.isThorough && verdict === "never") {
      held = heldAt(source, given, this.errorDepth > 0);
      if (held === "values") verdict = "likely";
      // Not read from the source, since a getter would then run twice.
      else if (/^value$/i.test(given))
        verdict = verdictByName((field) => copy[field] ?? ownValue(source, field), redactor);
    } else if (verdict !== "keep" && this.isReasonFor(given, value)) verdict = "never";
    const key = this.maskedKey(given, copy);
    const shown = held === "request" ? summarizeBody(value) : value;
    const { size } = this;
    let [name, resolved] =
      replaceAttr && shown !== undefined
        ? this.replaced(key, shown, verdict, replaceAttr)
        : [key, this.judged(shown, key, verdict)];
    if (held === "response" && !this.options.defers) {
      // Cut only once it is masked, so that the cut cannot hide half a secret from the search.
      const brief = new Resolver(BRIEFLY);
      resolved = brief.value(resolved);
      this.size = size + brief.size;
    }
    if (resolved !== undefined) put(copy, name, resolved);
  }

  /** Mongoose keeps the error of each field under that field's name. Its value is hidden, but its reason is wanted. */
  private isReasonFor(key: string, value: unknown): boolean {
    if (this.errorDepth === 0 || this.holder.place !== "errors" || !this.rules.guardsInternals) return false;
    const fields = wrapperOf(value) === "error" ? (value as ErrorFields).fields : isError(value) ? value : {};
    return typeof ownValue(fields, "path") === "string" && key.endsWith(ownValue(fields, "path") as string);
  }

  private verdictAt(place: Place): Verdict | "keep" {
    const { redactor } = this.rules;
    if (!redactor) return "never";
    if (this.isInHiddenGroup) return "always";
    return redactor.verdictAt(`${place}`, redactor.hasPaths ? this.path : NO_GROUPS, this.groups.length);
  }

  /** The value converted, or `Hidden`. One that is hidden whatever it holds is not even converted. */
  private judge(value: unknown, verdict: Verdict | "keep"): unknown {
    if (value === undefined) return value;
    if (verdict === "always") return new Hidden(value);
    const plain = this.convert(value);
    return verdict !== "keep" && plain !== undefined && hides(verdict, toJudge(plain))
      ? new Hidden(plain)
      : plain;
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
      const isStandIn = wrapperOf(value) !== undefined && value instanceof Sensitive;
      const shown =
        plain instanceof Hidden
          ? this.censorOf(plain.value, key)
          : isStandIn
            ? this.rules.show(value)
            : value;
      const attr = defuse(replaceAttr(this.path, { key, value: shown }));
      if (isPromise(attr)) throw new TypeError("replaceAttr must not be async");
      const [name, replacement] = [String(attr?.key ?? key), attr?.value];
      if (replacement === undefined) this.droppedCount++;
      if (name !== key) return [this.rules.mask(name), this.judged(replacement, name, this.verdictAt(name))];
      if (plain instanceof Hidden)
        return [
          key,
          typeof replacement === "string" && replacement === shown
            ? this.fitted(replacement)
            : this.value(replacement, key),
        ];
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
