import type { ByteBuffer } from "../../src/encoding/bytes/byte-buffer.js";
import type { Key } from "../../src/values/keys.js";
import type { Item } from "./item.js";
import type { Labels } from "./labels.js";
import type { ScalarPrinter, Setting } from "./scalars.js";

/** Prints a value on one line, if it fits: `{ city: London, tags: [a, b] }`. */
export class InlinePrinter {
  constructor(
    readonly labels: Labels,
    readonly scalars: ScalarPrinter,
  ) {}

  /** Returns the columns taken, or -1 with nothing written if it needs more than `room` or more than a line. */
  write(item: Item, setting: Setting, room: number, out: ByteBuffer): number {
    // Far cheaper than writing one that will not fit.
    if (item.kind !== "scalar" && item.least > room) return -1;
    const start = out.length;
    const width = this.attempt(item, setting, room, out);
    if (width >= 0 && width <= room) return width;
    out.length = start;
    return -1;
  }

  private attempt(item: Item, setting: Setting, room: number, out: ByteBuffer): number {
    const { kind } = item;
    if (kind === "scalar") return item.least > room * 4 ? -1 : this.scalars.write(item, setting, out);
    if (kind === "list") return this.list(item.members, room, out);
    return kind === "error" ? -1 : this.object(item.members, room, out);
  }

  private list(items: Item[], room: number, out: ByteBuffer): number {
    out.byte(0x5b);
    let used = 2;
    for (let i = 0; i < items.length; i++) {
      if (i > 0) out.twoBytes(0x2c, 0x20);
      if (i > 0) used += 2;
      const width = used < room ? this.attempt(items[i] as Item, "inline", room - used, out) : -1;
      if (width < 0) return -1;
      used += width;
    }
    out.byte(0x5d);
    return used;
  }

  private object(fields: Item[], room: number, out: ByteBuffer): number {
    let used = 2;
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i] as Item;
      const { heading } = this.labels.of(field.key as Key);
      out.twoBytes(i === 0 ? 0x7b : 0x2c, 0x20);
      out.chunk(heading.chunk);
      used += heading.width + 2;
      const width = used < room ? this.attempt(field, "inline", room - used, out) : -1;
      if (width < 0) return -1;
      used += width;
    }
    out.twoBytes(fields.length > 0 ? 0x20 : 0x7b, 0x7d);
    return used;
  }
}
