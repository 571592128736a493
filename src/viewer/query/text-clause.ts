import { escapeRegExp } from "../../support/escape.js";
import { isContainer } from "../../values/stand-ins.js";
import type { ReadRecord } from "../records/record.js";

/** One `--grep`. */
export class Grep {
  private hasMatched = false;
  private readonly pattern: RegExp | undefined;
  /** The escapes that could be hiding the text in a raw line. */
  private readonly escapes: RegExp;

  constructor(
    private readonly text: string,
    ignoresCase: boolean,
  ) {
    this.pattern = ignoresCase ? new RegExp(escapeRegExp(text), "i") : undefined;
    this.escapes = /^[\w .,:-]*$/.test(text) ? /\\u00[2-7]|\\x/ : /\\/;
  }

  isIn(text: string): boolean {
    const isFound = this.pattern ? this.pattern.test(text) : text.includes(this.text);
    this.hasMatched ||= isFound;
    return isFound;
  }

  mayBeIn(line: string): boolean {
    return this.isIn(line) || (line.includes("\\") && this.escapes.test(line));
  }

  /** `line` is the text that held this record and no other, if there is such. */
  isInRecord({ prefix, fields, wrapper }: ReadRecord, line: string): boolean {
    return this.isIn(line) || this.isInValue([prefix, fields, wrapper?.fields]);
  }

  private isInValue(value: unknown): boolean {
    if (!isContainer(value)) return typeof value === "string" && this.isIn(value);
    return Object.keys(value).some(
      (key) => (!Array.isArray(value) && this.isIn(key)) || this.isInValue(value[key]),
    );
  }

  /** What the user may have meant, if nothing has matched. */
  hint(): string | undefined {
    const { text } = this;
    if (this.hasMatched) return undefined;
    if (/^[\w.@-]+ ?(?:!=|[=<>])/.test(text))
      return `no line has the text "${text}"; to compare a field, use -w "${text}"`;
    return /\.\*|\||\\[dw]|^\^/.test(text)
      ? `no line has the text "${text}"; for a pattern, use -w "msg~${text}"`
      : undefined;
  }
}
