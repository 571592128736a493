import type { ByteBuffer } from "../../src/encoding/bytes/byte-buffer.js";
import { writeNumber } from "../../src/encoding/bytes/decimal.js";
import { writeBracket } from "../../src/encoding/bytes/marked.js";
import { charCodeAt } from "../../src/support/char-code.js";
import { UNSAFE } from "../../src/support/escape.js";
import { REDACTED } from "../../src/support/markers.js";
import { BRACKET, COMMA, EQUALS, NOT_PLAIN, SPACE } from "../../src/support/marks.js";
import { type Ink, toInk, withBytes, writeKept } from "./ink.js";
import { type Item, needsBlock } from "./item.js";
import { type Palette, VALUE_TYPES, type ValueType } from "./theme.js";
import { widthOf } from "./width.js";

/** Where a value stands decides which characters in it would mislead. */
export type Setting = "pair" | "inline" | "line" | "cell";

const LOOKS_TYPED = /^(-?\d+(\.\d+)?([eE][+-]?\d+)?|true|false|null)$/;
const DATE = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-][\d:]+)$/;
const STAND_IN = /^\[(Truncated|Circular|Thrown: .*|Function .*)\]$/;
const NEEDS_QUOTES: Record<Setting, RegExp> = {
  pair: new RegExp(`[ ="${UNSAFE}]|^[[{]`, "u"),
  inline: new RegExp(`[ ,"${UNSAFE}]|^[[{]|[\\]}]$`, "u"),
  line: new RegExp(`[ "${UNSAFE}]|^[[{]`, "u"),
  cell: new RegExp(`  |^[ [{]| $|["${UNSAFE}]`, "u"),
};

/** Whether plain ASCII needs quotes. Its first and last bytes spare nearly any the patterns. */
function misleads(text: string, marks: number, first: number, last: number, setting: Setting): boolean {
  const signs =
    setting === "cell" ? 0 : SPACE | (setting === "pair" ? EQUALS : setting === "inline" ? COMMA : 0);
  if (marks & signs || first === 0x7b) return true;
  if (setting === "inline" && (last === 0x7d || last === 0x5d)) return true;
  if (first > 0x39) return text.length <= 5 && (text === "true" || text === "false" || text === "null");
  return (first >= 0x30 || first === 0x2d) && last <= 0x39 && LOOKS_TYPED.test(text);
}

/** Prints numbers, strings and the rest, each in the colour of its type. */
export class ScalarPrinter {
  /** What stands for a hidden value. */
  censor = REDACTED;
  private readonly inks: Record<ValueType, Ink>;

  constructor(
    private readonly palette: Palette,
    readonly makeSafe: (text: string) => string,
  ) {
    this.inks = Object.fromEntries(VALUE_TYPES.map((type) => [type, toInk(palette[type])])) as Record<
      ValueType,
      Ink
    >;
  }

  private typeOf(value: unknown): ValueType {
    if (typeof value !== "string")
      return typeof value === "boolean" ? "boolean" : value === null ? "null" : "number";
    if (value === this.censor) return "redacted";
    if (value.length < 10) return "string";
    if (charCodeAt.call(value, 0) === 0x5b && STAND_IN.test(value)) return "null";
    return value.length >= 20 && charCodeAt.call(value, 10) === 0x54 && DATE.test(value) ? "date" : "string";
  }

  /** The value as it is shown, before it is painted. */
  textOf(value: unknown, setting: Setting): string {
    if (typeof value !== "string") return String(value);
    const isBare =
      this.typeOf(value) !== "string" ||
      (value && !NEEDS_QUOTES[setting].test(value) && !LOOKS_TYPED.test(value));
    return isBare ? this.makeSafe(value) : this.quoted(value);
  }

  private quoted(text: string): string {
    return `"${this.makeSafe(text.replace(/["\\]/g, "\\$&"))}"`;
  }

  /** Paints `text`, which is all or part of `value`. What was hidden inside a string stands out too. */
  paint(text: string, value: unknown): string {
    const type = this.typeOf(value);
    const { censor, palette } = this;
    if (type !== "string" || !censor || !text.includes(censor)) return palette[type](text);
    return text
      .split(censor)
      .map((part) => part && palette.string(part))
      .join(palette.redacted(censor));
  }

  /** Returns the columns taken, or -1 for text of several lines. */
  write(item: Item, setting: Setting, out: ByteBuffer): number {
    const width = item.isString
      ? this.writeWord(withBytes(item), setting, out)
      : this.writeOther(item.source, out);
    if (width >= 0 || needsBlock(item)) return width;
    const { value } = item;
    const text = this.textOf(value, setting);
    out.text(this.paint(text, value));
    return widthOf(text);
  }

  /** This and the next need no string made for the value. With -1 they have written nothing. */
  private writeOther(value: unknown, out: ByteBuffer): number {
    const { inks } = this;
    const { codes } = typeof value === "boolean" ? inks.boolean : value === null ? inks.null : inks.number;
    if (codes === undefined) return -1;
    writeBracket(out, codes.open, codes.openLength);
    const start = out.length;
    if (typeof value === "number") writeNumber(out, value);
    else out.literal(value as boolean);
    const width = out.length - start;
    writeBracket(out, codes.close, codes.closeLength);
    return width;
  }

  private writeWord(item: Item, setting: Setting, out: ByteBuffer): number {
    const { marks, start, least: count } = item;
    const store = item.bytes as ByteBuffer;
    const { view } = store;
    const mayBeDate = count >= 20 && view.getUint8(start + 10) === 0x54;
    // The usual censor, like a stand-in, shows by its bracket.
    if (marks & (NOT_PLAIN | BRACKET) || mayBeDate || this.censor !== REDACTED || count === 0) {
      const type = item.isDate ? "date" : this.typeOf(item.source as string);
      if (type !== "string") return marks & NOT_PLAIN ? -1 : writeKept(out, item, this.inks[type], false);
      if (count === 0) return writeKept(out, item, this.inks.string, true);
      if (marks & (NOT_PLAIN | BRACKET) || (item.source as string).includes(this.censor)) return -1;
    }
    const text = item.source as string;
    if (marks & SPACE && setting === "cell" && NEEDS_QUOTES.cell.test(text)) return -1;
    const isQuoted = misleads(text, marks, view.getUint8(start), view.getUint8(start + count - 1), setting);
    return writeKept(out, item, this.inks.string, isQuoted);
  }
}
