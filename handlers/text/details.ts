import { escapeControls, isSafe } from "../../src/support/escape.js";
import { TRUNCATED } from "../../src/support/markers.js";
import { copyOf, memoizeLong } from "../../src/support/memo.js";
import { isLoggedError, type LoggedError } from "../../src/values/error-shape.js";
import { FRAME, foldFrames, isAppFrame } from "./frames.js";
import type { InlinePrinter } from "./inline.js";
import type { TextOptions } from "./options.js";
import type { Page } from "./page.js";
import type { Detail, FieldPrinter, PairPrinter } from "./pairs.js";
import { type Paint, type Palette, plain } from "./theme.js";
import { TreePrinter } from "./tree.js";
import { widthOf } from "./width.js";

const INDENT = 2;
/** More than a record of the usual size can show. It bounds the memory that a huge one takes in the viewer. */
const MAX_LINES = 300_000;
const MAX_TRACE_LENGTH = 8192;

export function linesOf(text: string): string[] {
  const lines: string[] = [];
  let start = 0;
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
    if (lines.length === MAX_LINES) return [...lines, TRUNCATED];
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

/** A trace as it was last printed, and what that depended on. */
interface PrintedTrace {
  gutter: string;
  indent: number;
  room: number;
  wrapper: string;
  bytes: Uint8Array;
}

/** Prints the block below a record's title: multi-line values, trees, and errors with their stacks and causes. */
export class DetailPrinter {
  private readonly printedTrace = memoizeLong(
    (): PrintedTrace => ({ gutter: "", indent: 0, room: 0, wrapper: "", bytes: new Uint8Array() }),
  );
  private readonly tree: TreePrinter | undefined;
  private readonly folds: boolean;

  /** With `inline` the text is expanded. */
  constructor(
    private readonly palette: Palette,
    private readonly pairs: PairPrinter,
    private readonly fields: FieldPrinter,
    inline: InlinePrinter | undefined,
    options: TextOptions,
  ) {
    this.tree =
      inline &&
      new TreePrinter(palette, inline, (...block) => this.block(...block), options.values === "all");
    this.folds = !!inline && options.frames !== "all";
  }

  /** A line of a multi-line text, where a tab is harmless and is layout. */
  safeLine(line: string): string {
    return isSafe(line) ? line : this.pairs.escape(line.replaceAll("\t", "    "));
  }

  print(details: Detail[], indent: number, page: Page): void {
    for (const [key, value] of details) {
      if (page.isFull()) return;
      if (this.tree) this.tree.print(key, value, indent, page);
      else this.block(key, value as string | LoggedError, indent, page);
    }
  }

  /** With no key it is an item of a list. */
  private block(key: string | undefined, value: string | LoggedError, indent: number, page: Page): void {
    if (typeof value !== "string") {
      const label = key === undefined ? "- " : key === "err" && !indent ? "" : `${this.pairs.quote(key)}: `;
      return this.error(label, value, indent, page, "");
    }
    this.line(key === undefined ? "-" : `${this.pairs.quote(key)}:`, this.palette.key, indent, page);
    if (key === "stack") return this.frames(linesOf(value), "", indent + INDENT, page);
    for (const line of linesOf(value)) this.line(this.safeLine(line), plain, indent + INDENT, page);
  }

  /** Only expanded text is wrapped. */
  private line(text: string, paint: Paint, indent: number, page: Page): void {
    if (this.tree) page.wrapped(text, paint, indent, indent + INDENT);
    else page.line(paint(text), indent);
  }

  private frames(lines: string[], wrapper: string, indent: number, page: Page): void {
    const { source } = this.palette;
    for (const line of this.folds ? foldFrames(lines, wrapper) : lines) {
      if (typeof line !== "string") this.line(escapeControls(line.note), source, indent + INDENT, page);
      else if (!FRAME.test(line)) this.line(this.safeLine(line), plain, indent, page);
      else this.line(escapeControls(line.trim()), isAppFrame(line) ? plain : source, indent + INDENT, page);
    }
  }

  private trace(trace: string, wrapper: string, indent: number, page: Page): void {
    if (!trace || page.isFull()) return;
    const { out } = page;
    const printed = trace.length > MAX_TRACE_LENGTH ? undefined : this.printedTrace(trace);
    const { room } = page;
    const gutter = page.gutter.text;
    const isAsBefore = printed?.gutter === gutter && printed.indent === indent && printed.room === room;
    if (isAsBefore && printed.wrapper === wrapper) return out.append(printed.bytes);
    const start = out.length;
    this.frames(trace.split("\n"), wrapper, indent, page);
    if (!printed || page.isFull() || wrapper.length > MAX_TRACE_LENGTH) return;
    Object.assign(printed, {
      gutter,
      indent,
      room,
      wrapper: copyOf(wrapper),
      bytes: new Uint8Array(out.bytes.subarray(start, out.length)),
    });
  }

  private headline(label: string, text: string, indent: number, page: Page): void {
    const { palette } = this;
    if (page.isFull()) return;
    const [first = "", ...rest] = linesOf(text).map((line) => this.safeLine(line));
    page.startLine(indent);
    if (label) page.out.text(palette.key(label));
    if (this.tree) page.wrapOn(first, palette.error, indent + widthOf(label), indent + INDENT);
    else page.out.text(palette.error(first));
    for (const line of rest) this.line(line, palette.error, indent + INDENT, page);
  }

  /** `wrapper` is the trace of the error that this one is the cause of. */
  private error(label: string, error: LoggedError, indent: number, page: Page, wrapper: string): void {
    const { out } = page;
    const inside = indent + INDENT;
    const type =
      typeof error.type === "string" ? error.type : typeof error.name === "string" ? error.name : "Error";
    this.headline(label, error.message ? `${type}: ${error.message}` : type, indent, page);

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
          else this.fields.field(`errors.${index}`, member, page, details);
        });
      } else {
        this.fields.field(key, value, page, details);
      }
    }
    if (out.length === pairsStart && !page.isFull()) out.length = lineStart;

    this.print(details, inside, page);
    const trace = traceOf(error);
    this.trace(trace, wrapper, indent, page);
    for (const [name, member] of inner) this.error(name, member, inside, page, this.folds ? trace : "");
  }
}
