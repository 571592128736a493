import { counted } from "../../../handlers/text/tree.js";
import { Sample } from "../hints/sample.js";
import { ALL_ROLES, momentOf, type OwnKeys, type ReadRecord } from "../records/record.js";
import type { Role } from "../records/roles.js";
import { type Clause, Glance, onlyText } from "./clause.js";
import { parseQuery } from "./expression.js";
import { type GivenRules, LevelClause } from "./level-clause.js";
import { LoggerClause } from "./logger-clause.js";
import type { Period } from "./period.js";
import { QueryClause } from "./query-clause.js";
import { TextClause } from "./text-clause.js";
import { Untimed } from "./untimed.js";
import { parseWhere } from "./where.js";

export interface Criteria {
  readonly keys: OwnKeys;
  readonly level?: GivenRules | undefined;
  readonly loggers?: GivenRules | undefined;
  readonly where?: readonly string[] | undefined;
  readonly query?: readonly string[] | undefined;
  readonly grep?: readonly string[] | undefined;
  readonly exclude?: readonly string[] | undefined;
  readonly ignoresCase?: boolean | undefined;
  readonly period?: Period | undefined;
  readonly isStrict?: boolean | undefined;
}

/** `"unjudged"` is text that is shown only because no filter can tell. */
export type Verdict = "match" | "unjudged" | "no";

/** Decides what is shown, and keeps count of whatever it could not judge, so that nothing is hidden silently. */
export class Filter {
  readonly keys: OwnKeys;
  readonly period: Period | undefined;
  readonly isStrict: boolean;
  /** The cheapest first. */
  readonly clauses: Clause[];
  /** The parts of a record that the verdict can depend on. */
  readonly rolesUsed: Role[];
  readonly sample: Sample;
  hasRecords = false;
  hasMatched = false;
  private readonly texts: TextClause[];
  private readonly queries: QueryClause[];
  private readonly untimed: Untimed;
  private readonly readsLeadingLevel: boolean;
  private readonly judgesRoughly: boolean;
  private readonly leftOut = { plain: 0, traces: 0 };

  constructor(criteria: Criteria) {
    const { keys, level, loggers, period, ignoresCase = false } = criteria;
    const { where = [], query = [], grep = [], exclude = [] } = criteria;
    this.keys = keys;
    this.period = period;
    this.isStrict = !!criteria.isStrict;
    this.sample = new Sample(keys);
    this.untimed = new Untimed(keys.time);
    this.texts = [
      ...grep.map((text) => new TextClause(text, ignoresCase, false)),
      ...exclude.map((text) => new TextClause(text, ignoresCase, true)),
    ];
    this.queries = [
      ...where.map((given) => new QueryClause(parseWhere(given, ignoresCase), true)),
      ...query.flatMap((given) => parseQuery(given, ignoresCase).map((term) => new QueryClause(term, false))),
    ];
    this.clauses = [
      ...this.texts,
      ...this.queries,
      ...(loggers ? [new LoggerClause(loggers)] : []),
      ...(level ? [new LevelClause(level, keys.level !== undefined)] : []),
    ];
    const conditions = this.queries.flatMap((each) => each.conditions);
    const isUsed = (role: Role) =>
      (role === "level" && !!level) ||
      (role === "time" && !!period) ||
      conditions.some(({ key }) => key === role);
    this.rolesUsed = ALL_ROLES.filter(isUsed);
    this.readsLeadingLevel = isUsed("level") && keys.level === undefined;
    this.judgesRoughly =
      !!(level || loggers || period || conditions.length) && !conditions.some((each) => each.needsDigits);
  }

  /** Whether a record that fails could be told from a parse that loses digits and repeated keys. */
  canJudgeRoughly(line: string): boolean {
    return this.judgesRoughly && !(this.texts.length && line.includes("\\"));
  }

  /** False if the text alone shows that a record in this line cannot pass, so that it need not be parsed. */
  mayPass(line: string): boolean {
    const glance = new Glance(line, this.readsLeadingLevel);
    let mayPass = true;
    for (const clause of this.clauses) {
      if (clause.isSettled) mayPass &&= clause.mayHold(glance);
      else if (clause.mayHoldNews(glance)) return true;
      else if (!clause.mayHold(glance)) mayPass = false;
      else if (!clause.hasPassed) return true;
    }
    this.hasRecords ||= !mayPass;
    return mayPass;
  }

  /** `line` is the text that held this record and no other, if there is such. */
  passes(record: ReadRecord, line = ""): boolean {
    this.hasRecords = true;
    let passes = true;
    for (const clause of this.clauses) {
      if (!passes && clause.isSettled) continue;
      if (clause.holdsFor(record, line, passes)) clause.hasPassed = true;
      else passes = false;
    }
    passes &&= this.isInPeriod(record);
    this.hasMatched ||= passes;
    return passes;
  }

  private isInPeriod(record: ReadRecord): boolean {
    const { period } = this;
    if (!period) return true;
    const time = momentOf(record);
    if (time === undefined) this.untimed.add(record);
    else if (period.includes(time)) return true;
    else period.noteMiss(time);
    return false;
  }

  /** Whether it was only for want of a time that some record did not pass. */
  get hasLackedTime(): boolean {
    return this.untimed.count > 0;
  }

  /** A stack trace goes with the record before it, where there is one. Other text is judged only by its text. */
  judgeText(text: string, before: ReadRecord | undefined): Verdict {
    const { texts, period, isStrict, leftOut } = this;
    const passed = texts.filter((clause) => clause.holdsForText(text));
    for (const clause of passed) clause.hasPassed = true;
    if (passed.length < texts.length) return "no";
    if (isStrict) {
      leftOut.plain += text.split("\n").length;
      return "no";
    }
    const time = before && momentOf(before);
    const isInPeriod = time === undefined || !period || period.includes(time);
    if (before && !this.queries.every((clause) => clause.holdsFor(before, "", false))) {
      if (isInPeriod) leftOut.traces++;
      return "no";
    }
    if (!isInPeriod) {
      period.noteMiss(time);
      return "no";
    }
    if (texts.every(({ isExcluded }) => isExcluded)) return "unjudged";
    this.hasMatched = true;
    return "match";
  }

  /** Its clauses as the user wrote them, for a notice. */
  get given(): string {
    return this.clauses.map(({ given }) => given).join(" and ");
  }

  /** The fields that it asks for and no record has had. */
  missingKeys(): string[] {
    return this.clauses.flatMap((clause) => clause.missingKeys());
  }

  /** What it could not judge so far. */
  notices(): string[] {
    const { plain, traces } = this.leftOut;
    return onlyText([
      ...(this.sample.seen ? this.clauses.flatMap((clause) => clause.notices()) : []),
      this.untimed.notice(),
      plain && `--strict left out ${counted(plain, "line")} that held no record`,
      traces && `left out ${counted(traces, "stack trace")} that followed other records`,
    ]);
  }
}
