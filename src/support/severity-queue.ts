interface Item {
  readonly serial: number;
  readonly text: string;
}

/** What an item costs beyond its text, so that many short ones are bounded too. */
const OVERHEAD = 64;

/** The records of one level. Those before `head` have left. */
interface Lane {
  items: (Item | undefined)[];
  head: number;
}

/** Records in their order, within a bound. When it is reached, the least severe make way. */
export class SeverityQueue {
  /** Only lanes that hold something. */
  private readonly lanes = new Map<number, Lane>();
  private size = 0;
  /** The serial number that the next record will get. */
  serial = 0;
  count = 0;

  /** `capacity` is in characters. */
  constructor(
    private readonly capacity: number,
    private readonly maxCount = Infinity,
  ) {}

  /** Returns how many records were dropped, which may include this one. */
  push(text: string, level: number): number {
    const lane = this.lanes.get(level) ?? { items: [], head: 0 };
    this.lanes.set(level, lane);
    lane.items.push({ serial: this.serial++, text });
    this.size += text.length + OVERHEAD;
    this.count++;
    let dropped = 0;
    for (; (this.size > this.capacity && this.count > 1) || this.count > this.maxCount; dropped++) {
      const lowest = Math.min(...this.lanes.keys());
      this.forget(lowest, (this.lanes.get(lowest) as Lane).items.pop() as Item);
    }
    return dropped;
  }

  /** The serial number of the oldest record, or that of the next if there is none. */
  get firstSerial(): number {
    return this.oldest()?.[2].serial ?? this.serial;
  }

  private oldest(): [level: number, lane: Lane, item: Item] | undefined {
    let oldest: [number, Lane, Item] | undefined;
    for (const [level, lane] of this.lanes) {
      const item = lane.items[lane.head] as Item;
      if (!oldest || item.serial < oldest[2].serial) oldest = [level, lane, item];
    }
    return oldest;
  }

  /** Takes the oldest record, if it fits. */
  shift(fits?: (text: string) => boolean): string | undefined {
    const oldest = this.oldest();
    if (!oldest || fits?.(oldest[2].text) === false) return undefined;
    const [level, lane, item] = oldest;
    lane.items[lane.head++] = undefined;
    if (lane.head > 1024 && lane.head * 2 > lane.items.length) {
      lane.items = lane.items.slice(lane.head);
      lane.head = 0;
    }
    this.forget(level, item);
    return item.text;
  }

  private forget(level: number, item: Item): void {
    const lane = this.lanes.get(level) as Lane;
    if (lane.head === lane.items.length) this.lanes.delete(level);
    this.size -= item.text.length + OVERHEAD;
    this.count--;
  }

  clear(): void {
    this.lanes.clear();
    this.size = this.count = 0;
  }
}
