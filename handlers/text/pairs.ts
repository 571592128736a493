import { type ByteBuffer, encodeChunk } from "../../src/encoding/bytes/byte-buffer.js";
import { writeIfBare, writeIfPlain } from "../../src/encoding/bytes/quote.js";
import { isObject } from "../../src/support/checks.js";
import { escapeAllButColor, escapeControls, UNSAFE } from "../../src/support/escape.js";
import { isEmpty } from "../../src/values/attrs.js";
import type { Chunk } from "../../src/values/encoder.js";
import { isLoggedError } from "../../src/values/error-shape.js";
import type { TextOptions } from "./options.js";
import type { Page } from "./page.js";
import { isContainer } from "./scalars.js";
import { type Palette, plain } from "./theme.js";

const NEEDS_QUOTES = new RegExp(`[ ="${UNSAFE}]`, "u");
const MAX_LABELS = 4096;
const MAX_CACHED_LENGTH = 256;

/** A value that needs lines of its own, in the block below. */
export type Detail = [key: string, value: unknown];

export interface FieldPrinter {
  /** Prints ` key=value`, or adds it to `details`. */
  field(key: string, value: unknown, page: Page, details: Detail[]): void;
  /** Prints text that the `stringify` option gave. */
  verbatim(key: string, text: string, page: Page): void;
}

/** A dotted key, as it is printed. */
class Label {
  chunk: Chunk | undefined = undefined;
  children: Map<string, Label> | undefined = undefined;

  constructor(readonly path: string | undefined) {}
}

function holdsError(value: unknown): boolean {
  if (!isContainer(value)) return false;
  return Array.isArray(value)
    ? value.some(holdsError)
    : isLoggedError(value) || Object.values(value).some(holdsError);
}

/** `JSON.stringify`, but for numbers that a log gave as digits. */
export function toJson(value: unknown): string {
  if (!isContainer(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
  if (Array.isArray(value))
    return value.some(isObject) ? `[${value.map(toJson).join()}]` : JSON.stringify(value);
  const members = Object.keys(value).map((key) => `${JSON.stringify(key)}:${toJson(value[key])}`);
  return `{${members.join()}}`;
}

/** Writes a number, a literal or harmless ASCII with no string made for it. After false, `out` holds rubbish. */
function writeSimple(out: ByteBuffer, value: unknown, isItem: boolean): boolean {
  if (typeof value === "string") {
    if (!isItem && writeIfBare(out, value)) return true;
    if (value.includes("\n")) return false;
    out.byte(0x22);
    const isWritten = writeIfPlain(out, value);
    out.byte(0x22);
    return isWritten && (isItem || value === "" || value.includes(" ") || value.includes("="));
  }
  if (typeof value === "number") out.number(value);
  else if (isContainer(value)) return false;
  else out.literal(value as boolean);
  return true;
}

function writeSimpleList(out: ByteBuffer, items: unknown[]): boolean {
  for (let i = 0; i < items.length; i++) {
    out.byte(i === 0 ? 0x5b : 0x2c);
    if (!writeSimple(out, items[i], true)) return false;
  }
  out.byte(0x5d);
  return items.length > 0;
}

/** Prints plain data as ` key=value` pairs. What needs more than a line is added to `details` instead. */
export class PairPrinter implements FieldPrinter {
  readonly escape: (text: string) => string;
  private root = new Label(undefined);
  private labelCount = 0;

  constructor(
    private readonly palette: Palette,
    options: TextOptions,
  ) {
    this.escape = options.allowAnsi ? escapeAllButColor : escapeControls;
  }

  quote(text: string): string {
    return text && !NEEDS_QUOTES.test(text) ? text : `"${this.escape(text.replace(/["\\]/g, "\\$&"))}"`;
  }

  verbatim(key: string, text: string, page: Page): void {
    this.pair(this.labelOf(this.root, key), this.escape(text), page);
  }

  field(key: string, value: unknown, page: Page, details: Detail[]): void {
    this.value(this.labelOf(this.root, key), value, page, details);
  }

  private labelOf(parent: Label, key: string): Label {
    let label = parent.children?.get(key);
    if (label !== undefined) return label;
    const path = parent.path === undefined ? key : `${parent.path}.${key}`;
    label = new Label(path);
    if (++this.labelCount % MAX_LABELS === 0) this.root = new Label(undefined);
    parent.children ??= new Map();
    if (path.length <= MAX_CACHED_LENGTH) parent.children.set(key, label);
    return label;
  }

  private writeLabel(label: Label, { out }: Page): void {
    label.chunk ??= encodeChunk(` ${this.palette.key(`${this.quote(label.path as string)}=`)}`);
    out.chunk(label.chunk);
  }

  private pair(label: Label, text: string, page: Page): void {
    const start = page.out.length;
    this.writeLabel(label, page);
    page.out.text(this.palette.value(text));
    page.flow(start);
  }

  private simplePair(label: Label, value: unknown, page: Page): boolean {
    const { out } = page;
    const start = out.length;
    this.writeLabel(label, page);
    if (!(Array.isArray(value) ? writeSimpleList(out, value) : writeSimple(out, value, false))) {
      out.length = start;
      return false;
    }
    page.flow(start);
    return true;
  }

  private value(label: Label, value: unknown, page: Page, details: Detail[]): void {
    if (page.isFull()) return;
    const isNested = isContainer(value) && !Array.isArray(value);
    if (!isNested && this.palette.value === plain && this.simplePair(label, value, page)) return;
    if (!isContainer(value)) {
      if (typeof value === "string" && value.includes("\n")) details.push([label.path as string, value]);
      else this.pair(label, typeof value === "string" ? this.quote(value) : String(value), page);
    } else if (Array.isArray(value) ? !holdsError(value) : isEmpty(value)) {
      this.pair(label, this.escape(toJson(value)), page);
    } else if (isLoggedError(value)) {
      details.push([label.path as string, value]);
    } else {
      for (const key in value) {
        if (Object.prototype.hasOwnProperty.call(value, key))
          this.value(this.labelOf(label, key), value[key], page, details);
      }
    }
  }
}
