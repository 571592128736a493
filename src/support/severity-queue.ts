export interface Item {
  /** Its place in the order: the queue's `serial` when it is pushed. */
  readonly serial: number;
  readonly level: number;
  readonly text: string;
}

/** What an item costs beyond its text, so that many short ones are bounded too. */
const OVERHEAD = 64;
const NONE: readonly never[] = [];

export const bySerial = (a: Item, b: Item): number => a.serial - b.serial;

/** The records of one level, in order. Those before `head` have left. */
interface Lane<T> {
  items: (T | undefined)[];
  head: number;
}

/** Records in their order, within a bound. When it is reached, the least severe make way. */
export class SeverityQueue<T extends Item = Item> {
  /** Only lanes that hold something. */
  private readonly lanes = new Map<number, Lane<T>>();
  /** In characters. */
  size = 0;
  /** The serial number for the next record. */
  serial = 0;
  count = 0;

  /** `capacity` is in characters. */
  constructor(
    private readonly capacity: number,
    private readonly maxCount = Infinity,
  ) {}

  /** Returns the records that were dropped, which may include this one. */
  push(item: T): readonly T[] {
    this.serial++;
    this.enter(item).items.push(item);
    let dropped: T[] | undefined;
    while ((this.size > this.capacity && this.count > 1) || this.count > this.maxCount) {
      const lane = this.lanes.get(Math.min(...this.lanes.keys())) as Lane<T>;
      const newest = lane.items.pop() as T;
      this.leave(newest, lane);
      dropped ??= [];
      dropped.push(newest);
    }
    return dropped ?? NONE;
  }

  /** Puts records that were removed back in their places. The next `push` applies the bound again. */
  restore(items: readonly T[]): void {
    const lanes = new Set<Lane<T>>();
    for (const item of items) {
      const lane = this.enter(item);
      lane.items.push(item);
      lanes.add(lane);
    }
    // The sort finds the runs that are in order already, so it takes linear time.
    for (const lane of lanes)
      Object.assign(lane, { items: (lane.items.slice(lane.head) as T[]).sort(bySerial), head: 0 });
  }

  /** Oldest first. Before those come the records from the level `urgent` up: most severe first, and then newest first. */
  *walk(urgent = Infinity): Generator<T, undefined> {
    const cursors: Lane<T>[] = [];
    for (const [level, { items, head }] of [...this.lanes].sort(([a], [b]) => b - a)) {
      if (level < urgent) cursors.push({ items, head });
      else for (let at = items.length - 1; at >= head; at--) yield items[at] as T;
    }
    const serialAt = (cursor?: Lane<T>) => cursor?.items[cursor.head]?.serial ?? Infinity;
    for (;;) {
      let oldest: Lane<T> | undefined;
      for (const cursor of cursors) if (serialAt(cursor) < serialAt(oldest)) oldest = cursor;
      if (!oldest) return;
      yield oldest.items[oldest.head++] as T;
    }
  }

  get oldest(): T | undefined {
    return this.walk().next().value;
  }

  /** The first records of `walk`, up to a number and a size. The very first may have any size. */
  peek(maxCount: number, room: number, sizeOf: (text: string) => number, urgent?: number): T[] {
    const items: T[] = [];
    let size = 0;
    for (const item of this.walk(urgent)) {
      size += sizeOf(item.text);
      if (items.length >= maxCount || (size > room && items.length > 0)) break;
      items.push(item);
    }
    return items;
  }

  /** Quick for records at either end of their level. */
  remove(items: readonly T[]): void {
    for (const item of items) {
      const lane = this.lanes.get(item.level) as Lane<T>;
      if (lane.items[lane.head] === item) lane.items[lane.head++] = undefined;
      else lane.items.splice(lane.items.lastIndexOf(item), 1);
      if (lane.head > 1024 && lane.head * 2 > lane.items.length) {
        lane.items = lane.items.slice(lane.head);
        lane.head = 0;
      }
      this.leave(item, lane);
    }
  }

  private enter({ text, level }: T): Lane<T> {
    this.size += text.length + OVERHEAD;
    this.count++;
    const lane = this.lanes.get(level) ?? { items: [], head: 0 };
    this.lanes.set(level, lane);
    return lane;
  }

  private leave({ text, level }: T, lane: Lane<T>): void {
    if (lane.head === lane.items.length) this.lanes.delete(level);
    this.size -= text.length + OVERHEAD;
    this.count--;
  }

  clear(): void {
    this.lanes.clear();
    this.size = this.count = 0;
  }
}
