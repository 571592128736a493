import { counted } from "../../../handlers/text/tree.js";
import { escapeControls } from "../../support/escape.js";
import { detached } from "../../support/memo.js";
import { numberOf, someValueOf, textOf } from "./condition.js";
import { parseDuration } from "./durations.js";
import type { Group, Grouping } from "./grouping.js";
import type { Entry } from "./matches.js";
import { Sketch } from "./sketch.js";
import type { Summary } from "./stats.js";

/** The points of all sketches together, with each sketch counted as some more. */
const MAX_POINTS = 600_000;
const POINTS_PER_GROUP = 30;
const COLUMNS = ["count", "mean", "p50", "p95", "p99", "max"] as const;

const rounded = (value: number) => Number(Math.abs(value) >= 100 ? value.toFixed(1) : value.toPrecision(4));

/** `--stats KEY --of FIELD`: how a number is spread, for each value of a key. */
export class Measures implements Summary {
  private readonly groups = new Map<string, { label: string; sketch: Sketch }>();
  private points = 0;
  private records = 0;
  private lacking = 0;
  /** The numbers of rare values that had to be forgotten. */
  private forgotten = 0;
  private hasDurations = false;
  private hasMetField = false;

  constructor(
    private readonly grouping: Grouping,
    private readonly field: string,
    private readonly top: number,
  ) {}

  add({ record }: Entry): void {
    if (!record) return;
    this.records++;
    const groups = this.grouping.groupsOf(record);
    const isMeasured = someValueOf(record, this.field, (given) => {
      this.hasMetField = true;
      const bare = numberOf(given);
      const number = bare ?? parseDuration(textOf(given));
      if (number === undefined || !Number.isFinite(number)) return false;
      this.hasDurations ||= bare === undefined;
      for (const group of groups.length ? groups : [this.grouping.none]) this.addTo(group, number);
      return true;
    });
    if (!isMeasured) this.lacking++;
  }

  missingKeys(): string[] {
    return this.records ? [...this.grouping.missingKeys, ...(this.hasMetField ? [] : [this.field])] : [];
  }

  private addTo({ label, name }: Group, number: number): void {
    let group = this.groups.get(name);
    if (!group) {
      if (this.points > MAX_POINTS) this.forgetRarest();
      group = { label: detached(label), sketch: new Sketch() };
      this.groups.set(detached(name), group);
      this.points += POINTS_PER_GROUP;
    } else if (group.label !== label) group.label = name;
    this.points -= group.sketch.size;
    group.sketch.add(number);
    this.points += group.sketch.size;
    if (this.points > MAX_POINTS * 2) this.forgetRarest();
  }

  private forgetRarest(): void {
    const rarestFirst = [...this.groups].sort(
      ([, a], [, b]) => a.sketch.count - b.sketch.count || a.sketch.max - b.sketch.max,
    );
    for (const [name, { sketch }] of rarestFirst) {
      if (this.points <= MAX_POINTS / 2) return;
      this.groups.delete(name);
      this.points -= sketch.size + POINTS_PER_GROUP;
      this.forgotten += sketch.count;
    }
  }

  /** The largest p95 first. */
  private rows() {
    const rows = Array.from(this.groups.values(), ({ label, sketch }) => {
      const { count, sum, max, error } = sketch;
      const [p50 = 0, p95 = 0, p99 = 0] = sketch
        .percentiles([50, 95, 99])
        .map((each) => (error ? rounded(each) : each));
      return { label, count, mean: sum / count, p50, p95, p99, max, error };
    });
    return rows.sort((a, b) => b.p95 - a.p95 || b.count - a.count).slice(0, this.top);
  }

  toJson(): object {
    const { records, grouping, field, lacking, forgotten } = this;
    const rows = this.rows();
    const approximate = forgotten > 0 || rows.some(({ error }) => error > 0);
    const table = rows.map(({ label, error, ...row }) => ({ ...grouping.toJson(label), ...row }));
    return { records, key: grouping.keys.join(), of: field, rows: table, lacking, approximate };
  }

  toText(): string {
    const { grouping, field, lacking, forgotten } = this;
    const key = grouping.keys.join(" and ");
    const rows = this.rows();
    const cells = [COLUMNS, ...rows.map((row) => COLUMNS.map((name) => `${rounded(row[name])}`))];
    const widths = COLUMNS.map((_, at) =>
      cells.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0),
    );
    const labels = grouping.toColumns(rows.map(({ label }) => label));
    const error = rows.reduce((most, row) => Math.max(most, row.error), 0);
    const lines = [
      `${field}${this.hasDurations ? ", in ms," : ""} by ${key}, in ${counted(this.records - lacking, "record")}`,
      ...cells.map(
        (row, y) => `  ${row.map((cell, x) => cell.padStart(widths[x] ?? 0)).join("  ")}  ${labels[y]}`,
      ),
      this.groups.size > rows.length && `  … and ${counted(this.groups.size - rows.length, "other")}`,
      lacking && `  ${counted(lacking, "record")} had no number in ${field}`,
      error && `  approximate: a percentile may be off by ${Math.ceil(Math.expm1(error) * 100)}%`,
      forgotten &&
        `  approximate: ${key} has too many values, so ${counted(forgotten, "record")} with rare ones went uncounted`,
    ];
    return `${lines
      .filter((line) => typeof line === "string")
      .map(escapeControls)
      .join("\n")}\n`;
  }
}
