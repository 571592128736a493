import type { Key } from "../../src/values/keys.js";
import { Numeral } from "../../src/values/stand-ins.js";
import type { InlinePrinter } from "./inline.js";
import { type Item, needsBlock } from "./item.js";
import type { Page } from "./page.js";
import type { FieldPrinter } from "./pairs.js";
import type { Palette } from "./theme.js";
import { widthOf } from "./width.js";

/** An object this small, such as a group, reads best as dotted keys. */
const MAX_DOTTED = 2;

const isShortScalar = ({ kind, least, source }: Item) =>
  kind === "scalar" && (source instanceof Numeral ? source.digits.length : least) < 40;

const isSmall = ({ kind, members }: Item) =>
  kind === "object" && members.length > 0 && members.length <= MAX_DOTTED && members.every(isShortScalar);

/** Prints ` key=value` for what fits on a line, in the colour of its type, and leaves the rest to the detail block. */
export class ExpandedPairs implements FieldPrinter {
  constructor(
    private readonly palette: Palette,
    private readonly inline: InlinePrinter,
  ) {}

  field(item: Item, page: Page, details: Item[]): void {
    if (page.isFull()) return;
    const key = item.key as Key;
    if (item.kind !== "scalar") {
      if (isSmall(item) && this.asDottedKeys(item, page)) return;
      if (!this.onThisLine(key, item, page.width, page)) details.push(item);
    } else if (
      item.extra === undefined ? !this.onThisLine(key, item, page.room, page) : !this.asBefore(item, page)
    ) {
      if (!this.onNextLine(item, page)) details.push(item);
    }
  }

  /** What the `stringify` option gave. */
  verbatim(key: Key, text: string, page: Page): void {
    this.flow(key, this.palette.value(this.inline.scalars.makeSafe(text)), page);
  }

  private asDottedKeys({ key, members }: Item, page: Page): boolean {
    const { out, used } = page;
    const start = out.length;
    const dotted = (member: Item) => this.inline.labels.dotted(key as Key, member.key as Key);
    if (members.every((each) => this.onThisLine(dotted(each), each, page.width, page))) return true;
    out.length = start;
    page.used = used;
    return false;
  }

  /** `onThisLine` for a bound attr, which is painted once. */
  private asBefore(item: Item, page: Page): boolean {
    const { out, used } = page;
    const extra = item.extra as NonNullable<Item["extra"]>;
    const { printed } = extra;
    if (
      printed !== undefined &&
      extra.printer === this &&
      used + printed.width <= page.room - page.reserved
    ) {
      out.chunk(printed.chunk);
      page.used += printed.width;
      return true;
    }
    const start = out.length;
    if (!this.onThisLine(item.key as Key, item, page.room, page)) return false;
    extra.printer = this;
    extra.printed = { chunk: out.chunkFrom(start), width: page.used - used };
    return true;
  }

  private onThisLine(key: Key, item: Item, room: number, page: Page): boolean {
    const { out } = page;
    const start = out.length;
    const { pair } = this.inline.labels.of(key);
    out.chunk(pair.chunk);
    const used = page.used + pair.width;
    const width = this.inline.write(item, "pair", room - page.reserved - used, out);
    if (width < 0) out.length = start;
    else page.used = used + width;
    return width >= 0;
  }

  private onNextLine(item: Item, page: Page): boolean {
    if (needsBlock(item)) return false;
    const { scalars, labels } = this.inline;
    const { value } = item;
    const text = scalars.textOf(value, "pair");
    if (page.indent + labels.of(item.key as Key).pair.width - 1 + widthOf(text) > page.room) return false;
    this.flow(item.key as Key, scalars.paint(text, value), page);
    return true;
  }

  private flow(key: Key, painted: string, page: Page): void {
    const start = page.out.length;
    page.out.chunk(this.inline.labels.of(key).pair.chunk);
    page.out.text(painted);
    page.flow(start);
  }
}
