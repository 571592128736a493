import { isContainer, Numeral } from "../../src/values/stand-ins.js";
import { type Field, isPlainObject, type Piece } from "./fields.js";
import type { InlinePrinter } from "./inline.js";
import type { Page } from "./page.js";
import type { FieldPrinter } from "./pairs.js";
import type { Palette } from "./theme.js";

/** An object this small, such as a group, reads best as dotted keys. */
const MAX_DOTTED = 2;

const isShortScalar = (value: unknown) =>
  typeof value === "string" || value instanceof Numeral ? `${value}`.length < 40 : !isContainer(value);

/** Prints ` key=value` for what fits on a line, in the colour of its type, and leaves the rest to the detail block. */
export class ExpandedPairs implements FieldPrinter {
  constructor(
    private readonly palette: Palette,
    private readonly inline: InlinePrinter,
    private readonly makeSafe: (text: string) => string,
  ) {}

  field(key: string, value: unknown, page: Page, details: Field[]): void {
    if (page.isFull()) return;
    const isBranch = isContainer(value);
    const room = (isBranch ? page.width : page.room) - page.reserved - page.used;
    const piece = (isBranch && this.asDottedKeys(key, value, room)) || this.pair(key, value, room);
    if (piece) {
      page.add(piece.text);
      page.used += piece.width;
    } else if (isBranch || !this.onNextLine(key, value, page)) details.push([key, value]);
  }

  verbatim(key: string, text: string, page: Page): void {
    page.flow(this.inline.labelOf(key).pair + this.palette.value(this.makeSafe(text)));
  }

  private pair(key: string, value: unknown, room: number): Piece | undefined {
    const label = this.inline.labelOf(key);
    const piece = this.inline.fit(value, "pair", room - label.width, label);
    return piece && { text: label.pair + piece.text, width: label.width + piece.width };
  }

  private asDottedKeys(key: string, value: unknown, room: number): Piece | undefined {
    if (!isPlainObject(value)) return undefined;
    const names = Object.keys(value);
    if (names.length === 0 || names.length > MAX_DOTTED) return undefined;
    let text = "";
    let width = 0;
    for (const name of names) {
      const piece = isShortScalar(value[name]) && this.pair(`${key}.${name}`, value[name], room - width);
      if (!piece) return undefined;
      text += piece.text;
      width += piece.width;
    }
    return { text, width };
  }

  private onNextLine(key: string, value: unknown, page: Page): boolean {
    const label = this.inline.labelOf(key);
    const piece = this.inline.scalars.pieceOf(value, "pair", label.isId);
    if (!piece || page.indent + label.width - 1 + piece.width > page.room) return false;
    page.flow(label.pair + piece.text);
    return true;
  }
}
