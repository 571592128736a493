import { counted } from "../../../handlers/text/tree.js";
import { ERROR, INFO } from "../../record/levels.js";
import { escapeControls } from "../../support/escape.js";
import { detached } from "../../support/memo.js";
import { valuesOf } from "./condition.js";
import { momentOf } from "./filter.js";
import type { Entry } from "./matches.js";

const MAX_DISTINCT = 20_000;
const MAX_VALUE_LENGTH = 200;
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
  toJson(): object;
  toText(): string;
}

export const abridged = (text: string): string =>
  text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;

/** A message with `#` for each number, UUID or other id. A short name with a digit, such as `s3` or `utf8`, stays. */
export const patternOf = (message: string): string =>
  message
    .replace(/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi, "#")
    .replace(/[a-z\d]+(?:\.\d+)*/gi, (word) =>
      !/\d/.test(word) || /^[a-z]{1,4}\d$/i.test(word)
        ? word
        : /^[\d.]+[a-z]{0,3}$/i.test(word)
          ? word.replace(/[\d.]+/, "#")
          : "#",
    );

/** Counts values in bounded memory. Past the bound it forgets the rarest, so a count may then be too low. */
class Tally {
  /** The most that a count may be too low by. */
  slack = 0;
  private readonly counts = new Map<string, [label: string, count: number]>();

  /** With `groupsAlike`, values of one pattern count as one, and are shown as that pattern if they differ. */
  add(text: string, groupsAlike = false): void {
    const value = abridged(text);
    const name = groupsAlike ? patternOf(value) : value;
    const row = this.counts.get(name);
    if (row) {
      if (row[0] !== value) row[0] = name;
      row[1]++;
      return;
    }
    if (this.counts.size >= MAX_DISTINCT) this.forgetRarest();
    this.counts.set(detached(name), [detached(value), 1]);
  }

  private forgetRarest(): void {
    const median = Float64Array.from(this.counts.values(), ([, count]) => count).sort()[
      MAX_DISTINCT >> 1
    ] as number;
    for (const [name, [, count]] of this.counts) if (count <= median) this.counts.delete(name);
    this.slack += median;
  }

  get distinct(): number {
    return this.counts.size;
  }

  commonest(limit: number): [value: string, count: number][] {
    return [...this.counts.values()].sort((a, b) => b[1] - a[1]).slice(0, limit);
  }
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
    private readonly key: string,
    private readonly top: number,
    private readonly groupsAlike: boolean,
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
    const values = valuesOf(record, this.key);
    if (!values.length) this.lacking++;
    for (const value of values) this.values.add(value, this.groupsAlike);
  }

  toJson(): object {
    const { records, otherLines, key, lacking, values, histogram } = this;
    const levels = Object.fromEntries(this.levels.commonest(MAX_LEVELS));
    const commonest = values.commonest(this.top).map(([value, count]) => ({ value, count }));
    return {
      records,
      otherLines,
      levels,
      key,
      commonest,
      lacking,
      approximate: values.slack > 0,
      histogram: histogram.rows(),
    };
  }

  toText(): string {
    const { records, otherLines, key, lacking, values } = this;
    const number = (count: number) => `${count}`.padStart(`${records}`.length + 2);
    const list = (rows: [string, number][]) =>
      rows.map(([value, count]) => `${number(count)}  ${escapeControls(value)}`);
    const rows = this.histogram.rows();
    const most = Math.max(...rows.map((row) => row.count));
    const bars = rows.map(({ from, count, errors }) => {
      const bar = "█".repeat(Math.ceil((count / most) * BAR_WIDTH));
      return `  ${from}${number(count)}  ${bar}${errors ? ` ${counted(errors, "error")}` : ""}`.trimEnd();
    });
    const more = values.distinct - this.top;
    const sections = [
      [counted(records, "record") + (otherLines ? `, and ${counted(otherLines, "other line")}` : "")],
      ["Levels", ...list(this.levels.commonest(MAX_LEVELS))],
      [
        (key === "msg" ? "Commonest messages" : `Commonest values of ${escapeControls(key)}`) +
          (values.slack ? ` (approximate: a count may be too low by up to ${values.slack})` : ""),
        ...list(values.commonest(this.top)),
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
