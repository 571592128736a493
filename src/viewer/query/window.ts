/** The latest items, within a bound on their number and one on their size. The newest always stays. */
export class Window<T> {
  private items: (T | undefined)[] = [];
  private head = 0;
  private size = 0;

  constructor(
    private readonly maxCount: number,
    private readonly maxSize: number,
    private readonly sizeOf: (item: T) => number,
    /** `isEarly` says that the size made it go, not the count. */
    private readonly onDrop: (item: T, isEarly: boolean) => void,
  ) {}

  push(item: T): void {
    this.items.push(item);
    this.size += this.sizeOf(item);
    for (
      let count = this.items.length - this.head;
      count > this.maxCount || (this.size > this.maxSize && count > 1);
      count--
    ) {
      const oldest = this.items[this.head] as T;
      this.items[this.head++] = undefined;
      this.size -= this.sizeOf(oldest);
      this.onDrop(oldest, count <= this.maxCount);
    }
    if (this.head < 1024 || this.head * 2 < this.items.length) return;
    this.items = this.items.slice(this.head);
    this.head = 0;
  }

  /** Empties it. */
  take(): T[] {
    const items = this.items.slice(this.head) as T[];
    this.items = [];
    this.head = this.size = 0;
    return items;
  }
}
