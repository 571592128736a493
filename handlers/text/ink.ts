import { ByteBuffer } from "../../src/encoding/bytes/byte-buffer.js";
import { Brackets, keepMarked, moveKept } from "../../src/encoding/bytes/marked.js";
import { Item } from "./item.js";
import { type Paint, plain } from "./theme.js";

/** A style, and its codes as bytes where it is nothing more than those. */
export interface Ink {
  readonly paint: Paint;
  readonly codes: Brackets | undefined;
}

export function toInk(paint: Paint): Ink {
  const [open, close] = paint === plain ? ["", ""] : (paint.codes ?? []);
  return { paint, codes: open === undefined || close === undefined ? undefined : new Brackets(open, close) };
}

let scratch: ByteBuffer | undefined;

/** A string item that has its bytes and marks: the item itself, or a stand-in that lasts until the next call. */
export function withBytes(item: Item): Item {
  if (item.bytes !== undefined) return item;
  scratch ??= new ByteBuffer();
  scratch.clear();
  const copy = new Item(item.key, "scalar", item.value);
  copy.marks = keepMarked(scratch, copy.source as string);
  copy.bytes = scratch;
  return copy;
}

/** Writes a string of plain ASCII from its bytes, and returns the columns taken; -1 if the ink needs a string. */
export function writeKept(out: ByteBuffer, item: Item, { codes }: Ink, isQuoted: boolean): number {
  if (codes === undefined) return -1;
  moveKept(out, item.bytes as ByteBuffer, item.start, item.least, codes, isQuoted);
  return isQuoted ? item.least + 2 : item.least;
}
