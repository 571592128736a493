import { heldAt } from "../privacy/libraries.js";
import type { Redactor } from "../privacy/redact.js";
import { followsSecretName, verdictByName } from "../privacy/secret-lists.js";
import { hides } from "../privacy/secret-names.js";
import { isObject } from "../support/checks.js";
import type { Attrs } from "./attrs.js";
import { withoutCredential } from "./commands.js";
import { type Findings, RepeatedValues } from "./repeated.js";
import { KeyKind, type ValueRules } from "./rules.js";
import { isSnapshot, Snapshot } from "./snapshot.js";
import { type ErrorFields, isSensitiveKind, type Sensitive } from "./stand-ins.js";
import { isLazy, wrapperOf } from "./wrappers.js";

const MAX_VALUES = 1000;
const MAX_TEXTS = 200;
/** What a conversion leaves in a value's place, such as `[Circular]`. */
const MARKER = /^\[[A-Z][\w$ ]*\]$/;

const isCopied = (value: unknown): value is Attrs => isObject(value) && isSnapshot(value);

const textOrSelf = (value: unknown): unknown =>
  isSensitiveKind(wrapperOf(value)) ? (value as Sensitive).text : value;

/** Looks through an error that has been read whole, for all that the rules will hide in it. */
class ErrorSearch implements Findings {
  readonly values = new Set<string>();
  readonly statements: string[] = [];
  readonly texts: string[] = [];
  /** Characters that may still be searched. Those further on will not fit in the record. */
  private room: number;

  constructor(
    private readonly rules: ValueRules,
    private readonly redactor: Redactor,
    private readonly path: string[],
    private readonly groupCount: number,
    private readonly outer: RepeatedValues | undefined,
  ) {
    this.room = rules.limits.size * 2;
  }

  members(holder: Attrs, isError: boolean): void {
    const { redactor } = this;
    for (const key of Object.keys(holder)) {
      const value = holder[key];
      let verdict: ReturnType<Redactor["verdictAt"]> = "never";
      if (this.rules.kindOf(key) !== KeyKind.Plain) {
        verdict = redactor.verdictAt(key, this.path, this.groupCount);
        const held =
          verdict === "never" &&
          redactor.isThorough &&
          !redactor.kept.mayHave(key) &&
          heldAt(holder, key, true);
        if (held === "named") verdict = verdictByName((field) => holder[field], redactor);
        else if (held === "values") verdict = this.noteStatement(holder);
        else if (held === "command") withoutCredential(value, (credential) => this.add(credential));
        if (held === "request") continue;
      }
      if (verdict !== "keep" && wrapperOf(value) !== "error" && hides(verdict, textOrSelf(value)))
        this.add(value);
      else if (key !== "stack" && (verdict !== "keep" || typeof value !== "string")) this.inside(value, key);
      if (isError && key === "message" && typeof value === "string") this.inJson(value);
      const isSaid = isError && key !== "stack" && typeof value === "string";
      if (
        isSaid &&
        (key === "message" || (value.includes(" ") && !this.values.has(value))) &&
        this.texts.length < MAX_TEXTS
      )
        this.texts.push(value.slice(0, this.rules.limits.size));
    }
  }

  /** zod lists its issues in its message alone. */
  private inJson(message: string): void {
    if (!/^\[\s*\{/.test(message) || message.length > this.room) return;
    try {
      const options = { limits: this.rules.limits, guardsInternals: true, keepsGiven: false };
      this.inside(new Snapshot(options).value(JSON.parse(message)), "message");
    } catch {
      // It only looked like JSON.
    }
  }

  /** Only a statement that has its values bound, since one that has them inlined repeats them. */
  private noteStatement({ sql, query }: Attrs): "likely" {
    const text = sql ?? query;
    if (
      typeof text === "string" &&
      /[$?:@]/.test(text) &&
      !text.includes("'") &&
      this.statements.length < MAX_TEXTS
    )
      this.statements.push(text);
    return "likely";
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
      if (isHidden && wrapperOf(item) !== "error") this.add(item);
      else if (verdict !== "keep" || typeof item !== "string") this.inside(item, before.length);
      before.push(item);
    }
  }

  inside(given: unknown, place: string | number): void {
    const value = textOrSelf(given);
    if (typeof value !== "string" && (!isObject(value) || isLazy(value))) return;
    this.path.push(`${place}`);
    if (typeof value === "string") this.inText(value.slice(0, Math.max(this.room, 0)));
    else if (wrapperOf(value) === "error") this.members((value as unknown as ErrorFields).fields, true);
    else if (isCopied(value) && Array.isArray(value)) this.items(value, typeof place === "number");
    else if (isCopied(value)) this.members(value, false);
    this.path.pop();
  }

  private inText(text: string): void {
    this.room -= text.length;
    for (const [start, end] of this.rules.text.find(text, "error text", this.path))
      this.add(text.slice(start, end));
  }

  /** Adds a hidden value, or the scalars in it. */
  private add(given: unknown): void {
    const value = textOrSelf(given);
    if (this.values.size >= MAX_VALUES) return;
    if (isCopied(value)) for (const key of Object.keys(value)) this.add(value[key]);
    if (typeof value !== "string" && typeof value !== "number" && !isPrintable(value)) return;
    const text = `${value}`;
    if (text.trim() && !MARKER.test(text) && !this.outer?.has(text)) this.values.add(text);
  }
}

/** Printing a huge bigint takes more than linear time. */
const isPrintable = (value: unknown) => typeof value === "bigint" && BigInt.asIntN(512, value) === value;

/** Where an error, or a validator's list of issues, stands in its record. */
export interface Spot {
  /** Leads to its holder. Empty unless a rule needs it. */
  readonly path: string[];
  readonly groupCount: number;
  readonly place: string | number;
  /** The hidden values of the errors around it. */
  readonly outer: RepeatedValues | undefined;
}

/** The values that are hidden in `whole`, if there are any that `outer` lacks. */
export function hiddenValuesIn(whole: unknown, rules: ValueRules, spot: Spot): RepeatedValues | undefined {
  if (!rules.redactor) return undefined;
  const search = new ErrorSearch(rules, rules.redactor, spot.path, spot.groupCount, spot.outer);
  search.inside(whole, spot.place);
  const { values, statements, texts } = search;
  return values.size > 0 ? new RepeatedValues({ values, statements, texts }, spot.outer) : undefined;
}
