import { widthOf } from "../../../handlers/text/width.js";
import { escapeControls } from "../../support/escape.js";
import type { ReadRecord } from "../records/record.js";
import { valuesOf } from "./condition.js";
import { abridged } from "./tally.js";

const NONE = "(none)";
/** Lists under several keys multiply. Past this many groups for one record, each list counts as one value. */
const MAX_COMBINATIONS = 1000;

/** A message with `#` for each number, UUID or other id. A short name with a digit, such as `s3` or `utf8`, stays. */
const patternOf = (message: string): string =>
  message
    .replace(/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi, "#")
    .replace(/[a-z\d]+(?:\.\d+)*/gi, (word) =>
      !/\d/.test(word) || /^[a-z]{1,4}\d$/i.test(word)
        ? word
        : /^[\d.]+[a-z]{0,3}$/i.test(word)
          ? word.replace(/[\d.]+/, "#")
          : "#",
    );

/** A value, or with several keys the JSON of their values. `name` is the same, with a message as its pattern. */
export interface Group {
  readonly label: string;
  readonly name: string;
}

/** The keys of `--stats`, and the groups that they put a record in. */
export class Grouping {
  /** Only the keys that no record has had so far. */
  readonly missingKeys: Set<string>;

  /** With `joinsAlike`, messages that differ only in numbers or ids count as one. */
  constructor(
    readonly keys: string[],
    private readonly joinsAlike: boolean,
  ) {
    this.missingKeys = new Set(keys);
  }

  /** The group of a record that has none of the keys. */
  get none(): Group {
    return this.toGroup(this.keys.map(() => NONE));
  }

  /** Empty if the record has none of the keys. */
  groupsOf(record: ReadRecord): Group[] {
    const lists = this.keys.map((key) => {
      const values = valuesOf(record, key);
      if (values.length) this.missingKeys.delete(key);
      return values;
    });
    if (lists.length === 1) return (lists[0] as string[]).map((value) => this.toGroup([value]));
    if (lists.every((values) => !values.length)) return [];
    const count = lists.reduce((product, values) => product * (values.length || 1), 1);
    let rows: string[][] = [[]];
    for (const values of lists) {
      const choices = !values.length ? [NONE] : count > MAX_COMBINATIONS ? [values.join()] : values;
      rows = rows.flatMap((row) => choices.map((value) => [...row, value]));
    }
    return rows.map((row) => this.toGroup(row));
  }

  private toGroup(values: string[]): Group {
    const pack = (parts: string[]) => (parts.length === 1 ? (parts[0] as string) : JSON.stringify(parts));
    const short = values.map(abridged);
    const label = pack(short);
    const at = this.joinsAlike ? this.keys.indexOf("msg") : -1;
    return { label, name: at < 0 ? label : pack(short.with(at, patternOf(short[at] as string))) };
  }

  private unpack(label: string): string[] {
    return this.keys.length === 1 ? [label] : JSON.parse(label);
  }

  /** A row's `value`, and with several keys its `values` by key. */
  toJson(label: string): object {
    const parts = this.unpack(label);
    if (parts.length === 1) return { value: label };
    return { value: parts.join(), values: Object.fromEntries(this.keys.map((key, at) => [key, parts[at]])) };
  }

  /** The keys, and then each label, in columns that are safe to print. */
  toColumns(labels: string[]): string[] {
    const rows = [this.keys, ...labels.map((label) => this.unpack(label))].map((row) =>
      row.map(escapeControls),
    );
    const widths = this.keys.map((_, x) =>
      rows.reduce((most, row) => Math.max(most, widthOf(row[x] ?? "")), 0),
    );
    const padded = (cell: string, x: number) =>
      x === widths.length - 1 ? cell : cell + " ".repeat((widths[x] ?? 0) - widthOf(cell));
    return rows.map((row) => row.map(padded).join("  "));
  }
}
