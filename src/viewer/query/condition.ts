import { toJson } from "../../../handlers/text/fields.js";
import { detached } from "../../support/memo.js";
import { messageOf } from "../../support/thrown.js";
import { isContainer } from "../../values/stand-ins.js";
import { barePrefix } from "../output/convert.js";
import { someAt, valueAt } from "../records/field-paths.js";
import { type ReadLevel, readLevel } from "../records/levels.js";
import { parseJson } from "../records/parse-json.js";
import type { ReadRecord } from "../records/record.js";
import { formatInstant, parseTime } from "../records/time.js";
import { parseDuration, unitOfKey } from "./durations.js";

type Test = (value: unknown) => boolean;

const NUMERIC = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const ORDERS: Record<string, (difference: number) => boolean> = {
  ">": (difference) => difference > 0,
  ">=": (difference) => difference >= 0,
  "<": (difference) => difference < 0,
  "<=": (difference) => difference <= 0,
};

export const textOf = (value: unknown): string => (isContainer(value) ? toJson(value) : String(value));

export const numberOf = (value: unknown): number | undefined => difference(value, "0");

function difference(value: unknown, wanted: string): number | undefined {
  if (typeof value === "number") return value - Number(wanted);
  const text = isContainer(value) ? "" : String(value);
  if (!NUMERIC.test(text)) return undefined;
  // Long ids differ in digits that a double does not hold.
  if (/^-?\d{1,40}$/.test(text) && /^-?\d+$/.test(wanted)) return Number(BigInt(text) - BigInt(wanted));
  return Number(text) - Number(wanted);
}

/** Calls `passes` for each value of a field, which answers to its name in the file and to slogline's. */
export function someValueOf(record: ReadRecord, key: string, passes: Test): boolean {
  const { level, time, msg, logger, source, prefix } = record;
  if (someAt(record.fields, key, passes)) return true;
  if (record.wrapper) {
    for (let at: ReadRecord | undefined = record.wrapper; at; at = at.wrapper)
      if (someAt(at.fields, key, passes)) return true;
  }
  if (key === "msg" || key === "logger") return someAt(key === "msg" ? msg : logger, undefined, passes);
  if (key === "level") return !!level && passes(level.label);
  if (key === "time") return !!time && passes(formatInstant(time));
  if (/^(source|prefix)\b/.test(key)) return someAt({ source, prefix: barePrefix(prefix) }, key, passes);
  if (key.startsWith("fields."))
    return someAt(record.attrs, key.slice(7), passes) || someAt(record.attrs, key, passes);
  return key.startsWith("err") && someAt(record.attrs, key, passes);
}

/** The distinct values of a field, as text. */
export function valuesOf(record: ReadRecord, key: string): string[] {
  const own = key === "msg" ? record.msg : key === "level" ? record.level?.label : undefined;
  if (own !== undefined) return [own];
  const values = new Set<string>();
  someValueOf(record, key, (value) => !Array.isArray(value) && !values.add(textOf(value)));
  return [...values];
}

export interface Comparison {
  readonly key: string;
  /** Empty for "has the field". */
  readonly operator: string;
  readonly wanted: string;
}

/** Keys that may go by another name in the log, or in none. */
const NOT_LITERAL = /^(?:level|time|msg|logger|source|prefix|fields)(?:\.|$)|^err|(?:^|\.)\d*$|[^\w.@-]/;
/** What follows a key in JSON, if that is a value with no escapes. */
const SCALAR = /": ?(?:"([^"\\]*)"|(-?\d[\d.]{0,14}|true|false|null)(?=[,}]))/y;

/** Whether a key starts here, ahead of any nested object. */
const isTopKeyAt = (json: string, at: number) =>
  (at === 2 || json.startsWith(',"', at - 2)) && json.lastIndexOf("{", at) === 0;

/** One comparison of `--where` or `--query`. */
export class Condition {
  readonly key: string;
  readonly given: string;
  /** Whether any record has had the field. */
  hasMetKey = false;
  /** Whether the last record failed with a value that could not be compared. */
  wasIncomparable = false;
  /** For `>` and its like: how far a value is above the wanted one. */
  measure: ((value: unknown) => number | undefined) | undefined;
  /** Until a value has passed such a test, the one that has missed it by least. */
  closest: unknown;
  private leastMiss = Infinity;
  /** Whether any value has passed, before a `!` is applied. */
  hasMatched = false;
  /** Whether its verdict could depend on digits that `JSON.parse` rounds or drops. */
  readonly needsDigits: boolean;
  private readonly isNegated: boolean;
  /** `x!=null` asks for a value, unlike any other `!=`. */
  private readonly needsField: boolean;
  private readonly passes: Test;
  private readonly test: (record: ReadRecord) => boolean;
  /** The end of the key, if a record that has the field must hold that text. */
  private readonly name: string | undefined;
  /** Text that a record must hold to pass, where its key is not literal. */
  private readonly text: string | undefined;
  private holdsForLevel: ((level: ReadLevel) => boolean) | undefined;

  constructor(
    readonly comparison: Comparison,
    private readonly ignoresCase: boolean,
    private readonly refuse: (accepts: string) => never,
  ) {
    const { key, operator, wanted } = comparison;
    this.key = key;
    this.given = key + operator + wanted;
    this.isNegated = operator[0] === "!";
    this.needsField = operator === "!=" && wanted === "null";
    this.needsDigits = /\d{15}/.test(wanted) || (operator.endsWith("~") && /\d/.test(wanted));
    this.name = NOT_LITERAL.test(key) ? undefined : key.slice(key.lastIndexOf(".") + 1);
    const isLiteral =
      /^(?:msg$|logger$|err)/.test(key) && /^[=~]$/.test(operator) && /^[a-z][\w ]*$/i.test(wanted);
    this.text = isLiteral && (operator === "=" || !ignoresCase) ? wanted : undefined;
    this.passes = this.testFor(operator, wanted);
    const noting = (value: unknown) => {
      this.hasMetKey = true;
      this.keepIfCloser(value, this.missOf(value));
      return this.passes(value);
    };
    this.test =
      (key === "level" && this.levelTest(operator, wanted)) || ((record) => someValueOf(record, key, noting));
  }

  /** By how much a value misses `>` or its like. One that passes is closer than any. */
  private missOf(value: unknown): number {
    const found = this.hasMatched ? undefined : this.measure?.(value);
    if (found === undefined) return Infinity;
    return ORDERS[this.comparison.operator]?.(found) ? -1 : Math.abs(found);
  }

  private keepIfCloser(value: unknown, miss: number): void {
    if (!(miss < this.leastMiss)) return;
    this.leastMiss = miss;
    this.closest = typeof value === "string" ? detached(value) : value;
  }

  /** Whether it has yet to meet its field, or is looking for the closest value. */
  get wantsNews(): boolean {
    return !this.hasMetKey || (!!this.measure && !this.hasMatched);
  }

  /** False only if the text of a JSON record shows that it has neither. */
  mayHoldNews(json: string): boolean {
    return this.someValueIn(json, (value, at) => {
      if (!this.hasMetKey) return true;
      const miss = this.missOf(value);
      // A counter comes closer in every line. Where it is surely the record's own field, that needs no parse.
      if (miss >= 0 && miss < this.leastMiss && this.key === this.name && isTopKeyAt(json, at))
        this.keepIfCloser(value, miss);
      return miss < this.leastMiss;
    });
  }

  mayHold(json: string, level: ReadLevel | undefined): boolean {
    if (this.isNegated) return true;
    if (level && this.holdsForLevel) return this.holdsForLevel(level);
    if (this.name === undefined) return this.text === undefined || json.includes(this.text);
    return this.someValueIn(json, (value) => {
      this.wasIncomparable = false;
      return this.passes(value) || this.wasIncomparable;
    });
  }

  /** Tries each value that follows the key's name, at any depth. True in any doubt. */
  private someValueIn(json: string, passes: (value: unknown, at: number) => boolean): boolean {
    const { name } = this;
    if (name === undefined) return true;
    for (let at = json.indexOf(name); at >= 0; at = json.indexOf(name, at + 1)) {
      const end = at + name.length;
      if (/\w/.test(json[end] as string)) continue;
      SCALAR.lastIndex = end;
      const [, text, other] = SCALAR.exec(json) ?? [];
      const value = text ?? (other && parseJson(other));
      if (value === undefined || passes(value, at)) return true;
    }
    return false;
  }

  private testFor(operator: string, wanted: string): Test {
    if (!operator) return () => true;
    if (operator.endsWith("~")) {
      const pattern = this.toPattern(wanted);
      return (value) => pattern.test(textOf(value));
    }
    const holds = ORDERS[operator];
    const isNumber = NUMERIC.test(wanted);
    if (!holds) {
      // `a==b` is how many would write it.
      const meant = wanted.replace(/^=/, "");
      return (value) =>
        typeof value === "string"
          ? value === wanted || value === meant
          : (isNumber && difference(value, wanted) === 0) || (!isContainer(value) && `${value}` === meant);
    }
    const measure = this.measureAgainst(wanted);
    if (this.key !== "level") this.measure = measure;
    if (!measure && !(this.key === "level" && readLevel(wanted)?.isPlaced))
      this.refuse(`a number, a duration or a time after ${operator}`);
    return (value) => {
      const found = measure?.(value);
      if (found === undefined || Number.isNaN(found)) this.wasIncomparable = true;
      return found !== undefined && holds(found);
    };
  }

  /** Gives a function for how far a value is above `wanted`. */
  private measureAgainst(wanted: string): ((value: unknown) => number | undefined) | undefined {
    if (NUMERIC.test(wanted)) return (value) => difference(value, wanted);
    const [duration, unit = Number.NaN] = [parseDuration(wanted), unitOfKey(this.key)];
    if (duration !== undefined)
      return (value) =>
        typeof value === "number"
          ? value * unit - duration
          : (parseDuration(textOf(value)) ?? (numberOf(value) ?? Number.NaN) * unit) - duration;
    const moment = parseTime(wanted)?.ms;
    return moment === undefined ? undefined : (value) => (parseTime(value)?.ms ?? Number.NaN) - moment;
  }

  private toPattern(source: string): RegExp {
    try {
      return new RegExp(
        source.replace(/^\(\?i\)/, ""),
        this.ignoresCase || source.startsWith("(?i)") ? "i" : "",
      );
    } catch (error) {
      return this.refuse(`a regular expression after ~ (${messageOf(error).replace(/.*: /, "")})`);
    }
  }

  /** A level is compared as a level, however the log spells it. A number is first tried on the log's own. */
  private levelTest(operator: string, wanted: string): ((record: ReadRecord) => boolean) | undefined {
    const level = operator && !operator.endsWith("~") ? readLevel(wanted) : undefined;
    if (!level) return undefined;
    const holds = ORDERS[operator] ?? ((found: number) => found === 0);
    const isNumber = NUMERIC.test(wanted);
    if (!isNumber && level.isPlaced) this.holdsForLevel = (own) => holds(own.value - level.value);
    return (record) => {
      const { level: own, fields } = record;
      this.hasMetKey ||= !!own;
      const raw = isNumber
        ? difference(valueAt(fields, record.nameOf("level") ?? "level"), wanted)
        : undefined;
      if (raw !== undefined) return holds(raw);
      if (!ORDERS[operator]) return own?.label === level.label || fields.level === wanted;
      this.wasIncomparable = !own?.isPlaced || !level.isPlaced;
      return !this.wasIncomparable && holds((own as ReadLevel).value - level.value);
    };
  }

  holdsFor(record: ReadRecord): boolean {
    this.wasIncomparable = false;
    const holds = this.test(record);
    this.wasIncomparable &&= !holds;
    this.hasMatched ||= holds;
    if (this.needsField) return !holds && someValueOf(record, this.key, () => true);
    return holds !== this.isNegated;
  }
}
