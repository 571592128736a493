import { isSafe } from "../../src/support/escape.js";
import { type Attrs, isEmpty } from "../../src/values/attrs.js";
import type { LoggedError } from "../../src/values/error-shape.js";
import type { InlinePrinter } from "./inline.js";
import type { Page } from "./page.js";
import { isContainer, needsBlock } from "./scalars.js";
import { TablePrinter } from "./table.js";
import { type Palette, plain } from "./theme.js";
import { widthOf } from "./width.js";

const INDENT = 2;
/** A branch wider than this is easier to read as lines, however wide the terminal. */
const MAX_INLINE = 100;
const CUTS = { depth: 6, keys: 200, items: 30, scalars: 100 };
const NO_CUTS = { depth: Infinity, keys: Infinity, items: Infinity, scalars: Infinity };

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Prints what a tree cannot: an error, or text of several lines. */
export type BlockPrinter = (
  key: string | undefined,
  value: string | LoggedError,
  indent: number,
  page: Page,
) => void;

/** Prints a value that does not fit on the title line as an indented tree, with its short branches inline. */
export class TreePrinter {
  private readonly table: TablePrinter;
  private readonly cuts: typeof CUTS;

  constructor(
    private readonly palette: Palette,
    private readonly inline: InlinePrinter,
    private readonly printBlock: BlockPrinter,
    showsAll: boolean,
  ) {
    this.table = new TablePrinter(palette, inline);
    this.cuts = showsAll ? NO_CUTS : CUTS;
  }

  /** `key: value`, or with no key `- value`. */
  print(key: string | undefined, value: unknown, indent: number, page: Page, depth = 0): void {
    if (!page.isFull()) this.entry(key, value, indent, page, depth, false);
  }

  /** With `isAfterDash`, the line has been started. */
  private entry(
    key: string | undefined,
    value: unknown,
    indent: number,
    page: Page,
    depth: number,
    isAfterDash: boolean,
  ): void {
    const { out } = page;
    const start = out.length;
    const used = this.lead(key, indent, page, isAfterDash);
    out.byte(0x20);
    const isBranch = isContainer(value);
    const room = isBranch ? Math.min(page.width - used - 1, MAX_INLINE) : page.room - used - 1;
    if (this.inline.write(value, "line", room, out) >= 0) return;
    if (needsBlock(value)) {
      out.length = isAfterDash ? start - 1 : start;
      return this.printBlock(key, value, indent, page);
    }
    if (!isBranch || (room < 2 && isEmpty(value)))
      return this.wrapScalar(value, used + 1, indent + INDENT, page);
    if (depth >= this.cuts.depth) return this.summarize(value, used, indent + INDENT, page);
    if (key === undefined && !Array.isArray(value))
      return this.members(value, indent + INDENT, page, depth + 1, true);
    out.length--;
    if (Array.isArray(value)) this.items(value, indent + INDENT, page, depth + 1);
    else this.members(value, indent + INDENT, page, depth + 1, false);
  }

  /** Writes the key or the dash, and returns the column after it. */
  private lead(key: string | undefined, indent: number, page: Page, isAfterDash: boolean): number {
    if (!isAfterDash) page.startLine(indent);
    if (key === undefined) {
      page.out.text(this.palette.key("-"));
      return indent + 1;
    }
    const { chunk, width } = this.inline.heading(key);
    if (indent + width > page.room)
      return page.wrapOn(`${this.inline.keyText(key)}:`, this.palette.key, indent, indent);
    page.out.chunk(chunk);
    return indent + width;
  }

  private wrapScalar(value: unknown, used: number, indent: number, page: Page): void {
    const { scalars } = this.inline;
    const isBranch = isContainer(value);
    const text = isBranch ? JSON.stringify(value) : scalars.textOf(value, "line");
    const paint = isBranch ? plain : (part: string) => scalars.paint(part, value);
    // An address or an id that fits on a line of its own stays whole, so that it can be copied.
    if (page.room - used > 10 && (text.includes(" ") || widthOf(text) > page.room - indent))
      return void page.wrapOn(text, paint, used, indent);
    page.out.length--;
    page.wrapped(text, paint, indent, indent);
  }

  private summarize(branch: Attrs, used: number, indent: number, page: Page): void {
    const text = Array.isArray(branch)
      ? `[… ${counted(branch.length, "item")}]`
      : `{ … ${counted(Object.keys(branch).length, "key")} }`;
    if (used + text.length < page.room) return page.out.text(this.palette.source(text));
    page.out.length--;
    page.line(this.palette.source(text), indent);
  }

  private members(fields: Attrs, indent: number, page: Page, depth: number, isAfterDash: boolean): void {
    const keys = Object.keys(fields);
    const shown = Math.min(keys.length, this.cuts.keys);
    for (let i = 0; i < shown && !page.isFull(); i++) {
      const key = keys[i] as string;
      this.entry(key, fields[key], indent, page, depth, i === 0 && isAfterDash);
    }
    this.rest(keys.length - shown, "more key", indent, page);
  }

  private items(all: unknown[], indent: number, page: Page, depth: number): void {
    const few = all.slice(0, this.cuts.scalars);
    const areShort = few.every(
      (item) => !isContainer(item) && (typeof item !== "string" || (item.length <= 24 && isSafe(item))),
    );
    const shown = areShort ? few : all.slice(0, this.cuts.items);
    if (areShort) this.fill(shown, indent, page);
    else if (!this.table.print(shown, indent, page))
      for (const item of shown) this.print(undefined, item, indent, page, depth);
    this.rest(all.length - shown.length, "more item", indent, page);
  }

  /** Short items, as many to a line as fit. */
  private fill(items: unknown[], indent: number, page: Page): void {
    const { out } = page;
    const room = Math.min(page.width, indent + MAX_INLINE) - 1;
    let used = Infinity;
    items.forEach((item, index) => {
      if (page.isFull()) return;
      if (index > 0) out.ascii(", ");
      const width = this.inline.write(item, "inline", room - used - 2, out);
      used += width + 2;
      if (width >= 0) return;
      if (index > 0) out.length--;
      page.startLine(indent);
      used = indent + this.inline.scalars.write(item, "inline", out);
    });
  }

  private rest(count: number, noun: string, indent: number, page: Page): void {
    if (count > 0) page.line(this.palette.source(`… ${counted(count, noun)}`), indent);
  }
}
