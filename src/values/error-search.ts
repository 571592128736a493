import { heldAt } from "../privacy/libraries.js";
import type { Redactor } from "../privacy/redact.js";
import { followsSecretName, verdictByName } from "../privacy/secret-lists.js";
import { hides } from "../privacy/secret-names.js";
import { eachMatch } from "../privacy/secret-shapes.js";
import { isObject } from "../support/checks.js";
import type { Attrs } from "./attrs.js";
import { withoutCredential } from "./commands.js";
import { RepeatedValues } from "./repeated.js";
import { KeyKind, type ValueRules } from "./rules.js";
import { isSnapshot, Snapshot } from "./snapshot.js";
import { type ErrorFields, isSensitiveKind, type Sensitive } from "./stand-ins.js";
import { wrapperOf } from "./wrappers.js";

/** What a conversion leaves in a value's place, such as `[Circular]`. */
const MARKER = /^\[[A-Z][\w$ ]*\]$/;
/** Words, hosts and paths. */
const ORDINARY = /^[A-Z]?[a-z ./_-]*$/;
/** The credentials in a header: after its scheme, or the value of each cookie. */
const IN_HEADER = /(?:^[A-Za-z]{3,9} |(?:^|; ?)[\w.-]{1,64}=)([^\s;]{8,})(?=;|$)/g;

const isCopied = (value: unknown): value is Attrs => isObject(value) && isSnapshot(value);

const textOrSelf = (value: unknown): unknown =>
  isSensitiveKind(wrapperOf(value)) ? (value as Sensitive).text : value;

/** Printing a huge bigint takes more than linear time. */
const isScalar = (value: unknown) =>
  typeof value === "string" ||
  typeof value === "number" ||
  (typeof value === "bigint" && BigInt.asIntN(512, value) === value);

/** Looks through errors that have been read whole, for all that the rules will hide in them. */
export class ErrorSearch {
  /** Nothing until a value has been found. */
  found: RepeatedValues | undefined = undefined;
  /** Errors may share a large value, and one inside another is entered after it has been searched. */
  private searched: Set<object> | undefined = undefined;
  private added: Set<object> | undefined = undefined;
  private texts: string[] = [];
  private path: string[] = [];
  private groupCount = 0;
  /** Characters that may still be searched. Those further on will not fit in the record. */
  private room: number;

  constructor(
    private readonly rules: ValueRules,
    private readonly redactor: Redactor,
  ) {
    this.room = rules.limits.size * 4;
  }

  /** `whole` is an error, or a validator's issues. `path` leads to its holder, if a rule needs that. */
  search(whole: unknown, place: string | number, path: string[], groupCount: number): void {
    this.path = path;
    this.groupCount = groupCount;
    this.inside(whole, place);
    if (this.found) for (const text of this.texts) this.found.texts.add(text);
    this.texts = [];
  }

  private inside(given: unknown, place: string | number): void {
    const value = textOrSelf(given);
    const isError = wrapperOf(value) === "error";
    const holder = isError ? (value as ErrorFields).fields : value;
    if (isCopied(holder)) {
      if (this.searched?.has(holder)) return;
      this.searched ??= new Set();
      this.searched.add(holder);
    } else if (!isError && typeof value !== "string") return;
    this.path.push(`${place}`);
    if (typeof holder === "string") this.inText(holder.slice(0, Math.max(this.room, 0)));
    else if (Array.isArray(holder)) this.items(holder, typeof place === "number");
    else this.members(holder as Attrs, isError);
    this.path.pop();
  }

  private members(holder: Attrs, isError: boolean): void {
    for (const key of Object.keys(holder)) {
      const value = holder[key];
      const isOpen = this.rules.kindOf(key) === KeyKind.Plain || this.judge(holder, key);
      if (isOpen && key !== "stack") this.inside(value, key);
      if (!isError || typeof value !== "string" || key === "stack") continue;
      if (key === "message") this.inJson(value);
      if (key === "message" || (isOpen && value.includes(" ")))
        this.texts.push(value.slice(0, this.rules.limits.size));
    }
  }

  /** Adds a member if it is hidden, and tells whether it is still to be searched. */
  private judge(holder: Attrs, key: string): boolean {
    const { redactor, path, groupCount } = this;
    const value = holder[key];
    let verdict = redactor.verdictAt(key, path, groupCount);
    if (verdict === "keep") return typeof value !== "string";
    const held =
      verdict === "never" && redactor.isThorough && !redactor.kept.mayHave(key) && heldAt(holder, key, true);
    if (held === "request") return false;
    if (held === "command") withoutCredential(value, (credential) => this.add(credential, true));
    if (held === "named") verdict = verdictByName((field) => holder[field], redactor);
    if (wrapperOf(value) === "error" || !hides(held === "values" ? "likely" : verdict, textOrSelf(value)))
      return true;
    const isAllData = held === "values" || redactor.isNamedByUser(key, path, groupCount);
    this.add(value, isAllData);
    if (held === "values") this.spareStatement(holder);
    return !isAllData && isCopied(value);
  }

  /** Only a statement that has its values bound, since one that has them inlined repeats them. */
  private spareStatement({ sql, query }: Attrs): void {
    const text = sql ?? query;
    if (typeof text === "string" && /[$?:@]/.test(text) && !text.includes("'")) this.found?.spare(text);
  }

  private items(items: unknown[], isEntry: boolean): void {
    const { redactor } = this;
    const before: unknown[] = [];
    for (const item of items) {
      const verdict =
        redactor.hidesItems && redactor.verdictAt(`${before.length}`, this.path, this.groupCount);
      const isHidden =
        verdict === "always" ||
        (verdict !== "keep" &&
          redactor.isThorough &&
          followsSecretName(before, textOrSelf(item), items.length, isEntry, redactor));
      if (isHidden && wrapperOf(item) !== "error") this.add(item, verdict === "always");
      else if (verdict !== "keep" || typeof item !== "string") this.inside(item, before.length);
      before.push(item);
    }
  }

  /** zod lists its issues in its message alone. */
  private inJson(message: string): void {
    if (message[0] !== "[" || !/^\[\s*\{/.test(message) || message.length > this.room) return;
    try {
      const options = { limits: this.rules.limits, guardsInternals: true, keepsGiven: false };
      this.inside(new Snapshot(options).value(JSON.parse(message)), "message");
    } catch {
      // It only looked like JSON.
    }
  }

  private inText(text: string): void {
    this.room -= text.length;
    for (const [start, end] of this.rules.text.find(text, "error text", this.path)) {
      const value = text.slice(start, end);
      // In `postgres://postgres:postgres@db`, more masks would give the password away.
      if (!ORDINARY.test(value) || !text.startsWith(`${value}:`, start - value.length - 1))
        this.add(value, false);
    }
  }

  /**
   * Adds a hidden value, or the scalars in it. Unless `isAllData`, it is a credential: one that comes as an object has
   * settings beside it, and one that is the word "password" would hide the name of its own field.
   */
  private add(given: unknown, isAllData: boolean, isInObject = false): void {
    const value = textOrSelf(given);
    if (isCopied(value) && !this.added?.has(value)) {
      this.added ??= new Set();
      this.added.add(value);
      for (const key of Object.keys(value))
        this.add(value[key], isAllData, isInObject || !Array.isArray(value));
    }
    if (!isScalar(value)) return;
    const text = `${value}`;
    if (!text.trim() || MARKER.test(text)) return;
    if (!isAllData && isInObject && (typeof value !== "string" || ORDINARY.test(text))) return;
    if (!isAllData && /^[a-z]{1,12}$/i.test(text) && this.redactor.hidesKey(text)) return;
    this.found ??= new RepeatedValues();
    this.found.add(text);
    if (!isAllData)
      eachMatch(
        IN_HEADER,
        text.slice(0, 8192),
        ({ 1: part = "" }) => ORDINARY.test(part) || this.found?.add(part),
      );
  }
}

/** The message of a fault that is printed and not logged, with all hidden that would be in a record. */
export function maskFault(text: string, fault: unknown, rules: ValueRules): string {
  const { redactor, limits, guardsInternals } = rules;
  const search = redactor && new ErrorSearch(rules.current(), redactor);
  search?.search(new Snapshot({ limits, guardsInternals, keepsGiven: false }).value(fault), "err", [], 0);
  return rules.text.mask(text, "error text", [], search?.found);
}
