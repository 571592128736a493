import type { Span } from "../privacy/secret-shapes.js";
import { type Extent, ValueSet } from "../privacy/value-set.js";
import type { Amendment } from "./text-rules.js";

/** A shorter value, such as "a" or 1, counts only between quotes, or as a whole string. */
export const MIN_BARE_LENGTH = 4;
/** A message repeats an error's text where the two have this many characters in common beside a value. */
const SHARED_LENGTH = 8;
/** Of the values in one message, so many are held against the error's text. The rest are hidden. */
const MAX_QUOTES = 50;

/** What the search of an error has found. */
export interface Findings {
  /** The values that are hidden in it. */
  readonly values: Set<string>;
  /** SQL whose values are bound. */
  readonly statements: string[];
  /** What the errors say, and a record's message may quote. */
  readonly texts: string[];
}

const isWordAt = (text: string, at: number) => /\w/.test(text[at] ?? "");
const splitsWord = (text: string, at: number) => isWordAt(text, at - 1) && isWordAt(text, at);

/** These values may be ordinary words, so a short one does not count as a part of a longer word. */
const extent: Extent<undefined> = (text, start, end) => {
  const isApart =
    end - start >= MIN_BARE_LENGTH
      ? end - start >= 16 || !(splitsWord(text, start) || splitsWord(text, end))
      : end - start === text.length ||
        (/['"`(]/.test(text[start - 1] ?? "") && /['"`)]/.test(text[end] ?? ""));
  return isApart ? [start, end] : undefined;
};

/** Whether `message` at this span reads as `text` does around the same value. */
function repeats(message: string, [start, end]: Span, text: string): boolean {
  const length = Math.min(end - start + SHARED_LENGTH, text.length);
  for (let from = Math.max(end - length, 0); from <= start && from + length <= message.length; from++)
    if (text.includes(message.slice(from, from + length))) return true;
  return false;
}

/** The values that are hidden in an error, which it may repeat anywhere: in its message, its fields and its causes. */
export class RepeatedValues implements Amendment {
  private readonly set: ValueSet;

  constructor(
    private readonly findings: Findings,
    /** Those of the errors around this one. */
    private readonly outer: RepeatedValues | undefined,
  ) {
    const values = [...findings.values];
    this.set = new ValueSet(Math.min(...values.map(({ length }) => length)), extent);
    // SQL writes a quote inside a string as two.
    for (const value of values)
      for (const form of [value, value.replaceAll("'", "''")]) this.set.add(form, undefined);
  }

  has(value: string): boolean {
    return this.findings.values.has(value) || !!this.outer?.has(value);
  }

  /** The SQL stays, even where a value is also the name of a table. */
  private find(text: string): Span[] {
    const spans: Span[] = [];
    this.set.find(text, spans);
    const sql = spans.length > 0 && this.findings.statements.find((statement) => text.includes(statement));
    if (!sql) return spans;
    const from = text.indexOf(sql);
    return spans.filter(([start, end]) => start < from || end > from + sql.length);
  }

  amend(text: string, spans: Span[]): Span[] {
    return (this.outer?.amend(text, spans) ?? spans).concat(this.find(text));
  }

  /** The values in a record's message, where it repeats the error's text. */
  quotedIn(message: string): Span[] {
    const { texts } = this.findings;
    return this.find(message).filter(
      (span, count) => count >= MAX_QUOTES || texts.some((text) => repeats(message, span, text)),
    );
  }
}
