import { counted } from "../../../handlers/text/tree.js";
import type { LevelRules } from "../../logger/level-rules.js";
import { INFO } from "../../record/levels.js";
import { leadingLevel } from "../records/heads.js";
import { readLevel } from "../records/levels.js";
import { ALL_ROLES, type ReadRecord } from "../records/record.js";
import type { Role } from "../records/roles.js";
import { timeIn } from "../records/time.js";
import type { Condition } from "./condition.js";
import { allOf, type Expression, parseQuery } from "./expression.js";
import { Grep } from "./grep.js";
import type { Period } from "./period.js";
import { hintFor, parseWhere } from "./where.js";

export interface Criteria {
  readonly level: LevelRules | undefined;
  /** No record below this passes `level`, whichever its logger. */
  readonly levelFloor: number;
  readonly hasOwnLevelKey: boolean;
  /** Rules that match the wanted loggers and no others. */
  readonly loggers: LevelRules | undefined;
  readonly where: readonly string[];
  readonly query: readonly string[];
  readonly grep: readonly string[];
  readonly ignoresCase: boolean;
  readonly period: Period | undefined;
  readonly isStrict: boolean;
}

/** `"unjudged"` is text that is shown only because no filter can tell. */
export type Verdict = "match" | "unjudged" | "no";

const MAX_NAMES = 8;
/** A level among the words that a tool or a program put before a record, or in the half of another record. */
const LOUD_WORD = /\b(?:ERROR|SEVERE|CRITICAL|FATAL|PANIC)\b|(?<="level":"?)\w+/;

/** Decides what is shown, and keeps count of whatever it could not judge, so that nothing is hidden silently. */
export class Filter {
  /** The parts of a record that the verdict can depend on. */
  readonly rolesUsed: Role[];
  private readonly conditions: Condition[];
  private readonly expression: Expression;
  private readonly greps: Grep[];
  private readonly unplaced = new Set<string>();
  private readonly counts = { records: 0, noLevel: 0, noTime: 0, plain: 0, traces: 0 };
  private hasMetLogger = false;

  constructor(private readonly criteria: Criteria) {
    const { where, query, grep, ignoresCase, level, period } = criteria;
    this.conditions = where.map((given) => parseWhere(given, ignoresCase));
    this.expression = allOf([
      ...this.conditions,
      ...query.map((given) => parseQuery(given, ignoresCase, this.conditions)),
    ]);
    this.greps = grep.map((text) => new Grep(text, ignoresCase));
    const isUsed = (role: Role) =>
      (role === "level" && !!level) ||
      (role === "time" && !!period) ||
      this.conditions.some(({ key }) => key === role);
    this.rolesUsed = ALL_ROLES.filter(isUsed);
  }

  get isStrict(): boolean {
    return this.criteria.isStrict;
  }

  /** Whether a record that fails could be told from a parse that loses digits and repeated keys. */
  get canJudgeRoughly(): boolean {
    const { level, loggers, period } = this.criteria;
    return (
      !!(level || loggers || period || this.conditions.length) &&
      !this.conditions.some((each) => each.needsDigits)
    );
  }

  /** False if the text alone shows that a record in this line cannot pass, so that it need not be parsed. */
  mayPass(line: string): boolean {
    for (const grep of this.greps) if (!grep.mayBeIn(line)) return false;
    if (line.charCodeAt(0) !== 0x7b || !this.isRuledOut(line)) return true;
    // Until a field or a logger's name has been met, it is looked for in every record.
    if (this.criteria.loggers && !this.hasMetLogger) return true;
    for (const condition of this.conditions)
      if (!condition.hasMetKey && condition.mayHold(line, undefined)) return true;
    this.counts.records++;
    return false;
  }

  private isRuledOut(json: string): boolean {
    const { levelFloor, hasOwnLevelKey } = this.criteria;
    const level = this.rolesUsed.includes("level") && !hasOwnLevelKey ? leadingLevel(json) : undefined;
    if (level && level.value < levelFloor) return true;
    // An escape may spell a key, and OTLP's fields get other names.
    return (
      this.conditions.length > 0 &&
      !this.expression.mayHold(json, level) &&
      !/^\{\s*"resource|\\u00[2-7]/.test(json)
    );
  }

  /** A stack trace goes with the record before it, where there is one. Other text can be judged only by `--grep`. */
  judgeText(text: string, before: ReadRecord | undefined): Verdict {
    const { period, isStrict } = this.criteria;
    if (!this.greps.every((grep) => grep.isIn(text))) return "no";
    if (isStrict) this.counts.plain += text.split("\n").length;
    const time = before && momentOf(before);
    if (isStrict || (time !== undefined && period?.includes(time) === false)) return "no";
    if (!before || this.holdsAgainFor(before)) return this.greps.length ? "match" : "unjudged";
    this.counts.traces++;
    return "no";
  }

  /** Without counting the record a second time. */
  private holdsAgainFor(record: ReadRecord): boolean {
    const counts = this.conditions.map(({ incomparable }) => incomparable);
    const holds = this.expression.holdsFor(record);
    for (const [at, condition] of this.conditions.entries()) condition.incomparable = counts[at] as number;
    return holds;
  }

  passesGrep(record: ReadRecord, line: string): boolean {
    return this.greps.every((grep) => grep.isInRecord(record, line));
  }

  passes(record: ReadRecord): boolean {
    const { level, loggers, period } = this.criteria;
    const { logger = "" } = record;
    this.counts.records++;
    this.hasMetLogger ||= logger !== "";
    if (!this.expression.holdsFor(record) || (loggers && loggers.thresholdFor(logger, "") === undefined))
      return false;
    if (level && !this.passesLevel(record, level.thresholdFor(logger, "") ?? -Infinity)) return false;
    if (!period) return true;
    const time = momentOf(record);
    if (time === undefined) this.counts.noTime++;
    return time !== undefined && period.includes(time);
  }

  private passesLevel({ level, prefix, wrapsPlainText }: ReadRecord, threshold: number): boolean {
    if ((level?.value ?? INFO) >= threshold && (!level || level.isPlaced)) return true;
    if (prefix !== "" && (readLevel(LOUD_WORD.exec(prefix)?.[0])?.value ?? -Infinity) >= threshold)
      return true;
    if (level?.isPlaced) return false;
    if (level && this.unplaced.size < MAX_NAMES) this.unplaced.add(level.label);
    if (!level && !wrapsPlainText) this.counts.noLevel++;
    return !!level || wrapsPlainText;
  }

  /** What the user should know of the filtering so far. */
  notices(): string[] {
    const { records, noLevel, noTime, plain, traces } = this.counts;
    const { where, loggers, period } = this.criteria;
    const notices = [
      this.unplaced.size &&
        `--level let through the levels that it does not know: ${[...this.unplaced].join(", ")}`,
      noLevel &&
        `--level left out ${counted(noLevel, "record")} with no level, taken for info; name its field with --level-key`,
      noTime &&
        `--since and --until left out ${counted(noTime, "record")} with no time that could be read; name its field with --time-key`,
      period?.notice,
      plain && `--strict left out ${counted(plain, "line")} that held no record`,
      traces && `left out ${counted(traces, "stack trace")} that followed other records`,
      records &&
        loggers &&
        !this.hasMetLogger &&
        "no record has a logger's name; name its field with --logger-key",
      ...this.conditions.flatMap(({ key, given, hasMetKey, incomparable }) => [
        records && !hasMetKey && `no record has the field "${key}"`,
        incomparable &&
          `${given} left out ${counted(incomparable, "record")} whose ${key} could not be compared`,
      ]),
      ...this.conditions.slice(0, where.length).map((each) => !each.hasMatched && hintFor(each)),
      ...this.greps.map((grep) => grep.hint()),
    ];
    return [...new Set(notices.filter((notice) => typeof notice === "string"))];
  }
}

/** A record's time, or else that of its prefix. */
export const momentOf = ({ time, prefix }: ReadRecord): number | undefined =>
  (time ?? (prefix ? timeIn(prefix) : undefined))?.ms;
