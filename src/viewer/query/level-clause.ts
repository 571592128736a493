import { counted } from "../../../handlers/text/tree.js";
import type { LevelRules } from "../../logger/level-rules.js";
import { INFO } from "../../record/levels.js";
import { detached } from "../../support/memo.js";
import { commonestValues } from "../hints/closest.js";
import type { Evidence } from "../hints/sample.js";
import { withValue } from "../hints/shell.js";
import { innerLevelOf } from "../records/inner-level.js";
import { readLevel } from "../records/levels.js";
import type { ReadRecord } from "../records/record.js";
import { Clause, type Glance, onlyText } from "./clause.js";

/** A flag's value as it was typed, and as rules by logger name. */
export interface GivenRules {
  readonly given: string;
  readonly rules: LevelRules;
}

const MAX_NAMES = 8;
/** A level among the words that a tool or a program put before a record, or in the half of another record. */
const LOUD_WORD = /\b(?:ERROR|SEVERE|CRITICAL|FATAL|PANIC)\b|(?<="level":"?)\w+/;

/** `--level`. */
export class LevelClause extends Clause {
  private readonly rules: LevelRules;
  /** No record below this passes, whichever its logger. */
  private readonly floor: number;
  private readonly unplaced = new Set<string>();
  private noLevel = 0;
  /** Records with a higher level one object down, and the first path at which it lay. */
  private readonly shownForInner = { count: 0, path: "" };
  private readonly hiddenWithInner = { count: 0, path: "" };

  /** With `hasOwnKey`, the user has said where the level is. */
  constructor(
    { given, rules }: GivenRules,
    private readonly hasOwnKey: boolean,
  ) {
    super(`--level ${given}`);
    this.rules = rules;
    this.floor = (rules.hasNames ? undefined : rules.thresholdFor("", "")) ?? -Infinity;
  }

  override mayHold({ level }: Glance): boolean {
    return !level || level.value >= this.floor;
  }

  holdsFor(record: ReadRecord, _line: string, isDeciding: boolean): boolean {
    const { level, prefix, logger = "", wrapsPlainText } = record;
    const threshold = this.rules.thresholdFor(logger, "") ?? -Infinity;
    if (level && !level.isPlaced) {
      if (isDeciding && this.unplaced.size < MAX_NAMES) this.unplaced.add(level.label);
      return true;
    }
    if ((level?.value ?? INFO) >= threshold || (!level && wrapsPlainText)) return true;
    if (prefix !== "" && (readLevel(LOUD_WORD.exec(prefix)?.[0])?.value ?? -Infinity) >= threshold)
      return true;
    const inner = this.hasOwnKey ? undefined : innerLevelOf(record, threshold);
    if (inner && isDeciding) {
      const found = inner.isOfRecord ? this.shownForInner : this.hiddenWithInner;
      if (found.count++ === 0) found.path = detached(inner.path.slice(0, 100));
    } else if (!level && isDeciding) this.noLevel++;
    return !!inner?.isOfRecord;
  }

  closest({ records }: Evidence): string | undefined {
    return commonestValues(records, "level");
  }

  override notices(): string[] {
    const { unplaced, noLevel, shownForInner: shown, hiddenWithInner: hidden } = this;
    return onlyText([
      unplaced.size && `--level let through the levels that it does not know: ${[...unplaced].join(", ")}`,
      noLevel &&
        `--level left out ${counted(noLevel, "record")} with no level, taken for info; name its field with --level-key`,
      shown.count &&
        `--level let through ${counted(shown.count, "record")} for a level further in; to show that level, use ${withValue("--level-key", shown.path)}`,
      hidden.count &&
        `--level left out ${counted(hidden.count, "record")} with a higher level further in; if that is the real one, use ${withValue("--level-key", hidden.path)}`,
    ]);
  }
}
