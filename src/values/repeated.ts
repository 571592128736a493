import { heldAt } from "../privacy/libraries.js";
import type { Redactor } from "../privacy/redact.js";
import { verdictByName } from "../privacy/secret-lists.js";
import { hides } from "../privacy/secret-names.js";
import { eachMatch, type Span } from "../privacy/secret-shapes.js";
import { isObject } from "../support/checks.js";
import { escapeRegExp } from "../support/escape.js";
import { type Attrs, ownValue } from "./attrs.js";
import type { ErrorFields } from "./stand-ins.js";
import { wrapperOf } from "./wrappers.js";

// The search costs the length of a text times the number of values, so both the values and the hunt for them are bounded.
const MAX_VALUES = 200;
const MAX_LENGTH = 500;
const MAX_OBJECTS = 64;
/** A shorter value, such as "a" or 1, counts only between quotes. */
const MIN_BARE_LENGTH = 4;
const LINKS = ["cause", "errors", "originalError", "parent", "original", "driverError"];

/** The values of a failed query or validation, which the error may repeat anywhere: in its message, fields and causes. */
export class RepeatedValues {
  private readonly pattern: RegExp;

  constructor(
    values: string[],
    private readonly statements: string[],
    private readonly redactor: Redactor,
  ) {
    const sources = values
      .sort((a, b) => b.length - a.length)
      .map((value) => {
        const source = escapeRegExp(value);
        if (value.length < MIN_BARE_LENGTH) return `(?<=['"\`(])${source}(?=['"\`)])`;
        return value.length < MAX_LENGTH ? `(?<!\\w)${source}(?!\\w)` : `${source}\\S*`;
      });
    this.pattern = new RegExp(sources.join("|"), "g");
  }

  /** The SQL stays, even where a value is also the name of a table. */
  mask(text: string): string {
    const sql = this.statements.find((statement) => text.includes(statement)) ?? "";
    const start = sql ? text.indexOf(sql) : 0;
    const spans: Span[] = [];
    eachMatch(this.pattern, text, ({ 0: value, index }) => {
      if (index < start || index + value.length > start + sql.length)
        spans.push([index, index + value.length]);
    });
    return this.redactor.mask(text, spans);
  }
}

function addScalars(value: unknown, into: Set<string>, depth: number): void {
  if (typeof value === "string" || typeof value === "number" || typeof value === "bigint") {
    if (value !== "") into.add(`${value}`.slice(0, MAX_LENGTH));
  } else if (isObject(value) && depth > 0 && !ArrayBuffer.isView(value)) {
    for (const key of Object.keys(value).slice(0, MAX_VALUES))
      if (into.size < MAX_VALUES) addScalars(ownValue(value, key), into, depth - 1);
  }
}

function addHolder(value: unknown, holders: object[]): void {
  if (isObject(value) && holders.length < MAX_OBJECTS && !holders.includes(value)) holders.push(value);
}

/** Adds the error that `key` leads to, or for `errors` each of them. */
function addLinked(error: Attrs, key: string, holders: object[]): void {
  const next = ownValue(error, key);
  if (key !== "errors" || !isObject(next)) addHolder(next, holders);
  else for (const name of Object.keys(next).slice(0, MAX_OBJECTS)) addHolder(ownValue(next, name), holders);
}

function holdsValues(holder: object, key: string, redactor: Redactor): boolean {
  if (key !== "value") return heldAt(holder, key, true) === "values" && !redactor.kept.mayHave(key);
  return hides(
    verdictByName((field) => ownValue(holder, field), redactor),
    ownValue(holder, key),
  );
}

/** Looks through an error and those that it leads to. It runs no getter. Nothing if there are no such values. */
export function repeatedValuesIn(error: object, redactor: Redactor | undefined): RepeatedValues | undefined {
  if (!redactor?.isThorough) return undefined;
  let values: Set<string> | undefined;
  const statements: string[] = [];
  const holders = [error];
  try {
    for (const found of holders) {
      const holder = wrapperOf(found) === "error" ? (found as ErrorFields).fields : (found as Attrs);
      for (const key of Object.keys(holder)) {
        if (!holdsValues(holder, key, redactor)) continue;
        values ??= new Set();
        addScalars(ownValue(holder, key), values, 3);
        // Only a statement that has its values bound, since one that has them inlined repeats them.
        const sql = ownValue(holder, "sql") ?? ownValue(holder, "query");
        if (typeof sql === "string" && /[$?:@]/.test(sql) && !sql.includes("'")) statements.push(sql);
      }
      for (const key of LINKS) if (Object.hasOwn(holder, key)) addLinked(holder, key, holders);
    }
  } catch {
    // A proxy that will not be read. The resolver will say so.
  }
  return values?.size ? new RepeatedValues([...values], statements, redactor) : undefined;
}
