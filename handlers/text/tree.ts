import { encodeChunk } from "../../src/encoding/bytes/byte-buffer.js";
import { isSafe } from "../../src/support/escape.js";
import type { Chunk } from "../../src/values/encoder.js";
import type { Key } from "../../src/values/keys.js";
import type { InlinePrinter } from "./inline.js";
import { type Item, needsBlock } from "./item.js";
import type { Page } from "./page.js";
import { toJson } from "./pairs.js";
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
export type BlockPrinter = (item: Item, indent: number, page: Page) => void;

/** Prints a value that does not fit on the title line as an indented tree, with its short branches inline. */
export class TreePrinter {
  private readonly table: TablePrinter;
  private readonly cuts: typeof CUTS;
  private readonly dash: Chunk;

  constructor(
    private readonly palette: Palette,
    private readonly inline: InlinePrinter,
    private readonly printBlock: BlockPrinter,
    showsAll: boolean,
  ) {
    this.table = new TablePrinter(palette, inline);
    this.dash = encodeChunk(`${palette.key("-")} `);
    this.cuts = showsAll ? NO_CUTS : CUTS;
  }

  /** `key: value`, or with no key `- value`. */
  print(item: Item, indent: number, page: Page, depth = 0): void {
    if (!page.isFull()) this.entry(item, indent, page, depth, false);
  }

  /** With `isAfterDash`, the line has been started. */
  private entry(item: Item, indent: number, page: Page, depth: number, isAfterDash: boolean): void {
    const { out } = page;
    const { key, kind, members } = item;
    const start = out.length;
    if (!isAfterDash) page.startLine(indent);
    const used = this.lead(key, indent, page);
    const room = kind === "scalar" ? page.room - used : Math.min(page.width - used, MAX_INLINE);
    if (this.inline.write(item, "line", room, out) >= 0) return;
    if (needsBlock(item)) {
      out.length = isAfterDash ? start - 1 : start;
      return this.printBlock(item, indent, page);
    }
    if (kind === "scalar" || (room < 2 && members.length === 0))
      return this.wrapScalar(item, used, indent + INDENT, page);
    if (depth >= this.cuts.depth) return this.summarize(item, used, indent + INDENT, page);
    if (key === undefined && kind !== "list")
      return this.members(members, indent + INDENT, page, depth + 1, true);
    out.length--;
    if (kind === "list") this.items(members, indent + INDENT, page, depth + 1);
    else this.members(members, indent + INDENT, page, depth + 1, false);
  }

  /** Writes the key or the dash, and a space. Returns the column after them. */
  private lead(key: Key | undefined, indent: number, page: Page): number {
    if (key === undefined) {
      page.out.chunk(this.dash);
      return indent + 2;
    }
    const { heading, text } = this.inline.labels.of(key);
    if (indent + heading.width - 1 <= page.room) {
      page.out.chunk(heading.chunk);
      return indent + heading.width;
    }
    const used = page.wrapOn(`${text}:`, this.palette.key, indent, indent);
    page.out.byte(0x20);
    return used + 1;
  }

  private wrapScalar(item: Item, used: number, indent: number, page: Page): void {
    const { scalars } = this.inline;
    const { value } = item;
    const isBranch = item.kind !== "scalar";
    const text = isBranch ? toJson(item) : scalars.textOf(value, "line");
    const paint = isBranch ? plain : (part: string) => scalars.paint(part, value);
    // An address or an id that fits on a line of its own stays whole, so that it can be copied.
    if (page.room - used > 10 && (text.includes(" ") || widthOf(text) > page.room - indent))
      return void page.wrapOn(text, paint, used, indent);
    page.out.length--;
    page.wrapped(text, paint, indent, indent);
  }

  private summarize({ kind, members }: Item, used: number, indent: number, page: Page): void {
    const text =
      kind === "list" ? `[… ${counted(members.length, "item")}]` : `{ … ${counted(members.length, "key")} }`;
    if (used + text.length <= page.room) return page.out.text(this.palette.source(text));
    page.out.length--;
    page.line(this.palette.source(text), indent);
  }

  private members(fields: Item[], indent: number, page: Page, depth: number, isAfterDash: boolean): void {
    const shown = Math.min(fields.length, this.cuts.keys);
    for (let i = 0; i < shown && !page.isFull(); i++)
      this.entry(fields[i] as Item, indent, page, depth, i === 0 && isAfterDash);
    this.rest(fields.length - shown, "more key", indent, page);
  }

  private items(all: Item[], indent: number, page: Page, depth: number): void {
    const few = all.slice(0, this.cuts.scalars);
    const areShort = few.every(
      ({ kind, source }) =>
        kind === "scalar" && (typeof source !== "string" || (source.length <= 24 && isSafe(source))),
    );
    const shown = areShort ? few : all.slice(0, this.cuts.items);
    if (areShort) this.fill(shown, indent, page);
    else if (!this.table.print(shown, indent, page))
      for (const item of shown) this.print(item, indent, page, depth);
    this.rest(all.length - shown.length, "more item", indent, page);
  }

  /** Short items, as many to a line as fit. */
  private fill(items: Item[], indent: number, page: Page): void {
    const { out } = page;
    const room = Math.min(page.width, indent + MAX_INLINE) - 1;
    let used = room;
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
