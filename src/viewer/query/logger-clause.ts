import { commonestValues } from "../hints/closest.js";
import type { Evidence } from "../hints/sample.js";
import type { ReadRecord } from "../records/record.js";
import { Clause } from "./clause.js";
import type { GivenRules } from "./level-clause.js";

/** `--logger`. Its rules match the wanted loggers and no others. */
export class LoggerClause extends Clause {
  private hasMetRecord = false;
  private hasMetName = false;

  constructor(private readonly loggers: GivenRules) {
    super(`--logger ${loggers.given}`);
  }

  holdsFor({ logger = "" }: ReadRecord): boolean {
    this.hasMetRecord = true;
    this.hasMetName ||= logger !== "";
    return this.loggers.rules.thresholdFor(logger, "") !== undefined;
  }

  closest({ records }: Evidence): string | undefined {
    return commonestValues(records, "logger", this.loggers.given.split(",")[0]);
  }

  override notices(): string[] {
    const lacksNames = this.hasMetRecord && !this.hasMetName && !this.hasPassed;
    return lacksNames ? ["no record has a logger's name; name its field with --logger-key"] : [];
  }
}
