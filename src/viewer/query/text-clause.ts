import { escapeRegExp } from "../../support/escape.js";
import { isContainer } from "../../values/stand-ins.js";
import { closestText } from "../hints/closest.js";
import type { Evidence } from "../hints/sample.js";
import { shellQuoted } from "../hints/shell.js";
import { tipForText } from "../hints/syntax.js";
import type { ReadRecord } from "../records/record.js";
import { Clause, type Glance } from "./clause.js";

/** One `--grep`, or with `isExcluded` one `--exclude`. */
export class TextClause extends Clause {
  override readonly readsText = true;
  private hasFound = false;
  private readonly pattern: RegExp | undefined;
  /** The escapes that could be hiding the text in a raw line. */
  private readonly escapes: RegExp;

  constructor(
    private readonly text: string,
    ignoresCase: boolean,
    readonly isExcluded: boolean,
  ) {
    super(`--${isExcluded ? "exclude" : "grep"} ${shellQuoted(text)}`);
    this.pattern = ignoresCase ? new RegExp(escapeRegExp(text), "i") : undefined;
    this.escapes = /^[\w .,:-]*$/.test(text) ? /\\u00[2-7]|\\x/ : /\\/;
  }

  private isIn(text: string): boolean {
    const isFound = this.pattern ? this.pattern.test(text) : text.includes(this.text);
    this.hasFound ||= isFound;
    return isFound;
  }

  /** A line may hold several records, so the text in it rules out none of them for `--exclude`. */
  override mayHold({ line }: Glance): boolean {
    return this.isExcluded || this.isIn(line) || (line.includes("\\") && this.escapes.test(line));
  }

  holdsFor({ prefix, fields, wrapper }: ReadRecord, line: string): boolean {
    return (this.isIn(line) || this.isInValue([prefix, fields, wrapper?.fields])) !== this.isExcluded;
  }

  holdsForText(text: string): boolean {
    return this.isIn(text) !== this.isExcluded;
  }

  private isInValue(value: unknown): boolean {
    if (!isContainer(value)) return typeof value === "string" && this.isIn(value);
    return Object.keys(value).some(
      (key) => (!Array.isArray(value) && this.isIn(key)) || this.isInValue(value[key]),
    );
  }

  closest({ lines }: Evidence): string | undefined {
    if (this.isExcluded) return "every line has that text";
    return closestText(lines, this.text);
  }

  override notices(): string[] {
    const tip = this.hasFound ? undefined : tipForText(this.text, this.isExcluded);
    return tip ? [`no line has the text "${this.text}"; ${tip}`] : [];
  }
}
