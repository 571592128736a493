import { escapeControls } from "../../support/escape.js";
import type { ReadLevel } from "../records/levels.js";
import type { ReadRecord } from "../records/record.js";
import { UsageError } from "../usage.js";
import { Condition } from "./condition.js";

// The grammar of `--query`:
//   or    = and { ( "or" | "||" ) and }
//   and   = term { ( "and" | "&&" ) term }
//   term  = ( "not" | "!" ) term | "(" or ")" | KEY [ OPERATOR VALUE | [ "not" ] "in" "(" VALUE { "," VALUE } ")" ]

/** A test of a record. */
export interface Expression {
  holdsFor(record: ReadRecord): boolean;
  /** False only if the text of a JSON record shows that the test cannot hold. `level` is the record's, if that is known. */
  mayHold(json: string, level: ReadLevel | undefined): boolean;
}

/** A part of a query that must hold, whatever the rest says. */
export interface Term {
  readonly given: string;
  readonly expression: Expression;
  readonly conditions: Condition[];
}

const OR = /or(?=[\s(!]|$)|\|\|/iy;
const AND = /and(?=[\s(!]|$)|&&/iy;
const NOT = /not(?=[\s(]|$)|!(?![=~])/iy;
const MAX_NESTING = 50;
const SPACE = /\s*/y;
const KEY = /[^\s()=!<>~,"'&|]+/y;
const OPERATOR = /!=|!~|>=|<=|==?|>|<|~/y;
/** It may not start with an operator, which is a typing error, as in `=>`. */
const VALUE = /(?!["'=<>~])(?:(?!&&|\|\|)[^\s()])+/y;
const ITEM = /[^\s(),"'][^\s(),]*/y;
const KEYWORD = /^(and|or|not|in)$/i;

// Every part is asked, even once the result is known, so that each can tell if no record has its field.
const allOf = (parts: Expression[]): Expression => ({
  holdsFor: (record) => parts.reduce((holds, part) => part.holdsFor(record) && holds, true),
  mayHold: (json, level) => parts.every((part) => part.mayHold(json, level)),
});

const anyOf = (parts: Expression[]): Expression => ({
  holdsFor: (record) => parts.reduce((holds, part) => part.holdsFor(record) || holds, false),
  mayHold: (json, level) => parts.some((part) => part.mayHold(json, level)),
});

const not = (part: Expression): Expression => ({
  holdsFor: (record) => !part.holdsFor(record),
  mayHold: () => true,
});

class Parser {
  private at = 0;
  private readonly found: Condition[] = [];

  constructor(
    private readonly text: string,
    private readonly ignoresCase: boolean,
  ) {}

  private fail(problem: string, at = this.at): never {
    const before = escapeControls(this.text.slice(Math.max(at - 60, 0), at));
    const place = [before + escapeControls(this.text.slice(at, at + 40)), `${" ".repeat(before.length)}^`];
    throw new UsageError(`--query ${problem} at column ${at + 1}`, place);
  }

  private take(pattern: RegExp): string | undefined {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    pattern.lastIndex = this.at = SPACE.lastIndex;
    const token = pattern.exec(this.text)?.[0];
    this.at += token?.length ?? 0;
    return token;
  }

  /** Only a backslash before the closing quote is an escape, so a regular expression needs none doubled. */
  private quoted(): string | undefined {
    const quote = this.take(/["']/y);
    if (!quote) return undefined;
    const start = this.at;
    while (this.at < this.text.length && this.text[this.at] !== quote)
      this.at += this.text[this.at] === "\\" ? 2 : 1;
    if (this.at >= this.text.length) this.fail("has a quote that is not closed", start - 1);
    return this.text.slice(start, this.at++).replaceAll(`\\${quote}`, quote);
  }

  whole(): Term[] {
    let terms = [this.topTerm()];
    while (this.take(AND)) terms.push(this.topTerm());
    if (this.take(OR)) {
      const expression = anyOf([allOf(terms.map((term) => term.expression)), this.or(0)]);
      terms = [{ given: this.text.trim(), expression, conditions: this.found }];
    }
    if (this.take(/$/y) === undefined)
      this.fail(
        this.text[this.at] === ")" ? 'has a ")" too many' : 'needs "and", "or", or quotes around the value',
      );
    return terms;
  }

  private topTerm(): Term {
    const [start, first] = [this.at, this.found.length];
    const expression = this.term(0);
    return { given: this.text.slice(start, this.at).trim(), expression, conditions: this.found.slice(first) };
  }

  private or(depth: number): Expression {
    const parts = [this.and(depth)];
    while (this.take(OR)) parts.push(this.and(depth));
    return anyOf(parts);
  }

  private and(depth: number): Expression {
    const parts = [this.term(depth)];
    while (this.take(AND)) parts.push(this.term(depth));
    return allOf(parts);
  }

  private term(depth: number): Expression {
    if (depth > MAX_NESTING) this.fail(`nests more than ${MAX_NESTING} deep`);
    if (this.take(NOT)) return not(this.term(depth + 1));
    if (!this.take(/\(/y)) return this.comparison();
    const inner = this.or(depth + 1);
    if (!this.take(/\)/y)) this.fail('needs "and", "or" or ")"');
    return inner;
  }

  private comparison(): Expression {
    const quoted = this.quoted();
    const key = quoted ?? this.take(KEY);
    if (!key || (!quoted && KEYWORD.test(key)))
      this.fail("needs a field's name", this.at - (key?.length ?? 0));
    const operator = this.take(OPERATOR);
    if (operator) return this.condition(key, operator === "==" ? "=" : operator, VALUE);
    const list = this.take(/(?:not\s+)?in(?=[\s(]|$)/iy);
    if (!list) return this.condition(key, "", undefined);
    if (!this.take(/\(/y)) this.fail('needs "("');
    const choices = [this.condition(key, "=", ITEM)];
    while (this.take(/,/y)) choices.push(this.condition(key, "=", ITEM));
    if (!this.take(/\)/y)) this.fail('needs "," or ")"');
    return list.length > 2 ? not(anyOf(choices)) : anyOf(choices);
  }

  private condition(key: string, operator: string, bare: RegExp | undefined): Condition {
    this.take(SPACE);
    const start = this.at;
    const wanted = bare ? (this.quoted() ?? this.take(bare) ?? this.fail("needs a value")) : "";
    const refuse = (accepts: string) => this.fail(`needs ${accepts}`, start);
    const condition = new Condition({ key, operator, wanted }, this.ignoresCase, refuse);
    this.found.push(condition);
    return condition;
  }
}

/** A key or a value as a query must spell it. */
export function asQueryWord(text: string): string {
  if (/^[^\s()=!<>~,"'&|]+$/.test(text) && !KEYWORD.test(text)) return text;
  return text.includes("'") ? `"${text.replaceAll('"', '\\"')}"` : `'${text}'`;
}

/** Reads one `--query`, as the terms that a record must all pass. */
export const parseQuery = (text: string, ignoresCase: boolean): Term[] =>
  new Parser(text, ignoresCase).whole();
