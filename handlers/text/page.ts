import { TRUNCATED } from "../../src/support/markers.js";
import { detached } from "../../src/support/memo.js";
import type { Paint } from "./theme.js";
import { ENDLESS, widthOf, wrap } from "./width.js";

const USUAL_WIDTH = 100;
const MIN_ROOM = 8;

/** Starts a further line of a record: a line break, the margin and a bar, so that none can pass for a record. */
export class Gutter {
  private readonly indented: string[] = [];

  constructor(
    readonly prefix: string,
    readonly margin: number,
    private readonly bar: string,
  ) {}

  at(indent: number): string {
    this.indented[indent] ??= detached(
      `\n${this.prefix}${" ".repeat(Math.max(this.margin - 2, 1))}${this.bar} ${" ".repeat(indent)}`,
    );
    return this.indented[indent];
  }
}

/** One record as it is being written: how far it may grow, and where its lines end. */
export class Page {
  /** Columns used on the current line, past the margin. Kept only while wrapping. */
  used = 0;
  /** Where a pair starts when it moves to a new line. */
  indent = 0;
  /** Columns kept free at the end of the title line, for `lineEnd`. */
  reserved = 0;
  /** Goes up with each `add`, so that a caller can tell whether anything was printed. */
  edits = 0;
  /** The lines before the current one. */
  private done = "";
  private lineEnd = "";
  private isCut = false;

  constructor(
    /** The line being written. */
    public current: string,
    private readonly gutter: Gutter,
    /** Columns past the margin, or `ENDLESS`. */
    readonly room: number,
    private readonly limit: number,
  ) {}

  /** The columns that a tree or a table may take, which are limited even where lines are not. */
  get width(): number {
    return this.room === ENDLESS ? USUAL_WIDTH : this.room;
  }

  add(text: string): void {
    this.current += text;
    this.edits++;
  }

  /** Takes back the space that the line ends with. */
  dropSpace(): void {
    this.current = this.current.slice(0, -1);
  }

  /** Holds `text` for the end of this line, so that what comes between leaves room for it. */
  reserve(text: string, width: number): void {
    this.lineEnd = text;
    this.reserved = this.room === ENDLESS ? 0 : width;
  }

  endLine(): void {
    this.current += this.lineEnd;
    this.lineEnd = "";
    this.reserved = 0;
  }

  startLine(indent: number): void {
    this.done += this.current;
    this.current = this.gutter.at(indent);
  }

  /** Takes back the line that has just been started. */
  dropLine(): void {
    this.current = "";
  }

  /** Goes on from column `used` with text that wraps to `indent`, and returns the column after it. */
  wrapOn(text: string, paint: Paint, used: number, indent: number): number {
    if (this.room === ENDLESS) {
      this.add(paint(text));
      return used + text.length;
    }
    const parts = wrap(text, Math.max(this.room - used, 1), Math.max(this.room - indent, MIN_ROOM));
    parts.forEach((part, index) => {
      if (index) this.line(paint(part), indent);
      else this.add(paint(part));
    });
    return (parts.length > 1 ? indent : used) + widthOf(parts.at(-1) ?? "");
  }

  /** Adds a line that wraps to `hanging`. */
  wrapped(text: string, paint: Paint, indent: number, hanging: number): void {
    if (text === "" || this.isFull()) return this.line("", indent);
    this.startLine(indent);
    this.wrapOn(text, paint, indent, hanging);
  }

  /** Dotted keys and indented lines can outgrow the data by far, so text has a limit of its own. */
  isFull(): boolean {
    if (!this.isCut && this.done.length + this.current.length > this.limit) {
      this.add(` ${TRUNCATED}`);
      this.isCut = true;
    }
    return this.isCut;
  }

  /** Adds a line to the block below the title. */
  line(text: string, indent = 0): void {
    if (this.isFull()) return;
    this.startLine(indent);
    if (text === "" && indent === 0) this.dropSpace();
    else this.add(text);
  }

  /** Adds a piece that starts with a space, on a new line if it does not fit. It moves whole, so that it can be copied. */
  flow(piece: string): void {
    if (this.room !== ENDLESS) this.used += widthOf(piece);
    if (this.room === ENDLESS || this.used <= this.room - this.reserved) return this.add(piece);
    while (this.current.endsWith(" ")) this.dropSpace();
    this.endLine();
    const text = piece.trimStart();
    this.line(text, this.indent);
    this.used = this.indent + widthOf(text);
  }

  toString(): string {
    return `${this.done}${this.current}\n`;
  }
}
