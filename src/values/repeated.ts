import { eachMatch, type Span } from "../privacy/secret-shapes.js";
import { type Extent, FULL_LENGTH, ValueSet } from "../privacy/value-set.js";
import type { Amendment } from "./text-rules.js";

const MAX_VALUES = 20_000;
const MAX_STATEMENTS = 200;
/** A shorter value, such as "a" or 1, counts only between quotes, or as a whole string. */
export const MIN_BARE_LENGTH = 4;
const SHORT_AND_QUOTED = /['"`(](?=([^'"`)]{1,3})['"`)])/g;
/** From this length a value counts even as a part of a longer word. */
const UNMISTAKABLE_LENGTH = 16;
/** A message repeats an error's text where the two have this many characters in common beside a value. */
const SHARED_LENGTH = 8;
/** Of the values in one message, so many are held against the error's text. The rest are hidden. */
const MAX_QUOTES = 50;

const splitsWord = (text: string, at: number) => at > 0 && /^\w\w/.test(text.slice(at - 1, at + 1));

const extent: Extent<undefined> = (text, start, end) =>
  end - start >= UNMISTAKABLE_LENGTH || !(splitsWord(text, start) || splitsWord(text, end))
    ? [start, end]
    : undefined;

/** Whether `message` at this span reads as `text` does around the same value. */
function repeats(message: string, [start, end]: Span, text: string): boolean {
  const length = Math.min(end - start + SHARED_LENGTH, text.length);
  for (let from = Math.max(end - length, 0); from <= start && from + length <= message.length; from++)
    if (text.includes(message.slice(from, from + length))) return true;
  return false;
}

/** The values that are hidden in a record's errors, which those may repeat anywhere: in messages, fields and causes. */
export class RepeatedValues implements Amendment {
  /** What the errors say, and the record's message may quote. */
  readonly texts = new Set<string>();
  private readonly values = new Set<string>();
  private readonly statements = new Set<string>();
  /** Apart, since a short value would slow the search for all others. */
  private readonly long = new ValueSet(FULL_LENGTH, extent);
  private readonly short = new ValueSet(MIN_BARE_LENGTH, extent);

  add(value: string): void {
    if (this.values.has(value) || this.values.size >= MAX_VALUES) return;
    this.values.add(value);
    if (value.length < MIN_BARE_LENGTH) return;
    const set = value.length < FULL_LENGTH ? this.short : this.long;
    set.add(value, undefined);
    // SQL writes a quote inside a string as two.
    if (value.includes("'")) set.add(value.replaceAll("'", "''"), undefined);
  }

  /** This SQL stays, even where a value is also the name of a table. */
  spare(statement: string): void {
    if (this.statements.size < MAX_STATEMENTS) this.statements.add(statement);
  }

  has(value: string): boolean {
    return this.values.has(value);
  }

  private find(text: string): Span[] {
    const spans: Span[] = this.has(text) ? [[0, text.length]] : [];
    this.long.find(text, spans);
    this.short.find(text, spans);
    eachMatch(SHORT_AND_QUOTED, text, ({ 1: value = "", index }) => {
      if (this.has(value)) spans.push([index + 1, index + 1 + value.length]);
    });
    const sql = spans.length > 0 && [...this.statements].find((statement) => text.includes(statement));
    if (!sql) return spans;
    const from = text.indexOf(sql);
    return spans.filter(([start, end]) => start < from || end > from + sql.length);
  }

  amend(text: string, spans: Span[]): Span[] {
    return spans.concat(this.find(text));
  }

  /** The values in a record's message, where it repeats an error's text. */
  quotedIn(message: string): Span[] {
    const texts = [...this.texts];
    return this.find(message).filter(
      (span, count) => count >= MAX_QUOTES || texts.some((text) => repeats(message, span, text)),
    );
  }
}
