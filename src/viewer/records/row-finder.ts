import type { Attrs } from "../../values/attrs.js";
import { Numeral } from "../../values/stand-ins.js";
import { valueAt } from "./field-paths.js";

/** A key that a row asks for. */
interface Mark {
  readonly key: string;
  readonly isNumber: boolean;
}

/** Finds the first row of a table whose keys a record has. */
export class RowFinder<Row extends { has: string; leads?: true }> {
  /** By each row's first key, so that a record's own keys lead to the few rows worth trying. */
  private readonly byKey = new Map<string, { row: Row; marks: Mark[]; order: number }[]>();

  constructor(rows: Row[]) {
    rows.forEach((row, order) => {
      const marks = row.has
        .split(" ")
        .map((mark) => ({ key: mark.replace("#", ""), isNumber: mark.endsWith("#") }));
      const { key } = marks[0] as Mark;
      this.byKey.set(key, [...(this.byKey.get(key) ?? []), { row, marks, order }]);
    });
  }

  find(fields: Attrs, keys: string[]): Row | undefined {
    let best: { row: Row; order: number } | undefined;
    for (const key of keys) {
      const candidates = this.byKey.get(key);
      if (candidates === undefined) continue;
      for (const candidate of candidates) {
        if (best && best.order < candidate.order) break;
        if (fits(candidate.marks, !!candidate.row.leads, fields, keys)) best = candidate;
      }
      if (best?.row.leads) break;
    }
    return best?.row;
  }
}

const isNumeric = (value: unknown) => typeof value === "number" || value instanceof Numeral;

function fits(marks: Mark[], leads: boolean, fields: Attrs, keys: string[]): boolean {
  for (let at = 0; at < marks.length; at++) {
    const { key, isNumber } = marks[at] as Mark;
    if (leads ? keys[at] !== key : valueAt(fields, key) === undefined) return false;
    if (isNumber && !isNumeric(fields[key]) && !isNumeric(fields[`${key}#1`])) return false;
  }
  return true;
}
