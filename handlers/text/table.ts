import { isContainer, Numeral } from "../../src/values/stand-ins.js";
import { isPlainObject, type Piece, sizeOf } from "./fields.js";
import type { InlinePrinter } from "./inline.js";
import type { Page } from "./page.js";
import type { Palette } from "./theme.js";
import { widthOf } from "./width.js";

const MIN_ROWS = 3;
/** A table too wide for the terminal is printed in this many parts at most, each with the rows' numbers. */
const MAX_BANDS = 3;
const GAP = 2;

interface Column {
  /** The heading first. */
  readonly cells: Piece[];
  readonly width: number;
  readonly isNumeric: boolean;
}

const isNumber = (value: unknown) => typeof value === "number" || value instanceof Numeral;

const toColumn = (cells: Piece[], isNumeric: boolean): Column => ({
  cells,
  width: cells.reduce((widest, cell) => Math.max(widest, cell.width), 0),
  isNumeric,
});

function bandsOf(columns: Column[], room: number): Column[][] | undefined {
  const bands: Column[][] = [];
  let left = 0;
  for (const column of columns) {
    if (column.width > room) return undefined;
    if (column.width > left) left = bands.push([]) && room;
    bands.at(-1)?.push(column);
    left -= column.width + GAP;
  }
  return bands.length <= MAX_BANDS ? bands : undefined;
}

/** Prints a list of flat objects of one shape as a table. */
export class TablePrinter {
  constructor(
    private readonly palette: Palette,
    private readonly inline: InlinePrinter,
  ) {}

  private dim = (text: string): Piece => ({ text: this.palette.key(text), width: widthOf(text) });

  private columnsOf(rows: unknown[], room: number): Column[] | undefined {
    if (rows.length < MIN_ROWS || !rows.every(isPlainObject)) return undefined;
    const keys = Object.keys(rows[0] ?? {});
    if (!keys.length || keys.length > room || rows.some((row) => sizeOf(row) !== keys.length))
      return undefined;
    const columns: Column[] = [];
    for (const key of keys) {
      const label = this.inline.labelOf(key);
      const cells = [this.dim(label.text)];
      let isNumeric = true;
      for (const row of rows) {
        const value = row[key];
        const cellRoom = isContainer(value) ? Math.min(room, 40) : room;
        const cell = Object.hasOwn(row, key) && this.inline.fit(value, "cell", cellRoom, label);
        if (!cell) return undefined;
        cells.push(cell);
        isNumeric &&= isNumber(value);
      }
      columns.push(toColumn(cells, isNumeric));
    }
    return columns;
  }

  /** Tells whether the rows made a table. */
  print(rows: unknown[], indent: number, page: Page): boolean {
    const room = page.width - indent;
    const columns = this.columnsOf(rows, room);
    if (!columns) return false;
    let bands = bandsOf(columns, room);
    if (bands?.length !== 1) {
      const numbers = toColumn(
        ["#", ...rows.keys()].map((label) => this.dim(`${label}`)),
        true,
      );
      bands = bandsOf(columns, room - numbers.width - GAP)?.map((band) => [numbers, ...band]);
    }
    for (const band of bands ?? [])
      for (let row = 0; row <= rows.length; row++) page.line(this.lineOf(band, row), indent);
    return !!bands;
  }

  private lineOf(band: Column[], row: number): string {
    const cells = band.map(({ cells, width, isNumeric }) => {
      const { text, width: own } = cells[row] as Piece;
      const padding = " ".repeat(width - own);
      return isNumeric ? padding + text : text + padding;
    });
    return cells.join(" ".repeat(GAP)).trimEnd();
  }
}
