import { type ByteBuffer, encodeChunk } from "../../src/encoding/bytes/byte-buffer.js";
import { writeNumber } from "../../src/encoding/bytes/decimal.js";
import { escapeAllButColor, escapeControls, UNSAFE } from "../../src/support/escape.js";
import { EQUALS, NOT_PLAIN, SPACE } from "../../src/support/marks.js";
import type { Chunk } from "../../src/values/encoder.js";
import type { Key } from "../../src/values/keys.js";
import { type Ink, toInk, withBytes, writeKept } from "./ink.js";
import { type Item, needsBlock } from "./item.js";
import type { TextOptions } from "./options.js";
import type { Page } from "./page.js";
import { type Palette, plain } from "./theme.js";

const NEEDS_QUOTES = new RegExp(`[ ="${UNSAFE}]`, "u");
const MAX_LABELS = 4096;
const MAX_CACHED_LENGTH = 256;

export interface FieldPrinter {
  /** Prints ` key=value`, or adds an item that needs lines of its own to `details`. */
  field(item: Item, page: Page, details: Item[]): void;
  /** Prints text that the `stringify` option gave. */
  verbatim(key: Key, text: string, page: Page): void;
}

/** A dotted key, as it is printed. */
class DottedKey {
  chunk: Chunk | undefined = undefined;
  children: Map<string, DottedKey> | undefined = undefined;

  constructor(readonly path: string | undefined) {}
}

const holdsError = ({ kind, members }: Item): boolean => kind === "error" || members.some(holdsError);

export function toJson(item: Item): string {
  const { kind, members } = item;
  if (kind === "scalar") return item.isString ? JSON.stringify(item.value) : String(item.source);
  if (kind === "list") return `[${members.map(toJson).join()}]`;
  return `{${members.map((member) => `${JSON.stringify(member.key?.name)}:${toJson(member)}`).join()}}`;
}

/** Writes a number, a literal or harmless ASCII with no string made for it, and tells whether it did. */
function writeSimple(out: ByteBuffer, item: Item, isInList: boolean, bare: Ink): boolean {
  if (item.kind !== "scalar") return false;
  if (item.isString) {
    const kept = withBytes(item);
    if (kept.marks & NOT_PLAIN) return false;
    writeKept(out, kept, bare, isInList || kept.least === 0 || (kept.marks & (SPACE | EQUALS)) !== 0);
  } else if (typeof item.source === "number") writeNumber(out, item.source);
  else out.literal(item.source as boolean);
  return true;
}

/** After false, `out` holds rubbish. */
function writeSimpleList(out: ByteBuffer, items: Item[], bare: Ink): boolean {
  for (let i = 0; i < items.length; i++) {
    out.byte(i === 0 ? 0x5b : 0x2c);
    if (!writeSimple(out, items[i] as Item, true, bare)) return false;
  }
  out.byte(0x5d);
  return items.length > 0;
}

/** Prints items as ` key=value` pairs. What needs more than a line is added to `details` instead. */
export class PairPrinter implements FieldPrinter {
  readonly escape: (text: string) => string;
  private root = new DottedKey(undefined);
  private labelCount = 0;
  private readonly bare = toInk(plain);

  constructor(
    private readonly palette: Palette,
    options: TextOptions,
  ) {
    this.escape = options.allowAnsi ? escapeAllButColor : escapeControls;
  }

  quote(text: string): string {
    return text && !NEEDS_QUOTES.test(text) ? text : `"${this.escape(text.replace(/["\\]/g, "\\$&"))}"`;
  }

  verbatim({ name }: Key, text: string, page: Page): void {
    this.pair(this.labelOf(this.root, name), this.escape(text), page);
  }

  field(item: Item, page: Page, details: Item[]): void {
    this.value(this.labelOf(this.root, item.name), item, page, details);
  }

  private labelOf(parent: DottedKey, key: string): DottedKey {
    let label = parent.children?.get(key);
    if (label !== undefined) return label;
    const path = parent.path === undefined ? key : `${parent.path}.${key}`;
    label = new DottedKey(path);
    if (++this.labelCount % MAX_LABELS === 0) this.root = new DottedKey(undefined);
    parent.children ??= new Map();
    if (path.length <= MAX_CACHED_LENGTH) parent.children.set(key, label);
    return label;
  }

  private writeLabel(label: DottedKey, { out }: Page): void {
    label.chunk ??= encodeChunk(` ${this.palette.key(`${this.quote(label.path as string)}=`)}`);
    out.chunk(label.chunk);
  }

  private pair(label: DottedKey, text: string, page: Page): void {
    const start = page.out.length;
    this.writeLabel(label, page);
    page.out.text(this.palette.value(text));
    page.flow(start);
  }

  private simplePair(label: DottedKey, item: Item, page: Page): boolean {
    const { out } = page;
    const start = out.length;
    this.writeLabel(label, page);
    const isWritten =
      item.kind === "list"
        ? writeSimpleList(out, item.members, this.bare)
        : writeSimple(out, item, false, this.bare);
    if (isWritten) page.flow(start);
    else out.length = start;
    return isWritten;
  }

  private value(label: DottedKey, item: Item, page: Page, details: Item[]): void {
    if (page.isFull()) return;
    const { kind, members } = item;
    const isNested = kind === "object" || kind === "error";
    if (!isNested && this.palette.value === plain && this.simplePair(label, item, page)) return;
    if (needsBlock(item)) {
      details.push(label.path === item.key?.name ? item : item.renamed(label.path as string));
    } else if (kind === "scalar") {
      this.pair(label, item.isString ? this.quote(item.value as string) : String(item.source), page);
    } else if (kind === "list" ? !holdsError(item) : members.length === 0) {
      this.pair(label, this.escape(toJson(item)), page);
    } else {
      for (let at = 0; at < members.length; at++) {
        const member = members[at] as Item;
        this.value(this.labelOf(label, member.key?.name ?? `${at}`), member, page, details);
      }
    }
  }
}
