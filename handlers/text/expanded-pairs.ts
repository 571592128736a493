import { detached, memoize } from "../../src/support/memo.js";
import type { Attrs } from "../../src/values/attrs.js";
import { isLoggedError } from "../../src/values/error-shape.js";
import type { InlinePrinter } from "./inline.js";
import type { Page } from "./page.js";
import type { Detail, FieldPrinter } from "./pairs.js";
import { isContainer, needsBlock } from "./scalars.js";
import type { Palette } from "./theme.js";
import { widthOf } from "./width.js";

/** An object this small, such as a group, reads best as dotted keys. */
const MAX_DOTTED = 2;

function dottedKeysOf(value: unknown): string[] | undefined {
  if (!isContainer(value) || Array.isArray(value) || isLoggedError(value)) return undefined;
  const keys = Object.keys(value);
  const isSmall =
    keys.length <= MAX_DOTTED && keys.every((key) => !isContainer(value[key]) && `${value[key]}`.length < 40);
  return keys.length && isSmall ? keys : undefined;
}

/** Prints ` key=value` for what fits on a line, in the colour of its type, and leaves the rest to the detail block. */
export class ExpandedPairs implements FieldPrinter {
  private readonly dottedKey = memoize((key) => memoize((name) => detached(`${key}.${name}`), 32), 256);

  constructor(
    private readonly palette: Palette,
    private readonly inline: InlinePrinter,
  ) {}

  field(key: string, value: unknown, page: Page, details: Detail[]): void {
    if (page.isFull()) return;
    const dotted = dottedKeysOf(value);
    if (dotted) {
      const { out, used } = page;
      const start = out.length;
      const fits = (name: string) =>
        this.onThisLine(this.dottedKey(key)(name), (value as Attrs)[name], page.width, page);
      if (dotted.every(fits)) return;
      out.length = start;
      page.used = used;
    }
    const isBranch = isContainer(value);
    if (this.onThisLine(key, value, isBranch ? page.width : page.room, page)) return;
    if (isBranch || !this.onNextLine(key, value, page)) details.push([key, value]);
  }

  /** What the `stringify` option gave. */
  verbatim(key: string, text: string, page: Page): void {
    const start = page.out.length;
    page.out.byte(0x20);
    page.out.chunk(this.inline.label(key).chunk);
    page.out.text(this.palette.value(this.inline.scalars.makeSafe(text)));
    page.flow(start);
  }

  private onThisLine(key: string, value: unknown, room: number, page: Page): boolean {
    const { out } = page;
    const start = out.length;
    const label = this.inline.label(key);
    out.byte(0x20);
    out.chunk(label.chunk);
    const used = page.used + 1 + label.width;
    const width = this.inline.write(value, "pair", room - page.reserved - used, out);
    if (width < 0) out.length = start;
    else page.used = used + width;
    return width >= 0;
  }

  private onNextLine(key: string, value: unknown, page: Page): boolean {
    if (needsBlock(value)) return false;
    const { scalars } = this.inline;
    const text = scalars.textOf(value, "pair");
    if (page.indent + this.inline.label(key).width + widthOf(text) > page.room) return false;
    const start = page.out.length;
    page.out.byte(0x20);
    page.out.chunk(this.inline.label(key).chunk);
    page.out.text(scalars.paint(text, value));
    page.flow(start);
    return true;
  }
}
