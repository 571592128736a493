import { type ByteBuffer, encodeChunk } from "../../src/encoding/bytes/byte-buffer.js";
import { UNSAFE } from "../../src/support/escape.js";
import { memoize } from "../../src/support/memo.js";
import type { Attrs } from "../../src/values/attrs.js";
import type { Chunk } from "../../src/values/encoder.js";
import { isLoggedError } from "../../src/values/error-shape.js";
import { isContainer, type ScalarPrinter, type Setting } from "./scalars.js";
import type { Palette } from "./theme.js";
import { widthOf } from "./width.js";

/** Painted text, and the columns that it takes. */
export interface Piece {
  readonly chunk: Chunk;
  readonly width: number;
}

const PLAIN_KEY = new RegExp(`^[^ ="${UNSAFE}]+$`, "u");

/** The most of `room` that could be left after a value. Far cheaper than writing one that will not fit. */
function roomLeft(value: unknown, room: number): number {
  if (typeof value === "string") return room - value.length;
  if (!isContainer(value)) return room - 1;
  let left = room;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length && left >= 0; i++) left = roomLeft(value[i], left - 2);
    return left;
  }
  for (const key in value) {
    left = roomLeft(value[key], left - key.length - 4);
    if (left < 0) break;
  }
  return left;
}

/** Prints a value on one line, if it fits: `{ city: London, tags: [a, b] }`. */
export class InlinePrinter {
  /** `key:`, as in a tree. */
  readonly heading: (key: string) => Piece;
  /** `key=`, as on the title line. */
  readonly label: (key: string) => Piece;

  constructor(
    palette: Palette,
    readonly scalars: ScalarPrinter,
  ) {
    const pieces = (sign: string) =>
      memoize((key) => {
        const text = this.keyText(key) + sign;
        return { chunk: encodeChunk(palette.key(text)), width: widthOf(text) };
      }, 4096);
    this.heading = pieces(":");
    this.label = pieces("=");
  }

  keyText(key: string): string {
    return PLAIN_KEY.test(key) ? key : this.scalars.quoted(key);
  }

  /** Returns the columns taken, or -1 with nothing written if it needs more than `room` or more than a line. */
  write(value: unknown, setting: Setting, room: number, out: ByteBuffer): number {
    if (isContainer(value) && roomLeft(value, room) < 0) return -1;
    const start = out.length;
    const width = this.attempt(value, setting, room, out);
    if (width >= 0 && width <= room) return width;
    out.length = start;
    return -1;
  }

  private attempt(value: unknown, setting: Setting, room: number, out: ByteBuffer): number {
    if (typeof value === "string" && value.length > room * 4) return -1;
    if (!isContainer(value)) return this.scalars.write(value, setting, out);
    if (Array.isArray(value)) return this.list(value, room, out);
    return isLoggedError(value) ? -1 : this.object(value, room, out);
  }

  private list(items: unknown[], room: number, out: ByteBuffer): number {
    out.byte(0x5b);
    let used = 2;
    for (let i = 0; i < items.length; i++) {
      if (i > 0) out.ascii(", ");
      if (i > 0) used += 2;
      const width = used < room ? this.attempt(items[i], "inline", room - used, out) : -1;
      if (width < 0) return -1;
      used += width;
    }
    out.byte(0x5d);
    return used;
  }

  private object(fields: Attrs, room: number, out: ByteBuffer): number {
    const keys = Object.keys(fields);
    let used = 2;
    for (const key of keys) {
      const heading = this.heading(key);
      out.ascii(used === 2 ? "{ " : ", ");
      out.chunk(heading.chunk);
      out.byte(0x20);
      used += heading.width + 3;
      const width = used < room ? this.attempt(fields[key], "inline", room - used, out) : -1;
      if (width < 0) return -1;
      used += width;
    }
    out.ascii(keys.length ? " }" : "{}");
    return used;
  }
}
