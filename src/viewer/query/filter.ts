import { counted } from "../../../handlers/text/tree.js";
import type { LevelRules } from "../../logger/level-rules.js";
import { INFO } from "../../record/levels.js";
import { isContainer } from "../../values/stand-ins.js";
import { readLevel } from "../records/levels.js";
import { ALL_ROLES, type ReadRecord } from "../records/record.js";
import type { Role } from "../records/roles.js";
import { timeIn } from "../records/time.js";
import { Condition } from "./where.js";

export interface Criteria {
  readonly level: LevelRules | undefined;
  /** Rules that match the wanted loggers and no others. */
  readonly loggers: LevelRules | undefined;
  readonly where: readonly string[];
  readonly grep: readonly string[];
  readonly since: number | undefined;
  readonly until: number | undefined;
  readonly isStrict: boolean;
}

const MAX_NAMES = 8;
/** A level among the words that a tool or a program put before a record. */
const LOUD_WORD = /\b(ERROR|SEVERE|CRITICAL|FATAL|PANIC)\b/;

function holdsText(value: unknown, text: string): boolean {
  if (!isContainer(value)) return typeof value === "string" && value.includes(text);
  return Object.keys(value).some((key) => key.includes(text) || holdsText(value[key], text));
}

/** Decides what is shown, and keeps count of whatever it could not judge, so that nothing is hidden silently. */
export class Filter {
  /** The parts of a record that the verdict can depend on. */
  readonly rolesUsed: Role[];
  private readonly conditions: Condition[];
  /** For each `--grep`, the escapes that could be hiding it in a raw line. */
  private readonly escapes: RegExp[];
  private readonly unplaced = new Set<string>();
  private readonly counts = { records: 0, noLevel: 0, noTime: 0, plain: 0 };
  private hasMetLogger = false;

  constructor(private readonly criteria: Criteria) {
    this.conditions = criteria.where.map((given) => new Condition(given));
    const timed = criteria.since !== undefined || criteria.until !== undefined;
    const isUsed = (role: Role) =>
      (role === "level" && !!criteria.level) ||
      (role === "time" && timed) ||
      this.conditions.some(({ key }) => key === role);
    this.rolesUsed = ALL_ROLES.filter(isUsed);
    this.escapes = criteria.grep.map((text) => (/^[\w .,:-]*$/.test(text) ? /\\u00[2-7]|\\x/ : /\\/));
  }

  /** Whether a record that fails could be told from a parse that loses digits and repeated keys. */
  get canJudgeRoughly(): boolean {
    const { level, loggers, since, until } = this.criteria;
    const hasAny = !!(
      level ||
      loggers ||
      since !== undefined ||
      until !== undefined ||
      this.conditions.length
    );
    return hasAny && !this.conditions.some((condition) => condition.needsDigits);
  }

  /** False if `--grep` rules the line out, whatever it turns out to be. */
  mayPass(line: string): boolean {
    const { grep } = this.criteria;
    for (let i = 0; i < grep.length; i++) {
      if (
        !line.includes(grep[i] as string) &&
        !(line.includes("\\") && (this.escapes[i] as RegExp).test(line))
      )
        return false;
    }
    return true;
  }

  passesPlain(line: string): boolean {
    if (!this.criteria.grep.every((text) => line.includes(text))) return false;
    if (this.criteria.isStrict) this.counts.plain++;
    return !this.criteria.isStrict;
  }

  /** `line` is the text that held this record and no other, if there is such. */
  passesGrep(record: ReadRecord, line: string): boolean {
    return this.criteria.grep.every(
      (text) =>
        line.includes(text) || holdsText([record.prefix, record.fields, record.wrapper?.fields], text),
    );
  }

  passes(record: ReadRecord): boolean {
    const { level, loggers, since, until } = this.criteria;
    const { logger = "" } = record;
    this.counts.records++;
    this.hasMetLogger ||= logger !== "";
    // Each condition sees every record, or it could not tell that none has its field.
    let holds = true;
    for (const condition of this.conditions) holds = condition.holdsFor(record) && holds;
    if (!holds || (loggers && loggers.thresholdFor(logger, "") === undefined)) return false;
    if (level && !this.passesLevel(record, level.thresholdFor(logger, "") ?? -Infinity)) return false;
    if (since === undefined && until === undefined) return true;
    const time = momentOf(record);
    if (time === undefined) this.counts.noTime++;
    return time !== undefined && time >= (since ?? -Infinity) && time <= (until ?? Infinity);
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
    const { records, noLevel, noTime, plain } = this.counts;
    const notices = [
      this.unplaced.size &&
        `--level let through the levels that it does not know: ${[...this.unplaced].join(", ")}`,
      noLevel &&
        `--level left out ${counted(noLevel, "record")} with no level, taken for info; name its field with --level-key`,
      noTime &&
        `--since and --until left out ${counted(noTime, "record")} with no time that could be read; name its field with --time-key`,
      plain && `--strict left out ${counted(plain, "line")} that held no record`,
      records &&
        this.criteria.loggers &&
        !this.hasMetLogger &&
        "no record has a logger's name; name its field with --logger-key",
      ...this.conditions.flatMap(({ key, given, hasMetKey, incomparable }) => [
        records && !hasMetKey && `no record has the field "${key}"`,
        incomparable &&
          `${given} left out ${counted(incomparable, "record")} whose ${key} could not be compared`,
      ]),
    ];
    return notices.filter((notice) => typeof notice === "string");
  }
}

/** A record's time, or else that of its prefix. */
export const momentOf = ({ time, prefix }: ReadRecord): number | undefined =>
  (time ?? (prefix ? timeIn(prefix) : undefined))?.ms;
