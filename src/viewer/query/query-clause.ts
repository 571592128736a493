import { counted } from "../../../handlers/text/tree.js";
import { closestIs, closestValues, quoted } from "../hints/closest.js";
import type { Evidence } from "../hints/sample.js";
import { tipFor, tipForWhere } from "../hints/syntax.js";
import type { ReadRecord } from "../records/record.js";
import { Clause, type Glance, onlyText } from "./clause.js";
import { type Condition, valuesOf } from "./condition.js";
import type { Expression, Term } from "./expression.js";

const MAX_KEYS_DESCRIBED = 3;
/** An escape may spell a key, and OTLP's fields get other names. */
const HIDES_KEYS = /^\{\s*"resource|\\u00[2-7]/;

/** One `--where`, or one part of a `--query`. */
export class QueryClause extends Clause {
  readonly conditions: Condition[];
  private readonly expression: Expression;
  private readonly incomparable = new Map<Condition, { count: number; example: string }>();

  constructor(
    { given, expression, conditions }: Term,
    private readonly isWhere: boolean,
  ) {
    super(given);
    this.expression = expression;
    this.conditions = conditions;
  }

  override get isSettled(): boolean {
    return this.hasPassed && this.conditions.every(({ hasMetKey }) => hasMetKey);
  }

  override mayHold({ line, isJson, level }: Glance): boolean {
    return !isJson || this.expression.mayHold(line, level) || HIDES_KEYS.test(line);
  }

  override mayHoldNews({ line, isJson }: Glance): boolean {
    return this.conditions.some(
      (each) => each.wantsNews && (!isJson || each.mayHoldNews(line) || HIDES_KEYS.test(line)),
    );
  }

  holdsFor(record: ReadRecord, _line: string, isDeciding: boolean): boolean {
    if (this.expression.holdsFor(record)) return true;
    if (isDeciding) for (const each of this.conditions) if (each.wasIncomparable) this.count(each, record);
    return false;
  }

  private count(condition: Condition, record: ReadRecord): void {
    const known = this.incomparable.get(condition);
    if (known) known.count++;
    else
      this.incomparable.set(condition, {
        count: 1,
        example: quoted(valuesOf(record, condition.key)[0] ?? ""),
      });
  }

  /** Whether the value that missed a condition by least tells why nothing passed. */
  private hasExtreme({ closest, hasMatched }: Condition): boolean {
    return !this.hasPassed && !hasMatched && closest !== undefined;
  }

  override extremes(): string[] {
    return this.conditions
      .filter((each) => this.hasExtreme(each))
      .slice(0, MAX_KEYS_DESCRIBED)
      .map(({ key, closest }) => closestIs(key, closest));
  }

  closest(evidence: Evidence): string | undefined {
    const described = this.conditions.filter((each) => each.hasMetKey && !this.hasExtreme(each));
    const byKey = new Map(described.map((each) => [each.key, each]));
    const details = [...byKey.values()]
      .slice(0, MAX_KEYS_DESCRIBED)
      .map((each) => closestValues(evidence, each));
    return onlyText(details).join("; ") || undefined;
  }

  override missingKeys(): string[] {
    return this.conditions.filter(({ hasMetKey }) => !hasMetKey).map(({ key }) => key);
  }

  override notices(): string[] {
    const counts = Array.from(
      this.incomparable,
      ([{ given, key }, { count, example }]) =>
        `${given} left out ${counted(count, "record")} whose ${key} could not be compared, such as ${example}`,
    );
    const unmet = this.conditions.filter(
      ({ hasMatched }) => !hasMatched && (this.isWhere || !this.hasPassed),
    );
    return onlyText([...counts, ...unmet.map(this.isWhere ? tipForWhere : tipFor)]);
  }
}
