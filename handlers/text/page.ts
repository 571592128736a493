import type { ByteBuffer } from "../../src/encoding/bytes/byte-buffer.js";
import { TRUNCATED } from "../../src/support/markers.js";
import type { Chunk } from "../../src/values/encoder.js";
import { widthOf } from "./width.js";

/** Starts a further line of a record: a line break, the margin and a bar, so that none can pass for a record. */
export interface Gutter {
  readonly text: string;
  readonly chunk: Chunk;
}

/** One record as it is being written: where it goes, how far it may grow, and where its lines end. */
export class Page {
  /** Columns used on the current line, past the margin. Kept only while wrapping. */
  used = 0;
  /** Where a pair starts when it moves to a new line. */
  indent = 0;
  private isCut = false;

  constructor(
    readonly out: ByteBuffer,
    readonly gutter: Gutter,
    /** Columns past the margin; `Infinity` for no wrapping. */
    readonly room: number,
    private readonly limit: number,
  ) {}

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
    this.out.chunk(this.gutter.chunk);
    this.out.spaces(indent);
    if (text !== "") this.out.text(text);
    else if (indent === 0) this.out.length--;
  }

  /** Moves what was written since `start` to a new line if it does not fit. It moves whole, so that it can be copied. */
  flow(start: number): void {
    if (this.room === Infinity) return;
    const piece = this.out.toString(start);
    this.used += widthOf(piece);
    if (this.used <= this.room) return;
    const text = piece.trimStart();
    this.out.length = start;
    while (this.out.bytes[this.out.length - 1] === 0x20) this.out.length--;
    this.line(text, this.indent);
    this.used = this.indent + widthOf(text);
  }
}
