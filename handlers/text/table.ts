import type { Key } from "../../src/values/keys.js";
import { Numeral } from "../../src/values/stand-ins.js";
import type { InlinePrinter } from "./inline.js";
import type { Item } from "./item.js";
import type { Page } from "./page.js";
import type { Palette } from "./theme.js";
import { widthOf } from "./width.js";

const MIN_ROWS = 3;
/** A table too wide for the terminal is printed in this many parts at most, each with the rows' numbers. */
const MAX_BANDS = 3;
const GAP = 2;

interface Cell {
  readonly painted: string;
  readonly width: number;
}

interface Column {
  /** The heading first. */
  readonly cells: Cell[];
  readonly width: number;
  readonly isNumeric: boolean;
}

const isNumber = ({ source, isDate }: Item) =>
  (typeof source === "number" && !isDate) || source instanceof Numeral;

const toColumn = (cells: Cell[], isNumeric: boolean): Column => ({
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

  private cellOf(item: Item, room: number, { out }: Page): Cell | undefined {
    const start = out.length;
    const width = this.inline.write(item, "cell", item.kind === "scalar" ? room : Math.min(room, 40), out);
    const painted = out.toString(start);
    out.length = start;
    return width < 0 ? undefined : { painted, width };
  }

  private dim = (text: string): Cell => ({ painted: this.palette.key(text), width: widthOf(text) });

  private columnsOf(rows: Item[], room: number, page: Page): Column[] | undefined {
    const headings = rows[0]?.members ?? [];
    const isAlike = ({ kind, members }: Item) => kind === "object" && members.length === headings.length;
    if (rows.length < MIN_ROWS || !headings.length || headings.length > room || !rows.every(isAlike))
      return undefined;
    const columns: Column[] = [];
    for (const heading of headings) {
      const key = heading.key as Key;
      const cells = [this.dim(this.inline.labels.of(key).text)];
      let isNumeric = true;
      for (const row of rows) {
        const item = row.member(key.name);
        const cell = item && this.cellOf(item, room, page);
        if (!cell) return undefined;
        cells.push(cell);
        isNumeric &&= isNumber(item);
      }
      columns.push(toColumn(cells, isNumeric));
    }
    return columns;
  }

  /** Tells whether the rows made a table. */
  print(rows: Item[], indent: number, page: Page): boolean {
    const room = page.width - indent;
    const columns = this.columnsOf(rows, room, page);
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
      const { painted, width: own } = cells[row] as Cell;
      const padding = " ".repeat(width - own);
      return isNumeric ? padding + painted : painted + padding;
    });
    return cells.join(" ".repeat(GAP)).trimEnd();
  }
}
