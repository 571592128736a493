import { heldAt } from "../privacy/libraries.js";
import type { Redactor } from "../privacy/redact.js";
import { verdictByName } from "../privacy/secret-lists.js";
import { hides } from "../privacy/secret-names.js";
import { eachMatch, type Span } from "../privacy/secret-shapes.js";
import { isObject } from "../support/checks.js";
import { escapeRegExp } from "../support/escape.js";
import { type Attrs, ownValue } from "./attrs.js";
import { isSnapshot } from "./snapshot.js";
import type { ErrorFields } from "./stand-ins.js";
import type { Amendment } from "./text-rules.js";
import { wrapperOf } from "./wrappers.js";

// The search costs the length of a text times the number of values, so the values are bounded.
const MAX_VALUES = 200;
const MAX_LENGTH = 500;
/** A shorter value, such as "a" or 1, counts only between quotes. */
const MIN_BARE_LENGTH = 4;
/** A message repeats an error's text where the two have this many characters in common beside a value. */
const SHARED_LENGTH = 8;

/** Whether `message` at this span reads as `text` does around the same value. */
function repeats(message: string, [start, end]: Span, text: string): boolean {
  const length = Math.min(end - start + SHARED_LENGTH, text.length);
  for (let from = Math.max(end - length, 0); from <= start && from + length <= message.length; from++)
    if (text.includes(message.slice(from, from + length))) return true;
  return false;
}

/** The values of a failed query or validation, which the error may repeat anywhere: in its message, fields and causes. */
export class RepeatedValues implements Amendment {
  private readonly values = new Set<string>();
  private readonly statements: string[] = [];
  /** What the errors say, and a record's message may quote. */
  private readonly texts: string[] = [];
  private pattern: RegExp | undefined = undefined;

  private constructor(
    private readonly redactor: Redactor,
    /** Those of the errors around this one. */
    private readonly outer: RepeatedValues | undefined,
  ) {}

  /** Looks through an error's fields, and all that a snapshot has copied inside them. Gives `outer` if that has them all. */
  static in(
    fields: Attrs,
    redactor: Redactor,
    outer: RepeatedValues | undefined,
  ): RepeatedValues | undefined {
    const found = new RepeatedValues(redactor, outer);
    found.gather(fields);
    return found.values.size > 0 ? found : outer;
  }

  private gather(holder: Attrs, isError = true): void {
    for (const key of Object.keys(holder)) {
      const value = holder[key];
      if (this.holdsValues(holder, key)) {
        this.addScalars(value, 3);
        // Only a statement that has its values bound, since one that has them inlined repeats them.
        const sql = holder.sql ?? holder.query;
        if (typeof sql === "string" && /[$?:@]/.test(sql) && !sql.includes("'")) this.statements.push(sql);
      } else if (typeof value === "string") {
        if (isError && key !== "stack" && (key === "message" || value.includes(" "))) this.texts.push(value);
      } else if (wrapperOf(value) === "error") this.gather((value as ErrorFields).fields);
      else if (isObject(value) && isSnapshot(value)) this.gather(value, false);
    }
  }

  private holdsValues(holder: Attrs, key: string): boolean {
    const { redactor } = this;
    const isHidden =
      key === "value"
        ? hides(
            verdictByName((field) => holder[field], redactor),
            holder.value,
          )
        : heldAt(holder, key, true) === "values";
    return isHidden && !redactor.kept.mayHave(key);
  }

  private has(value: string): boolean {
    return this.values.has(value) || !!this.outer?.has(value);
  }

  private addScalars(value: unknown, depth: number): void {
    if (typeof value === "string" || typeof value === "number" || typeof value === "bigint") {
      const text = `${value}`.slice(0, MAX_LENGTH);
      if (text && this.values.size < MAX_VALUES && !this.has(text)) this.values.add(text);
    } else if (isObject(value) && depth > 0 && isSnapshot(value)) {
      for (const key of Object.keys(value).slice(0, MAX_VALUES))
        this.addScalars(ownValue(value, key), depth - 1);
    }
  }

  /** The SQL stays, even where a value is also the name of a table. */
  private find(text: string, spans: Span[]): Span[] {
    this.pattern ??= patternOf([...this.values]);
    const sql = this.statements.slice(0, MAX_VALUES).find((statement) => text.includes(statement)) ?? "";
    const start = sql ? text.indexOf(sql) : 0;
    eachMatch(this.pattern, text, ({ 0: value, index }) => {
      if (index < start || index + value.length > start + sql.length)
        spans.push([index, index + value.length]);
    });
    return spans;
  }

  amend(text: string, spans: Span[]): Span[] {
    return this.find(text, this.outer ? this.outer.amend(text, spans) : spans);
  }

  /** The values in a record's message, where it repeats the error's text. Past a bound, all are taken to. */
  quotedIn(message: string): Span[] {
    const texts = this.texts.slice(0, MAX_VALUES);
    return this.find(message, []).filter(
      (span, count) =>
        count >= MAX_VALUES ||
        texts.some((text) => text.length >= span[1] - span[0] && repeats(message, span, text)),
    );
  }
}

function patternOf(values: string[]): RegExp {
  const sources = values
    .sort((a, b) => b.length - a.length)
    .map((value) => {
      const source = escapeRegExp(value);
      if (value.length < MIN_BARE_LENGTH) return `(?<=['"\`(])${source}(?=['"\`)])`;
      return value.length < MAX_LENGTH ? `(?<!\\w)${source}(?!\\w)` : `${source}\\S*`;
    });
  return new RegExp(sources.join("|"), "g");
}
