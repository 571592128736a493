import { type ByteBuffer, encodeChunk } from "../../src/encoding/bytes/byte-buffer.js";
import { writeMarked } from "../../src/encoding/bytes/marked.js";
import { addQuotes } from "../../src/encoding/bytes/quote.js";
import { charCodeAt } from "../../src/support/char-code.js";
import { isObject } from "../../src/support/checks.js";
import { UNSAFE } from "../../src/support/escape.js";
import { REDACTED } from "../../src/support/markers.js";
import { BRACKET, COMMA, EQUALS, NOT_PLAIN, SPACE } from "../../src/support/marks.js";
import type { Attrs } from "../../src/values/attrs.js";
import type { Chunk } from "../../src/values/encoder.js";
import { isLoggedError, type LoggedError } from "../../src/values/error-shape.js";
import { Numeral } from "../../src/values/stand-ins.js";
import { type Paint, type Palette, plain, VALUE_TYPES, type ValueType } from "./theme.js";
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

/** A style, and its codes as bytes where it is nothing more than those. */
interface Ink {
  readonly paint: Paint;
  readonly codes: [open: Chunk, close: Chunk] | undefined;
}

function toInk(paint: Paint): Ink {
  const codes = paint === plain ? ["", ""] : paint.codes;
  return { paint, codes: codes && (codes.map(encodeChunk) as [Chunk, Chunk]) };
}

export const isContainer = (value: unknown): value is Attrs => isObject(value) && !(value instanceof Numeral);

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

  quoted(text: string): string {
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
  write(value: unknown, setting: Setting, out: ByteBuffer): number {
    const start = out.length;
    const width = this.writeQuickly(value, setting, out);
    if (width >= 0) return width;
    out.length = start;
    if (needsBlock(value)) return -1;
    const text = this.textOf(value, setting);
    out.text(this.paint(text, value));
    return widthOf(text);
  }

  /** Harmless ASCII needs no string made for it. After -1, `out` holds rubbish. */
  private writeQuickly(value: unknown, setting: Setting, out: ByteBuffer): number {
    const type = this.typeOf(value);
    const { codes } =
      type === "string" ? this.inks.string : type === "number" ? this.inks.number : this.inks[type];
    if (codes === undefined) return -1;
    out.chunk(codes[0]);
    const start = out.length;
    if (typeof value === "number") out.number(value);
    else if (typeof value !== "string") out.literal(value as boolean);
    else if (!this.writeWord(value, type, setting, out)) return -1;
    const width = out.length - start;
    out.chunk(codes[1]);
    return width;
  }

  private writeWord(text: string, type: ValueType, setting: Setting, out: ByteBuffer): boolean {
    const start = out.length;
    const marks = writeMarked(out, text);
    if (marks & NOT_PLAIN) return false;
    if (type !== "string") return true;
    // The usual censor shows by its bracket.
    if (marks & BRACKET || (this.censor !== REDACTED && text.includes(this.censor))) return false;
    const misleading =
      setting === "pair"
        ? SPACE | EQUALS
        : setting === "inline"
          ? SPACE | COMMA
          : setting === "line"
            ? SPACE
            : 0;
    if (setting === "cell" && marks & SPACE && NEEDS_QUOTES.cell.test(text)) return false;
    // By its first and last bytes, nearly any string can be told from a number, a literal and a bracket.
    const first = out.bytes[start] as number;
    const last = out.bytes[out.length - 1] as number;
    const mayLookTyped = text.length <= 5 || (first <= 0x39 && last <= 0x39);
    const looksNested = first === 0x7b || (setting === "inline" && (last === 0x7d || last === 0x5d));
    if (marks & misleading || text === "" || looksNested || (mayLookTyped && LOOKS_TYPED.test(text)))
      addQuotes(out, start);
    return true;
  }
}

export const needsBlock = (value: unknown): value is string | LoggedError =>
  typeof value === "string" ? value.includes("\n") : isLoggedError(value);
