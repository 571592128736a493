import { type ByteBuffer, encodeChunk } from "../../src/encoding/bytes/byte-buffer.js";
import { TRUNCATED } from "../../src/support/markers.js";
import type { Chunk } from "../../src/values/encoder.js";
import type { Paint } from "./theme.js";
import { ENDLESS, widthOf, wrap } from "./width.js";

const USUAL_WIDTH = 100;
const MIN_ROOM = 8;
const MAX_KEPT_INDENT = 16;

/** Starts a further line of a record: a line break, the margin and a bar, so that none can pass for a record. */
export class Gutter {
  private readonly indented: Chunk[] = [];

  constructor(private readonly text: string) {}

  write(out: ByteBuffer, indent: number): void {
    const { indented } = this;
    const kept = Math.min(indent, MAX_KEPT_INDENT);
    while (indented.length <= kept) indented.push(encodeChunk(this.text + " ".repeat(indented.length)));
    out.chunk(indented[kept] as Chunk);
    if (indent > kept) out.spaces(indent - kept);
  }
}

/** One record as it is being written: where it goes, how far it may grow, and where its lines end. */
export class Page {
  /** Columns used on the current line, past the margin. Kept only while wrapping. */
  used = 0;
  /** Where a pair starts when it moves to a new line. */
  indent = 0;
  /** Columns kept free at the end of the title line, for `lineEnd`. */
  reserved = 0;
  private lineEnd = "";
  private isCut = false;

  constructor(
    readonly out: ByteBuffer,
    readonly gutter: Gutter,
    /** Columns past the margin, or `ENDLESS`. */
    readonly room: number,
    private readonly limit: number,
  ) {}

  /** The columns that a tree or a table may take, which are limited even where lines are not. */
  get width(): number {
    return this.room === ENDLESS ? USUAL_WIDTH : this.room;
  }

  /** Holds `text` for the end of this line, so that what comes between leaves room for it. */
  reserve(text: string, width: number): void {
    this.lineEnd = text;
    this.reserved = this.room === ENDLESS ? 0 : width;
  }

  endLine(): void {
    if (this.lineEnd !== "") this.out.text(this.lineEnd);
    this.lineEnd = "";
    this.reserved = 0;
  }

  startLine(indent: number): void {
    this.gutter.write(this.out, indent);
  }

  /** Goes on from column `used` with text that wraps to `indent`, and returns the column after it. */
  wrapOn(text: string, paint: Paint, used: number, indent: number): number {
    if (this.room === ENDLESS) {
      this.out.text(paint(text));
      return used + text.length;
    }
    const parts = wrap(text, Math.max(this.room - used, 1), Math.max(this.room - indent, MIN_ROOM));
    parts.forEach((part, index) => {
      if (index) this.line(paint(part), indent);
      else this.out.text(paint(part));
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
    if (this.out.length - this.out.start <= this.limit) return false;
    if (!this.isCut) this.out.ascii(` ${TRUNCATED}`);
    this.isCut = true;
    return true;
  }

  /** Adds a line to the block below the title. */
  line(text: string, indent = 0): void {
    if (this.isFull()) return;
    this.startLine(indent);
    if (text !== "") this.out.text(text);
    else if (indent === 0) this.out.length--;
  }

  /** Moves what was written since `start` to a new line if it does not fit. It moves whole, so that it can be copied. */
  flow(start: number): void {
    if (this.room === ENDLESS) return;
    const piece = this.out.toString(start);
    this.used += widthOf(piece);
    if (this.used <= this.room - this.reserved) return;
    const text = piece.trimStart();
    this.out.length = start;
    while (this.out.bytes[this.out.length - 1] === 0x20) this.out.length--;
    this.endLine();
    this.line(text, this.indent);
    this.used = this.indent + widthOf(text);
  }
}
