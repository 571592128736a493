import { escapeAllButColor, escapeControls, isSafe } from "../../src/support/escape.js";
import { isEmpty } from "../../src/values/attrs.js";
import { isLoggedError } from "../../src/values/error-shape.js";
import { isContainer } from "../../src/values/stand-ins.js";
import { type Field, needsBlock, toJson } from "./fields.js";
import type { TextOptions } from "./options.js";
import type { Page } from "./page.js";
import type { Palette } from "./theme.js";

export interface FieldPrinter {
  /** Prints ` key=value`, or adds a field that needs lines of its own to `details`. */
  field(key: string, value: unknown, page: Page, details: Field[]): void;
  /** Prints text that the `stringify` option gave. */
  verbatim(key: string, text: string, page: Page): void;
}

const holdsError = (value: unknown): boolean =>
  isContainer(value) && (isLoggedError(value) || Object.values(value).some(holdsError));

/** Prints fields as ` key=value` pairs, with dotted keys and lists as JSON. */
export class PairPrinter implements FieldPrinter {
  readonly escape: (text: string) => string;

  constructor(
    private readonly palette: Palette,
    options: TextOptions,
  ) {
    this.escape = options.allowAnsi ? escapeAllButColor : escapeControls;
  }

  quoted(text: string): string {
    return `"${this.escape(/["\\]/.test(text) ? text.replace(/["\\]/g, "\\$&") : text)}"`;
  }

  quoteIfNeeded(text: string): string {
    return text && !/[ ="]/.test(text) && isSafe(text) ? text : this.quoted(text);
  }

  verbatim(key: string, text: string, page: Page): void {
    this.pair(key, this.escape(text), page);
  }

  field(key: string, value: unknown, page: Page, details: Field[]): void {
    if (page.isFull()) return;
    if (needsBlock(value)) details.push([key, value]);
    else if (!isContainer(value))
      this.pair(key, typeof value === "string" ? this.quoteIfNeeded(value) : `${value}`, page);
    else if (Array.isArray(value) ? !holdsError(value) : isEmpty(value))
      this.pair(key, this.escape(toJson(value)), page);
    else for (const name of Object.keys(value)) this.field(`${key}.${name}`, value[name], page, details);
  }

  private pair(key: string, text: string, page: Page): void {
    const { palette } = this;
    page.flow(` ${palette.key(`${this.quoteIfNeeded(key)}=`)}${palette.value(text)}`);
  }
}
