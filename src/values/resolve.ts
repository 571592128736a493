import { NO_PATH, type Path } from "../privacy/censor.js";
import { heldAt } from "../privacy/libraries.js";
import { followsSecretName, verdictByName } from "../privacy/secret-lists.js";
import { hides, type Verdict } from "../privacy/secret-names.js";
import type { Span } from "../privacy/secret-shapes.js";
import { defuse } from "../support/attempt.js";
import { isObject } from "../support/checks.js";
import { withWholePairs } from "../support/escape.js";
import { type Attrs, isListed, ownValue, put, read } from "./attrs.js";
import { isAttrs } from "./classify.js";
import { withoutCredential } from "./commands.js";
import type { ErrorSearch } from "./error-search.js";
import { isError } from "./errors.js";
import { summarizeBody } from "./http.js";
import { fit } from "./limits.js";
import { type MessageText, textOf } from "./message.js";
import type { RepeatedValues } from "./repeated.js";
import { ask, type Member, shownAs } from "./replace-attr.js";
import { KeyKind, type ReplaceAttr, ValueRules } from "./rules.js";
import { isSnapshot, sourceAt } from "./snapshot.js";
import { ErrorFields, failure, Sensitive } from "./stand-ins.js";
import { type Place, Walk } from "./walk.js";
import { isLazy, type Lazy, logValue, wrapperOf } from "./wrappers.js";

/** Stands for a value that a rule hides. A censor function is given the value. */
export class Hidden {
  constructor(readonly value: unknown) {}
}

/** A censor function gets a scalar as it was judged, and an object as the caller gave it. */
const hiddenAs = (plain: unknown, given: unknown): Hidden =>
  new Hidden(isObject(plain) && !(plain instanceof Sensitive) && !isLazy(given) ? given : plain);

type Ruling = Verdict | "keep";

/** Of the errors in a logger's ancestors, its messages are held against so many. */
export const MAX_ERRORS = 64;

/** An HTTP client's error keeps this much of the response's body. */
const BRIEF_RESPONSE = new ValueRules({ depth: 6, size: 1024 });
/** And a failed command's error so many bytes of what that printed. */
const MAX_OUTPUT_BYTES = 4096;

/** What the rules look at in a converted value. */
const toJudge = (plain: unknown): unknown => (plain instanceof Sensitive ? plain.text : plain);

/** The caller's own value, where `value` may be a snapshot's copy of it. */
export function givenAt(holder: object, place: Place, value: unknown): unknown {
  const source = isLazy(value) ? undefined : sourceAt(holder, place);
  return source ? source.given : value;
}

/**
 * Turns a caller's values into plain, redacted, bounded data that shares nothing with them. Each value is read
 * once, converted, and judged after. One resolver serves one record.
 */
export class Resolver extends Walk {
  /** Goes up when a result depends on the rest of the record, and so must not be kept for the next. */
  dependencies = 0;
  /** The hidden values of the errors among bound attrs. */
  ofErrors: RepeatedValues[] | undefined = undefined;
  /** How many keys have come out as each mask: by object, and by depth for the attrs that share a group. */
  private maskedKeys: Map<Attrs | number, Map<string, number>> | undefined = undefined;

  constructor(
    rules: ValueRules,
    readonly message: MessageText = "",
  ) {
    super(rules);
  }

  /** The record's message, cleaned, and with `quoted` hidden too. */
  cleanMessage(quoted?: Span[]): string {
    const { message } = this;
    const own = typeof message === "string" ? undefined : message;
    const amendment = quoted && {
      amend: (text: string, spans: Span[]) => [...(own?.amend(text, spans) ?? spans), ...quoted],
    };
    return this.text(textOf(message), 0, own?.kind, amendment ?? own);
  }

  /** Takes in the errors of bound attrs. A long line of loggers may have any number. */
  addErrors(more: RepeatedValues[] | undefined): void {
    if (more) this.ofErrors = [...(this.ofErrors ?? []).slice(-MAX_ERRORS), ...more];
  }

  /** Copies bound attrs. They have a size limit of their own, and their errors are searched on their own. */
  layer(attrs: Attrs, groups: Path): [attrs: Attrs, ofErrors: RepeatedValues[] | undefined] {
    const { size, errorSearch } = this;
    this.size = 0;
    this.errorSearch = undefined;
    const copy = this.attrs(attrs, groups);
    const found = (this.errorSearch as ErrorSearch | undefined)?.found;
    this.size = size;
    this.errorSearch = errorSearch;
    return [copy, found && [found]];
  }

  /** Call after the attrs. The message anew if it repeats the text of one of their errors, with a hidden value in it. */
  revisedMessage(): string | undefined {
    const own = this.errorSearch?.found;
    if (this.ofErrors === undefined && own === undefined) return undefined;
    const text = textOf(this.message).slice(0, this.limit * 2);
    const quoted = [...(this.ofErrors ?? []), own].flatMap((values) => values?.quotedIn(text) ?? []);
    return quoted.length > 0 ? new Resolver(this.rules, this.message).cleanMessage(quoted) : undefined;
  }

  override converted(value: unknown, plain: unknown, place: Place): unknown {
    return plain instanceof Hidden
      ? this.censored(this.censorOf(plain, place), place)
      : super.converted(value, plain, place);
  }

  private censored(result: unknown, place: Place): unknown {
    return typeof result === "string" ? this.fitted(result) : this.value(result, place);
  }

  /** What stands in for a hidden value. Not even a censor function sees inside `secret()`. */
  protected censorOf(hidden: Hidden, place: Place): unknown {
    const { censor } = this.rules.text;
    if (!censor.custom) return censor.text;
    const value = isLazy(hidden.value) ? this.convert(hidden.value) : hidden.value;
    const wrapper = wrapperOf(value);
    if (wrapper === "secret") return censor.text;
    const source =
      this.isInError || !isObject(value) ? undefined : sourceAt(this.holder.plain as object, place);
    if (source?.censored?.by === censor) return source.censored.result;
    const result = censor.ofValue(wrapper === undefined ? value : toJudge(value), this.pathTo(place));
    if (source && source.given === hidden.value && !this.holder.mayRepeat)
      source.censored = { by: censor, result };
    return result;
  }

  protected item(source: unknown[], before: unknown[], value: unknown, length: number): unknown {
    const index = before.length;
    const verdict = this.rules.redactor?.hidesItems ? this.verdictAt(index) : "never";
    if (verdict === "never")
      return this.converted(value, this.judgeItem(source, before, value, length), index);
    // A `lazy` that is hidden is not run.
    const plain = verdict === "always" && isLazy(value) ? value : this.convert(value);
    before.push(plain);
    return this.judged(
      value,
      index,
      verdict,
      this.judge(value, givenAt(source, index, value), verdict, plain),
    );
  }

  /** The next item converted, or `Hidden` if the one before it names a secret. It is added to `before`, unmasked. */
  judgeItem(source: unknown[], before: unknown[], value: unknown, length: number): unknown {
    const { redactor } = this.rules;
    const index = before.length;
    const plain = typeof value === "string" ? value : this.convert(value);
    const isSecret =
      index > 0 &&
      plain !== undefined &&
      redactor?.isThorough &&
      followsSecretName(before, toJudge(plain), length, typeof this.holder.place === "number", redactor);
    before.push(plain);
    return isSecret ? hiddenAs(plain, givenAt(source, index, value)) : plain;
  }

  protected member(source: Attrs, copy: Attrs, key: string, member: unknown): void {
    const { redactor, replaceAttr } = this.rules;
    let value = member;
    let given = givenAt(source, key, value);
    let verdict = this.verdictAt(key);
    const held = verdict === "never" && redactor?.isThorough && heldAt(source, key, this.isInError);
    if (held === "values") verdict = "likely";
    else if (held === "named" && redactor)
      verdict = verdictByName((field) => this.neighbour(source, copy, field), redactor);
    else if (held === "request") value = given = summarizeBody(value);
    else if (held === "command") value = withoutCredential(value);
    else if (verdict !== "never" && verdict !== "keep" && this.isReasonFor(key, value)) verdict = "never";
    if (held === "command" && value !== member) given = value;
    if (verdict !== "never" || replaceAttr) value = this.noteIfError(value, key);

    const masked = this.maskedKey(key, copy);
    const { size, holder } = this;
    const { mayRepeat } = holder;
    if (held === "issues" && !this.isInError && Array.isArray(value)) {
      if (!isSnapshot(value)) value = this.snapshot().value(value);
      this.gather(value, key);
      holder.mayRepeat = true;
    }
    let [name, resolved] =
      replaceAttr && value !== undefined
        ? this.replaced({ source, key, masked, value, given }, verdict, replaceAttr)
        : [masked, this.judged(value, key, verdict, this.judge(value, given, verdict))];
    holder.mayRepeat = mayRepeat;
    // These two are cut only once they are masked, so that the cut cannot hide half a secret from the search.
    if (held === "response") {
      const brief = new Resolver(BRIEF_RESPONSE);
      resolved = brief.value(resolved);
      this.size = size + brief.size;
    } else if (held === "output" && typeof resolved === "string") {
      this.size = size;
      resolved = this.fitted(fit(resolved, MAX_OUTPUT_BYTES, 0));
    }
    if (resolved !== undefined) put(copy, name, resolved);
  }

  /** Another member, converted but not masked. Its getter or hook runs again only if the copy cannot tell. */
  private neighbour(source: Attrs, copy: Attrs, key: string): unknown {
    if (!isListed(source, key)) return undefined;
    const [own, copied] = [ownValue(source, key), copy[key]];
    if (typeof own === "string") return own;
    const isIntact =
      typeof copied === "string" && !this.rules.callsUser && !copied.includes(this.rules.censor);
    return isIntact ? copied : this.convert(read(source, key));
  }

  /** The record's message may repeat an error that a rule hides or replaces, and that so is never entered. */
  private noteIfError(value: unknown, key: string): unknown {
    const plain = isError(value) || wrapperOf(value) === "error" ? this.convert(value) : undefined;
    if (!(plain instanceof ErrorFields)) return value;
    const error = this.whole(value, plain);
    this.gather(error, key);
    return error;
  }

  /** Mongoose keeps the error of each field under that field's name. Its value is hidden, but its reason is wanted. */
  private isReasonFor(key: string, value: unknown): boolean {
    const { redactor } = this.rules;
    if (!this.isInError || this.holder.place !== "errors" || wrapperOf(value) !== "error") return false;
    const { path } = (value as ErrorFields).fields;
    return (
      typeof path === "string" &&
      key.endsWith(path) &&
      !!redactor?.isThorough &&
      !redactor.isNamedByUser(key, this.path, this.groups.length)
    );
  }

  private verdictAt(place: Place): Ruling {
    const { redactor } = this.rules;
    if (!redactor) return "never";
    if (this.isInHiddenGroup) return "always";
    return redactor.verdictAt(`${place}`, redactor.hasPaths ? this.path : NO_PATH, this.groups.length);
  }

  /** The value converted, or `Hidden`. One that is hidden whatever it holds is not even converted. */
  private judge(value: unknown, given: unknown, verdict: Ruling, converted?: unknown): unknown {
    if (value === undefined) return value;
    if (verdict === "always") return new Hidden(given);
    const plain = converted ?? this.convert(value);
    return verdict !== "keep" && plain !== undefined && hides(verdict, toJudge(plain))
      ? hiddenAs(plain, given)
      : plain;
  }

  /** Copies what `judge` gave. */
  private judged(value: unknown, place: Place, verdict: Ruling, plain: unknown): unknown {
    const isKept = verdict === "keep" && typeof plain === "string";
    return isKept ? this.text(plain, place, "kept") : this.converted(value, plain, place);
  }

  /** `replaceAttr` gets the caller's own value, or the censor if that is hidden. What it returns is judged anew. */
  private replaced(member: Member, verdict: Ruling, replaceAttr: ReplaceAttr): [string, unknown] {
    const { key, masked } = member;
    try {
      let { value, given } = member;
      const isRun = verdict !== "always" && isLazy(value);
      if (isRun) value = defuse((value as Lazy)[logValue]());
      let plain = verdict === "never" ? undefined : this.judge(value, given, verdict);
      const shown =
        plain instanceof Hidden
          ? this.censorOf(plain, key)
          : shownAs(isRun ? value : given, this.rules, this.pathTo(key));
      const answer = ask(replaceAttr, member, shown, this.path, () => this.snapshot());
      if (answer.hasLazy) this.dependencies++;
      const isRenamed = answer.key !== masked;
      const [name, place] = isRenamed ? [this.maskedText(answer.key), answer.key] : [masked, key];
      if (answer.value === undefined) this.droppedCount++;
      const isSame = Object.is(answer.value, shown);
      if (isSame && plain instanceof Hidden) return [name, this.censored(shown, place)];
      const ruling = isRenamed ? this.verdictAt(place) : plain instanceof Hidden ? "never" : verdict;
      if (!isSame) [value, given, plain] = [answer.copy, answer.value, undefined];
      return [name, this.judged(value, place, ruling, this.judge(value, given, ruling, plain))];
    } catch (thrown) {
      return [masked, this.value(failure(thrown))];
    }
  }

  private maskedText(key: string): string {
    const { rules } = this;
    // A word is more likely the name of a field than a repeat.
    const repeated = /^[a-z_]*$|^\d{1,5}$/i.test(key) ? undefined : this.repeated;
    if (rules.kindOf(key) !== KeyKind.Concerned && !repeated) return key;
    return withWholePairs(rules.text.mask(key, "plain", rules.needsPath ? this.path : NO_PATH, repeated));
  }

  /** Secrets that were keys all come out alike, so those of one object are numbered. */
  private maskedKey(key: string, copy: Attrs): string {
    const masked = this.maskedText(key);
    if (masked === key) return key;
    // Bound attrs, the context and the call's attrs end up in one object.
    const owner = this.holder.outer ? copy : this.groups.length;
    if (owner !== copy) this.dependencies++;
    this.maskedKeys ??= new Map();
    const counts = this.maskedKeys.get(owner) ?? new Map<string, number>();
    const count = (counts.get(masked) ?? 0) + 1;
    this.maskedKeys.set(owner, counts.set(masked, count));
    return count > 1 ? `${masked}#${count}` : masked;
  }
}

/** One value as plain data. */
export function resolveValue(value: unknown, rules: ValueRules): unknown {
  const resolver = new Resolver(rules);
  return isAttrs(value) ? resolver.attrs(value) : resolver.value(value);
}
