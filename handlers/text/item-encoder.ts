import { ByteBuffer } from "../../src/encoding/bytes/byte-buffer.js";
import { keepScanning } from "../../src/encoding/bytes/marked.js";
import { ISO_LENGTH } from "../../src/support/iso-time.js";
import { type Encoder, type Place, sizeOfNumber, sizeOfPlace, type Trace } from "../../src/values/encoder.js";
import type { StringGuard } from "../../src/values/string-guard.js";
import { Item, type ItemKind } from "./item.js";

const IDLE = /* @__PURE__ */ new Item(undefined, "scalar", null);

/** Builds items from what the walk finds. It keeps the bytes of each string, so that none is copied twice. */
export class ItemEncoder implements Encoder {
  readonly items = this;
  private readonly store = new ByteBuffer();
  private current = IDLE;
  private readonly outer: Item[] = [];
  private estimate = 0;
  private hasStack = false;

  /** Returns the list that the attrs which follow go into. */
  begin(): Item[] {
    this.current = new Item(undefined, "object", undefined);
    this.estimate = 0;
    return this.current.members;
  }

  /** Ends the life of the bytes of all items so far. */
  clear(): void {
    this.store.clear();
    this.hasStack = false;
    this.current = IDLE;
  }

  size(): number {
    return this.estimate;
  }

  private add(place: Place, value: unknown, size: number, isDate = false): Item {
    const key = typeof place === "number" ? undefined : place;
    const item = new Item(key, "scalar", value, isDate);
    if (key?.isStack) this.hasStack = true;
    this.current.add(item);
    this.estimate += size + sizeOfPlace(place);
    return item;
  }

  string(place: Place, value: string): void {
    this.add(place, value, value.length + 2);
  }

  stringIfClean(place: Place, value: string, guard: StringGuard): boolean {
    const { store } = this;
    const start = store.length;
    const found = keepScanning(store, value);
    if (!guard.passes(value, found)) return false;
    const item = this.add(place, value, value.length + 2);
    item.bytes = store;
    item.start = start;
    item.marks = found;
    return true;
  }

  date(place: Place, time: number): void {
    const item = this.add(place, time, ISO_LENGTH + 2, true);
    item.bytes = this.store;
    item.start = this.store.length;
    this.store.isoTime(time);
  }

  stack(place: Place, head: string, trace: Trace, guard?: StringGuard): boolean {
    if (guard && !guard.passesUnscanned(head)) return false;
    this.add(place, head + trace.text, head.length + trace.text.length + 2).extra = { head, trace };
    return true;
  }

  number(place: Place, value: number): void {
    this.add(place, value, sizeOfNumber(value));
  }

  literal(place: Place, value: unknown): void {
    this.add(place, value, 4);
  }

  private open(place: Place, kind: ItemKind): number {
    this.outer.push(this.current);
    this.current = new Item(typeof place === "number" ? undefined : place, kind, undefined);
    this.estimate += sizeOfPlace(place) + 1;
    return 0;
  }

  openObject(place: Place): number {
    return this.open(place, "object");
  }

  closeObject(_place: Place, _mark: number, dropIfEmpty: boolean): void {
    const finished = this.current;
    this.current = this.outer.pop() as Item;
    if (this.hasStack && finished.kind === "object") finished.noteIfError();
    if (!dropIfEmpty || finished.members.length > 0) this.current.add(finished);
  }

  openArray(place: Place): number {
    return this.open(place, "list");
  }

  closeArray(place: Place, mark: number): void {
    this.closeObject(place, mark, false);
  }
}
