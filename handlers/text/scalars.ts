import { isSafe } from "../../src/support/escape.js";
import { REDACTED } from "../../src/support/markers.js";
import type { Piece } from "./fields.js";
import type { PairPrinter } from "./pairs.js";
import type { Paint, Palette, ValueType } from "./theme.js";
import { widthOf } from "./width.js";

/** Where a value stands decides which characters in it would mislead. */
export type Setting = "pair" | "inline" | "line" | "cell";

const LOOKS_TYPED = /^(-?\d+(\.\d+)?([eE][+-]?\d+)?|true|false|null)$/;
/** Most strings: ASCII that needs no escape, and holds no marker such as `[Redacted]`. */
const SIMPLE = /^[ !#-Z\]-~]+$/;
const DATE = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-][\d:]+)$/;
const STAND_IN = /^\[(Truncated|Circular|Thrown: .*|Function .*)\]$/;
const LITERAL_QUOTES = [
  ["'", "'"],
  ["`", "`"],
  ["«", "»"],
] as const;
const NEEDS_QUOTES: Record<Setting, RegExp> = {
  pair: /[ ="]|^[[{]/,
  inline: /[ ,"]|^[[{]|[\]}]$/,
  line: /[ "]|^[[{]/,
  cell: / {2}|^[ [{]| $|"/,
};

const needsQuotes = (text: string, setting: Setting) => NEEDS_QUOTES[setting].test(text) || looksTyped(text);

/** Only a short word, or text that starts with a digit or a sign, can. */
const looksTyped = (text: string) =>
  (text.length <= 5 || text.charCodeAt(0) <= 0x39) && LOOKS_TYPED.test(text);

const isDate = (text: string) => text.length >= 20 && text[10] === "T" && DATE.test(text);

/** Prints numbers, strings and the rest, each in the colour of its type. */
export class ScalarPrinter {
  /** What stands for a hidden value. */
  censor = REDACTED;

  constructor(
    private readonly palette: Palette,
    private readonly pairs: PairPrinter,
  ) {}

  private typeOf(value: unknown): ValueType {
    if (typeof value !== "string")
      return typeof value === "boolean" ? "boolean" : value === null ? "null" : "number";
    if (value === this.censor) return "redacted";
    if (value[0] === "[" && STAND_IN.test(value)) return "null";
    return isDate(value) ? "date" : "string";
  }

  /** The value as it is shown, before it is painted. */
  textOf(value: unknown, setting: Setting, type = this.typeOf(value)): string {
    if (typeof value !== "string") return `${value}`;
    if (type !== "string") return this.pairs.escape(value);
    if (value && !needsQuotes(value, setting) && isSafe(value)) return value;
    // In other quotes it needs no escapes, and can be copied as it is.
    const [open, close] =
      (/["\\]/.test(value) && isSafe(value) && LITERAL_QUOTES.find(([, end]) => !value.includes(end))) || [];
    return open ? open + value + close : this.pairs.quoted(value);
  }

  /** The paint for all or part of a value's text. What was hidden inside a string stands out too. */
  paintOf(value: unknown, isId: boolean, type = this.typeOf(value)): Paint {
    const { censor, palette } = this;
    if (type === "string" && censor && `${value}`.includes(censor))
      return (text) =>
        text
          .split(censor)
          .map((part) => part && palette.string(part))
          .join(palette.redacted(censor));
    return (isId && (type === "string" || type === "number") && palette.id?.(`${value}`)) || palette[type];
  }

  /** Nothing for text of several lines. */
  pieceOf(value: unknown, setting: Setting, isId = false): Piece | undefined {
    if (typeof value === "string") return this.stringPiece(value, setting, isId);
    const text = `${value}`;
    return { text: this.paintOf(value, isId)(text), width: text.length };
  }

  private stringPiece(value: string, setting: Setting, isId: boolean): Piece | undefined {
    const { palette } = this;
    if (this.censor === REDACTED && isDate(value)) return { text: palette.date(value), width: value.length };
    if (this.censor === REDACTED && SIMPLE.test(value)) {
      const text = needsQuotes(value, setting) ? `"${value}"` : value;
      return { text: (isId && palette.id ? palette.id(value) : palette.string)(text), width: text.length };
    }
    if (value.includes("\n")) return undefined;
    const type = this.typeOf(value);
    const text = this.textOf(value, setting, type);
    return { text: this.paintOf(value, isId, type)(text), width: widthOf(text) };
  }
}
