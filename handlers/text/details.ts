import { escapeControls, isSafe } from "../../src/support/escape.js";
import { TRUNCATED } from "../../src/support/markers.js";
import { isLoggedError, type LoggedError, stackWithoutCauses } from "../../src/values/error-shape.js";
import { type Field, toJson } from "./fields.js";
import { foldFrames, readLine, traceOf } from "./frames.js";
import type { InlinePrinter } from "./inline.js";
import { withIssuesListed } from "./issues.js";
import type { TextOptions } from "./options.js";
import type { Page } from "./page.js";
import type { FieldPrinter, PairPrinter } from "./pairs.js";
import { type Paint, type Palette, plain } from "./theme.js";
import { TreePrinter } from "./tree.js";
import { widthOf } from "./width.js";

const INDENT = 2;
/** More than a record of the usual size can show. It bounds the memory that a huge one takes in the viewer. */
const MAX_LINES = 300_000;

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

const typeOf = ({ type, name }: LoggedError): string =>
  typeof type === "string" ? type : typeof name === "string" ? name : "Error";

const isSameError = (a: LoggedError, b: LoggedError) => a.stack === b.stack && toJson(a) === toJson(b);

/** Prints the block below a record's title: multi-line values, trees, and errors with their stacks and causes. */
export class DetailPrinter {
  private readonly tree: TreePrinter | undefined;
  private readonly folds: boolean;
  /** Shortens a message that is hard to read, unless all is to be shown. */
  readonly brief: (message: string) => string;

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
    this.brief = inline && options.values !== "all" ? withIssuesListed : (message) => message;
    this.folds = !!inline && options.frames !== "all";
  }

  /** A line of a multi-line text, where a tab is harmless and is layout. */
  safeLine(line: string): string {
    return isSafe(line) ? line : this.pairs.escape(line.replaceAll("\t", "    "));
  }

  print(details: Field[], indent: number, page: Page): void {
    for (const [key, value] of details) {
      if (page.isFull()) return;
      if (this.tree) this.tree.print(key, value, indent, page);
      else this.block(key, value, indent, page);
    }
  }

  /** An error, or text of several lines. With no key it is an item of a list. */
  private block(key: string | undefined, value: unknown, indent: number, page: Page): void {
    const heading = key === undefined ? "-" : `${this.pairs.quoteIfNeeded(key)}:`;
    if (isLoggedError(value))
      return this.error(key === "err" && !indent ? "" : `${heading} `, value, indent, page, []);
    const lines = linesOf(value as string);
    this.line(heading, this.palette.key, indent, page);
    if (key === "stack") return this.frames(lines, [], indent + INDENT, page);
    if (this.tryFrames(lines, indent + INDENT, page)) return;
    for (const line of lines) this.line(this.safeLine(line), plain, indent + INDENT, page);
  }

  /** Prints lines that hold a stack, folded, and tells whether they did. */
  tryFrames(lines: string[], indent: number, page: Page): boolean {
    const holdsStack =
      this.folds && lines.some((line) => line.startsWith("    at ") && /:\d+\)?$/.test(line));
    if (holdsStack) this.frames(lines, [], indent, page);
    return holdsStack;
  }

  /** Only expanded text is wrapped. */
  private line(text: string, paint: Paint, indent: number, page: Page): void {
    if (this.tree) page.wrapped(text, paint, indent, indent + INDENT);
    else page.line(paint(text), indent);
  }

  private frames(lines: string[], wrapper: string[], indent: number, page: Page): void {
    const { source } = this.palette;
    const read = lines.map(readLine);
    for (const { text, kind } of this.folds ? foldFrames(read, wrapper) : read) {
      if (kind === "text") this.line(this.safeLine(text), plain, indent, page);
      else this.line(escapeControls(text.trim()), kind === "app" ? plain : source, indent + INDENT, page);
    }
  }

  private headline(label: string, text: string, indent: number, page: Page): void {
    const { palette } = this;
    if (page.isFull()) return;
    page.startLine(indent);
    page.add(label && palette.key(label));
    const [first = "", ...rest] = linesOf(text).map((line) => this.safeLine(line));
    if (this.tree) page.wrapOn(first, palette.error, indent + widthOf(label), indent + INDENT);
    else page.add(palette.error(first));
    if (this.tryFrames(rest, indent + INDENT, page)) return;
    for (const line of rest) this.line(line, palette.error, indent + INDENT, page);
  }

  private ownFields(own: Field[], indent: number, page: Page): void {
    // Each pair brings its own space, so their line starts one short. It goes again if it stays empty.
    page.line("", indent - 1);
    page.used = indent - 1;
    page.indent = indent;
    const { edits } = page;
    const details: Field[] = [];
    for (const [key, value] of own) this.fields.field(key, value, page, details);
    if (page.edits === edits && !page.isFull()) page.dropLine();
    this.print(details, indent, page);
  }

  /** `wrapper` holds the frames of the error that this one is the cause of. */
  private error(label: string, error: LoggedError, indent: number, page: Page, wrapper: string[]): void {
    const inside = indent + INDENT;
    const type = typeOf(error);
    const message = this.brief(error.message);
    this.headline(label, message ? `${type}: ${message}` : type, indent, page);

    const own: Field[] = [];
    const inner: [label: string, error: LoggedError][] = [];
    for (const key of Object.keys(error)) {
      const value = error[key];
      if (key === "message" || key === "stack" || ((key === "type" || key === "name") && value === type))
        continue;
      if (key === "issues" && message !== error.message) continue;
      // Sequelize has its driver's error under two names.
      const twin =
        this.tree && isLoggedError(value) && inner.slice(-3).find(([, other]) => isSameError(other, value));
      if (twin) twin[0] = `${this.pairs.quoteIfNeeded(key)}, ${twin[0]}`;
      else if (isLoggedError(value)) {
        inner.push([key === "cause" ? "caused by " : `${this.pairs.quoteIfNeeded(key)}: `, value]);
      } else if (key === "errors" && Array.isArray(value) && value.some(isLoggedError)) {
        value.forEach((each, index) => {
          if (isLoggedError(each)) inner.push([`[${index}] `, each]);
          else own.push([`errors.${index}`, each]);
        });
      } else {
        own.push([key, value]);
      }
    }
    if (own.length > 0) this.ownFields(own, inside, page);

    const trace = traceOf(stackWithoutCauses(error), error.message);
    const frames = trace === "" || page.isFull() ? [] : trace.split("\n");
    this.frames(frames, wrapper, indent, page);
    for (const [name, each] of inner) this.error(name, each, inside, page, frames);
  }
}
