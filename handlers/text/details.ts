import { encodeBytes } from "../../src/encoding/bytes/byte-buffer.js";
import { escapeControls, isSafe } from "../../src/support/escape.js";
import { memoize, memoizeLong } from "../../src/support/memo.js";
import { isLoggedError, type LoggedError } from "../../src/values/error-shape.js";
import type { Page } from "./page.js";
import type { Detail, PairPrinter } from "./pairs.js";
import type { Palette } from "./theme.js";

const FRAME = /^\s+at /;
/** After shortening, the app's own frames are those whose path starts at the project, home or a root. */
const APP_FRAME = /(?:at (?:async )?|\()(?:\.\.?[\\/]|[~/]|[a-z]:[\\/]|file:|https?:)/i;
const INDENT = 2;
const MAX_TRACE_LENGTH = 8192;

export function linesOf(text: string): string[] {
  const lines: string[] = [];
  let start = 0;
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
    lines.push(text.slice(start, text[end - 1] === "\r" ? end - 1 : end));
    start = end + 1;
  }
  if (start < text.length || start === 0) lines.push(text.slice(start));
  return lines;
}

/** The part of a stack after the type and message that head it. */
function traceOf({ stack, message }: LoggedError): string {
  const at = message ? stack.indexOf(message) : -1;
  const isInHead = at >= 0 && !stack.slice(0, at).includes("\n") && stack[0] !== " ";
  if (!isInHead && !/^[\w$]*(:|\n|$)/.test(stack)) return stack;
  const end = stack.indexOf("\n", isInHead ? at + message.length : 0);
  return end < 0 ? "" : stack.slice(end + 1);
}

/** Prints the block below a record's title: multi-line values, and errors with their stacks and causes. */
export class DetailPrinter {
  /** For each trace, its lines as they were last printed, and what stood before each. */
  private readonly printedTrace = memoizeLong(() => ({
    margin: "",
    indent: 0,
    bytes: new Uint8Array() as Uint8Array,
  }));

  private readonly heading = memoize((key) => this.palette.key(`${this.pairs.quote(key)}:`));

  constructor(
    private readonly palette: Palette,
    private readonly pairs: PairPrinter,
  ) {}

  /** A line of a multi-line text, where a tab is harmless and is layout. */
  safeLine(line: string): string {
    return isSafe(line) ? line : this.pairs.escape(line.replaceAll("\t", "    "));
  }

  print(details: Detail[], indent: number, page: Page): void {
    for (const [key, value] of details) {
      if (page.isFull()) return;
      if (typeof value !== "string") {
        this.error(key === "err" && !indent ? "" : `${this.pairs.quote(key)}: `, value, indent, page);
        continue;
      }
      page.line(this.heading(key), indent);
      for (const line of linesOf(value))
        page.line(key === "stack" ? this.frame(line) : this.safeLine(line), indent + INDENT);
    }
  }

  private frame(line: string): string {
    if (!FRAME.test(line)) return this.safeLine(line);
    const text = escapeControls(line.trim());
    return `  ${APP_FRAME.test(line) && !line.includes("node_modules") ? text : this.palette.source(text)}`;
  }

  private trace(trace: string, indent: number, page: Page): void {
    if (!trace || page.isFull()) return;
    if (trace.length > MAX_TRACE_LENGTH) {
      for (const line of trace.split("\n")) page.line(this.frame(line), indent);
      return;
    }
    const margin = page.gutter.text;
    const printed = this.printedTrace(trace);
    if (printed.margin !== margin || printed.indent !== indent) {
      printed.bytes = encodeBytes(
        trace.split("\n").reduce((text, line) => text + margin + " ".repeat(indent) + this.frame(line), ""),
      );
      printed.margin = margin;
      printed.indent = indent;
    }
    page.out.append(printed.bytes);
  }

  private error(label: string, error: LoggedError, indent: number, page: Page): void {
    const { palette } = this;
    const { out } = page;
    const inside = indent + INDENT;
    const type =
      typeof error.type === "string" ? error.type : typeof error.name === "string" ? error.name : "Error";
    linesOf(error.message ? `${type}: ${error.message}` : type).forEach((line, index) => {
      const lead = index === 0 && label ? palette.key(label) : "";
      page.line(lead + palette.error(this.safeLine(line)), index ? inside : indent);
    });

    // Each pair brings its own space, so their line starts one short. It goes again if it stays empty.
    const lineStart = out.length;
    page.line("", inside - 1);
    page.used = inside - 1;
    page.indent = inside;
    const pairsStart = out.length;
    const details: Detail[] = [];
    const inner: [label: string, error: LoggedError][] = [];
    for (const key in error) {
      if (!Object.prototype.hasOwnProperty.call(error, key)) continue;
      const value = error[key];
      if (key === "message" || key === "stack" || ((key === "type" || key === "name") && value === type))
        continue;
      if (isLoggedError(value)) {
        inner.push([key === "cause" ? "caused by " : `${this.pairs.quote(key)}: `, value]);
      } else if (key === "errors" && Array.isArray(value) && value.some(isLoggedError)) {
        value.forEach((member, index) => {
          if (isLoggedError(member)) inner.push([`[${index}] `, member]);
          else this.pairs.field(`errors.${index}`, member, page, details);
        });
      } else {
        this.pairs.field(key, value, page, details);
      }
    }
    if (out.length === pairsStart && !page.isFull()) out.length = lineStart;

    this.print(details, inside, page);
    this.trace(traceOf(error), indent, page);
    for (const [name, member] of inner) this.error(name, member, inside, page);
  }
}
