import { counted } from "../../../handlers/text/tree.js";
import { ERROR, INFO } from "../../record/levels.js";
import { escapeControls } from "../../support/escape.js";
import { momentOf } from "../records/record.js";
import type { Grouping } from "./grouping.js";
import type { Entry } from "./matches.js";
import { Tally } from "./tally.js";

const MAX_LEVELS = 20;
const MAX_BUCKETS = 24;
const BAR_WIDTH = 40;
const [SECOND, MINUTE, HOUR, DAY] = [1e3, 6e4, 36e5, 864e5];
/** Each is a multiple of the one before, so that buckets can be joined as the span grows. */
const STEPS = [
  SECOND,
  5 * SECOND,
  15 * SECOND,
  MINUTE,
  5 * MINUTE,
  15 * MINUTE,
  HOUR,
  3 * HOUR,
  6 * HOUR,
  DAY,
];

/** What `--stats` prints in place of the records. */
export interface Summary {
  add(entry: Entry): void;
  /** The fields that it was asked about and no record has had. */
  missingKeys(): string[];
  toJson(): object;
  toText(): string;
}

/** Counts by local time, in buckets that widen as the span does. */
class Histogram {
  step = SECOND;
  private buckets = new Map<number, { count: number; errors: number }>();
  private first = Infinity;
  private last = -Infinity;

  add(time: number, isError: boolean): void {
    const local = time - new Date(time).getTimezoneOffset() * MINUTE;
    this.first = Math.min(this.first, local);
    this.last = Math.max(this.last, local);
    while (this.last - this.first > this.step * MAX_BUCKETS) this.widen();
    this.addTo(local, 1, isError ? 1 : 0);
  }

  private addTo(local: number, count: number, errors: number): void {
    const start = Math.floor(local / this.step) * this.step;
    const bucket = this.buckets.get(start) ?? { count: 0, errors: 0 };
    bucket.count += count;
    bucket.errors += errors;
    this.buckets.set(start, bucket);
  }

  private widen(): void {
    const narrow = this.buckets;
    this.step = STEPS[STEPS.indexOf(this.step) + 1 || -1] ?? this.step * 2;
    this.buckets = new Map();
    for (const [start, { count, errors }] of narrow) this.addTo(start, count, errors);
  }

  rows(): { from: string; count: number; errors: number }[] {
    const rows = [];
    const length = this.step >= DAY ? 10 : this.step >= MINUTE ? 16 : 19;
    for (let start = Math.floor(this.first / this.step) * this.step; start <= this.last; start += this.step)
      rows.push({
        from: new Date(start).toISOString().slice(0, length).replace("T", " "),
        count: 0,
        errors: 0,
        ...this.buckets.get(start),
      });
    return rows;
  }
}

/** `--stats`: counts by level, by a key, and over time. */
export class Stats implements Summary {
  private records = 0;
  private otherLines = 0;
  private lacking = 0;
  private readonly levels = new Tally();
  private readonly values = new Tally();
  private readonly histogram = new Histogram();

  constructor(
    private readonly grouping: Grouping,
    private readonly top: number,
  ) {}

  add({ record, text }: Entry): void {
    if (!record) {
      this.otherLines += text.split("\n").length;
      return;
    }
    this.records++;
    this.levels.add(record.level?.label ?? "(none)");
    const time = momentOf(record);
    if (time !== undefined) this.histogram.add(time, (record.level?.value ?? INFO) >= ERROR);
    const groups = this.grouping.groupsOf(record);
    if (!groups.length) this.lacking++;
    for (const { label, name } of groups) this.values.add(label, name);
  }

  missingKeys(): string[] {
    return this.records ? [...this.grouping.missingKeys] : [];
  }

  toJson(): object {
    const { records, otherLines, grouping, lacking, values, histogram } = this;
    const levels = Object.fromEntries(this.levels.commonest(MAX_LEVELS));
    const commonest = values
      .commonest(this.top)
      .map(([label, count]) => ({ ...grouping.toJson(label), count }));
    return {
      records,
      otherLines,
      levels,
      key: grouping.keys.join(),
      commonest,
      lacking,
      approximate: values.slack > 0,
      histogram: histogram.rows(),
    };
  }

  toText(): string {
    const { records, otherLines, grouping, lacking, values } = this;
    const key = grouping.keys.join(" and ");
    const commonest = values.commonest(this.top);
    const [, ...labels] = grouping.toColumns(commonest.map(([label]) => label));
    const number = (count: number) => `${count}`.padStart(`${records}`.length + 2);
    const levels = this.levels
      .commonest(MAX_LEVELS)
      .map(([label, count]) => `${number(count)}  ${escapeControls(label)}`);
    const rows = this.histogram.rows();
    const most = Math.max(...rows.map((row) => row.count));
    const bars = rows.map(({ from, count, errors }) => {
      const bar = "█".repeat(Math.ceil((count / most) * BAR_WIDTH));
      return `  ${from}${number(count)}  ${bar}${errors ? ` ${counted(errors, "error")}` : ""}`.trimEnd();
    });
    const more = values.distinct - this.top;
    const sections = [
      [counted(records, "record") + (otherLines ? `, and ${counted(otherLines, "other line")}` : "")],
      ["Levels", ...levels],
      [
        (key === "msg" ? "Commonest messages" : `Commonest values of ${escapeControls(key)}`) +
          (values.slack ? ` (approximate: a count may be too low by up to ${values.slack})` : ""),
        ...commonest.map(([, count], at) => `${number(count)}  ${labels[at]}`),
        ...(more > 0 && !values.slack ? [`  … and ${counted(more, "other")}`] : []),
        ...(lacking ? [`  ${counted(lacking, "record")} had none`] : []),
      ],
      ["Over time (local)", ...bars],
    ];
    return `${sections
      .filter((lines, at) => !at || lines.length > 1)
      .map((lines) => lines.join("\n"))
      .join("\n\n")}\n`;
  }
}
