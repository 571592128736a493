import { isSafe } from "../../src/support/escape.js";
import type { Attrs } from "../../src/values/attrs.js";
import { isContainer } from "../../src/values/stand-ins.js";
import { needsBlock, type Piece, sizeOf, toJson } from "./fields.js";
import type { InlinePrinter, Label } from "./inline.js";
import type { Page } from "./page.js";
import { TablePrinter } from "./table.js";
import { type Palette, plain } from "./theme.js";
import { widthOf } from "./width.js";

const INDENT = 2;
/** A branch wider than this is easier to read as lines, however wide the terminal. */
const MAX_INLINE = 100;
const CUTS = { depth: 6, keys: 200, items: 30, scalars: 100 };
const NO_CUTS = { depth: Infinity, keys: Infinity, items: Infinity, scalars: Infinity };

export const counted = (count: number, noun: string): string =>
  `${count < 1000 ? count : count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

const roomAfter = (used: number, isBranch: boolean, page: Page) =>
  isBranch ? Math.min(page.width - used, MAX_INLINE) : page.room - used;

/** Prints what a tree cannot: an error, or text of several lines. */
export type BlockPrinter = (key: string | undefined, value: unknown, indent: number, page: Page) => void;

/** Prints a value that does not fit on the title line as an indented tree, with its short branches inline. */
export class TreePrinter {
  private readonly table: TablePrinter;
  private readonly cuts: typeof CUTS;
  /** Stands for the key of an item in a list. */
  private readonly dash: Label;

  constructor(
    private readonly palette: Palette,
    private readonly inline: InlinePrinter,
    private readonly printBlock: BlockPrinter,
    showsAll: boolean,
  ) {
    this.table = new TablePrinter(palette, inline);
    this.dash = { text: "-", pair: "", heading: palette.key("-"), spaced: `${palette.key("-")} `, width: 2 };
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
    parent?: Label,
  ): void {
    const isBranch = isContainer(value);
    const label = key === undefined ? this.dash : this.inline.labelIn(parent, key);
    const hasRoom = key === undefined || indent + label.width - 1 <= page.room;
    let piece = hasRoom
      ? this.inline.fit(value, "line", roomAfter(indent + label.width, isBranch, page), label)
      : undefined;
    if (!piece && needsBlock(value)) {
      if (isAfterDash) page.dropSpace();
      return this.printBlock(key, value, indent, page);
    }
    if (!isAfterDash) page.startLine(indent);
    if (piece) return page.add(label.spaced + piece.text);
    if (hasRoom) page.add(label.heading);
    const used = hasRoom
      ? indent + label.width
      : page.wrapOn(`${label.text}:`, this.palette.key, indent, indent) + 1;
    piece = hasRoom ? undefined : this.inline.fit(value, "line", roomAfter(used, isBranch, page), label);
    if (piece) return page.add(` ${piece.text}`);
    const inside = indent + INDENT;
    if (!isBranch || (roomAfter(used, true, page) < 2 && sizeOf(value) === 0))
      return this.wrapScalar(label, value, used, inside, page);
    if (depth >= this.cuts.depth) return this.summarize(value, used, inside, page);
    if (Array.isArray(value)) return this.items(value, inside, page, depth + 1);
    if (key === undefined) page.add(" ");
    this.members(label, value, inside, page, depth + 1);
  }

  private wrapScalar(label: Label, value: unknown, used: number, indent: number, page: Page): void {
    const { scalars } = this.inline;
    const isBranch = isContainer(value);
    const text = isBranch ? toJson(value) : scalars.textOf(value, "line");
    const paint = isBranch ? plain : scalars.paintOf(value, !!label.isId);
    // An address or an id that fits on a line of its own stays whole, so that it can be copied.
    if (page.room - used > 10 && (text.includes(" ") || widthOf(text) > page.room - indent)) {
      page.add(" ");
      page.wrapOn(text, paint, used, indent);
    } else page.wrapped(text, paint, indent, indent);
  }

  private summarize(branch: object, used: number, indent: number, page: Page): void {
    const count = sizeOf(branch);
    const text = Array.isArray(branch) ? `[… ${counted(count, "item")}]` : `{ … ${counted(count, "key")} }`;
    if (used + text.length <= page.room) page.add(` ${this.palette.source(text)}`);
    else page.line(this.palette.source(text), indent);
  }

  private members(parent: Label, fields: Attrs, indent: number, page: Page, depth: number): void {
    const keys = Object.keys(fields);
    const values = Object.values(fields);
    const shown = Math.min(keys.length, this.cuts.keys);
    for (let i = 0; i < shown && !page.isFull(); i++)
      this.entry(keys[i], values[i], indent, page, depth, i === 0 && parent === this.dash, parent);
    this.rest(keys.length - shown, "more key", indent, page);
  }

  private items(all: unknown[], indent: number, page: Page, depth: number): void {
    const few = all.slice(0, this.cuts.scalars);
    const areShort = few.every((item) =>
      typeof item === "string" ? item.length <= 24 && isSafe(item) : !isContainer(item),
    );
    const shown = areShort ? few : all.slice(0, this.cuts.items);
    if (areShort) this.fill(shown, indent, page);
    else if (!this.table.print(shown, indent, page))
      for (const item of shown) this.print(undefined, item, indent, page, depth);
    this.rest(all.length - shown.length, "more item", indent, page);
  }

  /** Short items, as many to a line as fit. */
  private fill(items: unknown[], indent: number, page: Page): void {
    const room = Math.min(page.width, indent + MAX_INLINE) - 1;
    let used = room;
    for (const [index, item] of items.entries()) {
      if (page.isFull()) return;
      const { text, width } = this.inline.scalars.pieceOf(item, "inline") as Piece;
      used += width + 2;
      if (index > 0) page.add(used <= room ? ", " : ",");
      if (used > room) {
        page.startLine(indent);
        used = indent + width;
      }
      page.add(text);
    }
  }

  private rest(count: number, noun: string, indent: number, page: Page): void {
    if (count > 0) page.line(this.palette.source(`… ${counted(count, noun)}`), indent);
  }
}
