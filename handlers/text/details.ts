import { encodeChunk } from "../../src/encoding/bytes/byte-buffer.js";
import { Brackets, moveKept } from "../../src/encoding/bytes/marked.js";
import { escapeControls, isSafe } from "../../src/support/escape.js";
import { TRUNCATED } from "../../src/support/markers.js";
import { NOT_PLAIN } from "../../src/support/marks.js";
import { memoize } from "../../src/support/memo.js";
import { FRAME, foldFrames, isAppFrame } from "./frames.js";
import { toInk } from "./ink.js";
import type { InlinePrinter } from "./inline.js";
import { type Item, type Piece, toItem } from "./item.js";
import type { TextOptions } from "./options.js";
import type { Page } from "./page.js";
import type { FieldPrinter, PairPrinter } from "./pairs.js";
import { type Paint, type Palette, plain } from "./theme.js";
import { type Frames, framesOf } from "./traces.js";
import { TreePrinter } from "./tree.js";
import { widthOf } from "./width.js";

const INDENT = 2;
/** More than a record of the usual size can show. It bounds the memory that a huge one takes in the viewer. */
const MAX_LINES = 300_000;

export function linesOf(text: string): string[] {
  const lines: string[] = [];
  let start = 0;
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
    if (lines.length === MAX_LINES) return [...lines, TRUNCATED];
    lines.push(text.slice(start, text[end - 1] === "\r" ? end - 1 : end));
    start = end + 1;
  }
  if (start < text.length || start === 0) lines.push(text.slice(start));
  return lines;
}

function typeOf(error: Item): Item {
  const type = error.member("type");
  const found = type?.isString ? type : error.member("name");
  return found?.isString ? found : toItem(undefined, "Error");
}

/** Prints the block below a record's title: multi-line values, trees, and errors with their stacks and causes. */
export class DetailPrinter {
  private readonly tree: TreePrinter | undefined;
  private readonly folds: boolean;
  /** For the two halves of a headline. */
  private readonly errorCodes: [Brackets, Brackets] | undefined;
  private readonly labelOf: (label: string) => Piece;

  /** With `inline` the text is expanded. */
  constructor(
    private readonly palette: Palette,
    private readonly pairs: PairPrinter,
    private readonly fields: FieldPrinter,
    inline: InlinePrinter | undefined,
    options: TextOptions,
  ) {
    this.tree =
      inline &&
      new TreePrinter(palette, inline, (...block) => this.block(...block), options.values === "all");
    const { codes } = toInk(palette.error);
    this.errorCodes = codes && [new Brackets(codes.before, ""), new Brackets("", codes.after)];
    this.labelOf = memoize((label) => ({
      chunk: encodeChunk(label && palette.key(label)),
      width: widthOf(label),
    }));
    this.folds = !!inline && options.frames !== "all";
  }

  /** A line of a multi-line text, where a tab is harmless and is layout. */
  safeLine(line: string): string {
    return isSafe(line) ? line : this.pairs.escape(line.replaceAll("\t", "    "));
  }

  print(details: Item[], indent: number, page: Page): void {
    for (const item of details) {
      if (page.isFull()) return;
      if (this.tree) this.tree.print(item, indent, page);
      else this.block(item, indent, page);
    }
  }

  /** An error, or text of several lines. With no key it is an item of a list. */
  private block(item: Item, indent: number, page: Page): void {
    const key = item.key?.name;
    if (item.kind === "error") {
      const label = key === undefined ? "- " : key === "err" && !indent ? "" : `${this.pairs.quote(key)}: `;
      return this.error(label, item, indent, page, undefined);
    }
    const lines = linesOf(item.source as string);
    this.heading(key === undefined ? "-" : `${this.pairs.quote(key)}:`, indent, page);
    if (key === "stack") return this.frames(lines, "", indent + INDENT, page);
    for (const line of lines) this.line(this.safeLine(line), plain, indent + INDENT, page);
  }

  private heading(text: string, indent: number, page: Page): void {
    const { chunk, width } = this.labelOf(text);
    if (indent + width > page.room || page.isFull()) return this.line(text, this.palette.key, indent, page);
    page.startLine(indent);
    page.out.chunk(chunk);
  }

  /** Only expanded text is wrapped. */
  private line(text: string, paint: Paint, indent: number, page: Page): void {
    if (this.tree) page.wrapped(text, paint, indent, indent + INDENT);
    else page.line(paint(text), indent);
  }

  private frames(lines: string[], wrapper: string, indent: number, page: Page): void {
    const { source } = this.palette;
    for (const line of this.folds ? foldFrames(lines, wrapper) : lines) {
      if (typeof line !== "string") this.line(escapeControls(line.note), source, indent + INDENT, page);
      else if (!FRAME.test(line)) this.line(this.safeLine(line), plain, indent, page);
      else this.line(escapeControls(line.trim()), isAppFrame(line) ? plain : source, indent + INDENT, page);
    }
  }

  /** Writes `type: message` from their bytes, if they are plain and fit on the line. */
  private headlineQuickly(type: Item, message: Item, used: number, page: Page): boolean {
    const codes = this.errorCodes;
    if (!codes || !type.bytes || !message.bytes || (type.marks | message.marks) & NOT_PLAIN) return false;
    if (message.least === 0 || used + type.least + message.least + 2 > page.room) return false;
    moveKept(page.out, type.bytes, type.start, type.least, codes[0], false);
    page.out.twoBytes(0x3a, 0x20);
    moveKept(page.out, message.bytes, message.start, message.least, codes[1], false);
    return true;
  }

  private headline(label: string, type: Item, message: Item, indent: number, page: Page): void {
    const { palette } = this;
    if (page.isFull()) return;
    const { chunk, width } = this.labelOf(label);
    page.startLine(indent);
    page.out.chunk(chunk);
    if (this.headlineQuickly(type, message, indent + width, page)) return;
    const text = message.value ? `${type.value}: ${message.value}` : `${type.value}`;
    const [first = "", ...rest] = linesOf(text).map((line) => this.safeLine(line));
    if (this.tree) page.wrapOn(first, palette.error, indent + width, indent + INDENT);
    else page.out.text(palette.error(first));
    for (const line of rest) this.line(line, palette.error, indent + INDENT, page);
  }

  private ownFields(items: Item[], indent: number, page: Page): void {
    const { out } = page;
    // Each pair brings its own space, so their line starts one short. It goes again if it stays empty.
    const lineStart = out.length;
    page.line("", indent - 1);
    page.used = indent - 1;
    page.indent = indent;
    const pairsStart = out.length;
    const details: Item[] = [];
    for (const item of items) this.fields.field(item, page, details);
    if (out.length === pairsStart && !page.isFull()) out.length = lineStart;
    this.print(details, indent, page);
  }

  /** `wrapper` is the trace of the error that this one is the cause of. */
  private error(label: string, error: Item, indent: number, page: Page, wrapper: Frames | undefined): void {
    const { out } = page;
    const inside = indent + INDENT;
    const type = typeOf(error);
    const message = error.member("message") as Item;
    const stack = error.member("stack") as Item;
    this.headline(label, type, message, indent, page);

    const own: Item[] = [];
    const inner: [label: string, error: Item][] = [];
    for (const item of error.members) {
      if (item === message || item === stack || item === type) continue;
      const { name } = item;
      if ((name === "type" || name === "name") && item.value === type.value) continue;
      if (item.kind === "error") {
        inner.push([name === "cause" ? "caused by " : `${this.pairs.quote(name)}: `, item]);
      } else if (
        name === "errors" &&
        item.kind === "list" &&
        item.members.some(({ kind }) => kind === "error")
      ) {
        item.members.forEach((member, index) => {
          if (member.kind === "error") inner.push([`[${index}] `, member]);
          else own.push(member.renamed(`errors.${index}`));
        });
      } else {
        own.push(item);
      }
    }
    if (own.length > 0) this.ownFields(own, inside, page);

    const frames = framesOf(stack, message);
    if (frames.text !== "" && !page.isFull() && !frames.repeat(wrapper, indent, page)) {
      const start = out.length;
      this.frames(frames.text.split("\n"), wrapper?.text ?? "", indent, page);
      frames.remember(start, wrapper, indent, page);
    }
    for (const [name, member] of inner)
      this.error(name, member, inside, page, this.folds ? frames : undefined);
  }
}
