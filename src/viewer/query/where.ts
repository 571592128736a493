import { isObject } from "../../support/checks.js";
import { messageOf } from "../../support/thrown.js";
import { isContainer } from "../../values/stand-ins.js";
import { barePrefix } from "../output/convert.js";
import { someAt, valueAt } from "../records/field-paths.js";
import { type ReadLevel, readLevel } from "../records/levels.js";
import type { ReadRecord } from "../records/record.js";
import { formatInstant, parseTime } from "../records/time.js";
import { refuse } from "../usage.js";

type Test = (value: unknown) => boolean;

const CONDITION = /^(.*?)(!=|!~|>=|<=|=|>|<|~)(.*)$/s;
const NUMERIC = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const ORDERS: Record<string, (difference: number) => boolean> = {
  ">": (difference) => difference > 0,
  ">=": (difference) => difference >= 0,
  "<": (difference) => difference < 0,
  "<=": (difference) => difference <= 0,
};

export const textOf = (value: unknown): string => (isContainer(value) ? toJson(value) : String(value));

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

/** One `--where`. */
export class Condition {
  readonly key: string;
  /** Whether any record has had the field, and how many had a value that could not be compared. */
  hasMetKey = false;
  incomparable = 0;
  /** Whether its verdict could depend on digits that `JSON.parse` rounds or drops. */
  readonly needsDigits: boolean;
  private readonly isNegated: boolean;
  private readonly test: (record: ReadRecord) => boolean;
  private wasIncomparable = false;

  constructor(readonly given: string) {
    const [, key = given, operator = "", rest = ""] = CONDITION.exec(given) ?? [];
    this.key = key.trim();
    const wanted = key.endsWith(" ") || operator !== "=" ? rest.trim() : rest;
    const isMistyped =
      /^[<>~]/.test(rest) && operator !== "~" && operator !== "!~" && !/^<\w|^~\//.test(rest);
    if (!this.key || isMistyped || (!operator && /[\s!]/.test(this.key)))
      refuse("where", "KEY=VALUE, one of != > >= < <= ~ in place of =, or a bare KEY", given);
    this.isNegated = operator[0] === "!";
    this.needsDigits = /\d{15}/.test(wanted) || (operator.endsWith("~") && /\d/.test(wanted));
    const passes = this.testFor(operator, wanted);
    const noting = (value: unknown) => {
      this.hasMetKey = true;
      return passes(value);
    };
    this.test =
      (this.key === "level" && this.levelTest(operator, wanted)) ||
      ((record) => someValueOf(record, this.key, noting));
  }

  private testFor(operator: string, wanted: string): Test {
    if (!operator) return () => true;
    if (operator.endsWith("~")) {
      const pattern = toPattern(wanted, this.given);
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
    const moment = isNumber ? undefined : parseTime(wanted)?.ms;
    if (!isNumber && moment === undefined && !(this.key === "level" && readLevel(wanted)?.isPlaced))
      refuse("where", `a number or a time after ${operator}`, this.given);
    return (value) => {
      const found =
        moment === undefined ? difference(value, wanted) : (parseTime(value)?.ms ?? Number.NaN) - moment;
      if (found === undefined || Number.isNaN(found)) this.wasIncomparable = true;
      return found !== undefined && holds(found);
    };
  }

  /** A level is compared as a level, however the log spells it. A number is first tried on the log's own. */
  private levelTest(operator: string, wanted: string): ((record: ReadRecord) => boolean) | undefined {
    const level = operator && !operator.endsWith("~") ? readLevel(wanted) : undefined;
    if (!level) return undefined;
    const holds = ORDERS[operator] ?? ((found: number) => found === 0);
    const isNumber = NUMERIC.test(wanted);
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
    if (!holds && this.wasIncomparable) this.incomparable++;
    return holds !== this.isNegated;
  }
}

function toPattern(source: string, given: string): RegExp {
  try {
    return source.startsWith("(?i)") ? new RegExp(source.slice(4), "i") : new RegExp(source);
  } catch (error) {
    return refuse("where", `a regular expression after ~ (${messageOf(error).replace(/.*: /, "")})`, given);
  }
}

/** `JSON.stringify`, but for numbers that a log gave as digits. */
function toJson(value: unknown): string {
  if (!isContainer(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
  if (Array.isArray(value))
    return value.some(isObject) ? `[${value.map(toJson).join()}]` : JSON.stringify(value);
  const members = Object.keys(value).map((key) => `${JSON.stringify(key)}:${toJson(value[key])}`);
  return `{${members.join()}}`;
}
