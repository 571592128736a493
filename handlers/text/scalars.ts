import { isSafe } from "../../src/support/escape.js";
import { REDACTED } from "../../src/support/markers.js";
import type { Piece } from "./fields.js";
import type { PairPrinter } from "./pairs.js";
import type { Palette, ValueType } from "./theme.js";
import { widthOf } from "./width.js";

/** Where a value stands decides which characters in it would mislead. */
export type Setting = "pair" | "inline" | "line" | "cell";

const LOOKS_TYPED = /^(-?\d+(\.\d+)?([eE][+-]?\d+)?|true|false|null)$/;
/** Most strings: ASCII that can be shown as it is in any setting, and is too long or too wordy to look typed. */
const WORD = /^(?!true$|false$|null$|[-\d][\d.eE+-]*$)[!#-+\--<>-Z^-z|~]+$/;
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
    if (value.length < 10) return "string";
    if (value[0] === "[" && STAND_IN.test(value)) return "null";
    return value.length >= 20 && value[10] === "T" && DATE.test(value) ? "date" : "string";
  }

  /** The value as it is shown, before it is painted. */
  textOf(value: unknown, setting: Setting, type = this.typeOf(value)): string {
    if (typeof value !== "string") return `${value}`;
    if (type !== "string") return this.pairs.escape(value);
    const isBare = value && !NEEDS_QUOTES[setting].test(value) && isSafe(value) && !LOOKS_TYPED.test(value);
    if (isBare) return value;
    // In other quotes it needs no escapes, and can be copied as it is.
    const [open, close] =
      (/["\\]/.test(value) && isSafe(value) && LITERAL_QUOTES.find(([, end]) => !value.includes(end))) || [];
    return open ? open + value + close : this.pairs.quoted(value);
  }

  /** Paints `text`, which is all or part of `value`. What was hidden inside a string stands out too. */
  paint(text: string, value: unknown, type = this.typeOf(value)): string {
    const { censor, palette } = this;
    if (type !== "string" || !censor || !text.includes(censor)) return palette[type](text);
    return text
      .split(censor)
      .map((part) => part && palette.string(part))
      .join(palette.redacted(censor));
  }

  /** Nothing for text of several lines. */
  pieceOf(value: unknown, setting: Setting): Piece | undefined {
    const type = this.typeOf(value);
    if (typeof value !== "string") {
      const text = `${value}`;
      return { text: this.palette[type](text), width: text.length };
    }
    if (this.censor === REDACTED && (type === "date" || WORD.test(value)))
      return { text: this.palette[type](value), width: value.length };
    if (value.includes("\n")) return undefined;
    const text = this.textOf(value, setting, type);
    return { text: this.paint(text, value, type), width: widthOf(text) };
  }
}
