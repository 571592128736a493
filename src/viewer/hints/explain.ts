import { counted } from "../../../handlers/text/tree.js";
import type { Clause } from "../query/clause.js";
import type { Filter } from "../query/filter.js";
import type { ReadRecord } from "../records/record.js";
import { closestField } from "./closest.js";
import type { Evidence } from "./sample.js";

/**
 * Says why nothing matched, and which fields no record has. That a clause passed no record is certain, since the filter
 * looks at every line for it, and so are its extremes. All else that came close is taken from a sample.
 */
export class Explainer implements Evidence {
  private parsed: Map<ReadRecord, string> | undefined;

  constructor(private readonly filter: Filter) {}

  get lines(): string[] {
    return this.filter.sample.lines;
  }

  get isWhole(): boolean {
    const { length, seen } = this.filter.sample;
    return length === seen;
  }

  get records(): ReadRecord[] {
    this.parsed ??= this.filter.sample.parse();
    return [...this.parsed.keys()];
  }

  private withDetail(statement: string, detail: string | undefined): string {
    if (!detail) return statement;
    const source = this.isWhole ? "" : ` (from a sample of ${counted(this.filter.sample.length, "line")})`;
    return `${statement}; ${detail}${source}`;
  }

  /** `among` names the records that were looked at. */
  missingField(key: string, among: string): string {
    return this.withDetail(`no ${among} has the field "${key}"`, closestField(this.records, key));
  }

  whyNoMatch(): string[] {
    const { clauses, period, hasRecords } = this.filter;
    const unmet = clauses.filter((clause) => !clause.hasPassed && (hasRecords || clause.readsText));
    if (unmet.length) return unmet.flatMap((clause) => this.whyUnmet(clause));
    const missed = period?.whyNoMatch(this.filter.given);
    if (missed) return [missed];
    if (!hasRecords || clauses.length < 2 || this.filter.hasLackedTime) return [];
    const nearMisses = clauses.flatMap((clause) => this.nearMisses(clause));
    return nearMisses.length ? nearMisses : ["each filter passes some records, but none passes them all"];
  }

  private whyUnmet(clause: Clause): string[] {
    const detail = clause.closest(this);
    const extremes = clause.extremes();
    const isExplained = clause.missingKeys().length > 0 || clause.notices().length > 0;
    if (isExplained && !detail && !extremes.length) return [];
    return [this.withDetail([`nothing matches ${clause.given}`, ...extremes].join("; "), detail)];
  }

  /** Describes the records that only this clause keeps out. */
  private nearMisses(clause: Clause): string[] {
    const others = this.filter.clauses.filter((other) => other !== clause);
    const lineOf = (record: ReadRecord) => this.parsed?.get(record) ?? "";
    const records = this.records.filter((record) =>
      others.every((other) => other.holdsFor(record, lineOf(record), false)),
    );
    if (!records.length) return [];
    const statement = `${clause.given} leaves out every record that passes the other filters`;
    const detail = clause.closest({
      records,
      lines: [...new Set(records.map(lineOf))],
      isWhole: this.isWhole,
    });
    return [this.withDetail(statement, detail && `among those, ${detail}`)];
  }
}
