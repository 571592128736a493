import { detached, memoize } from "../../src/support/memo.js";
import type { Attrs } from "../../src/values/attrs.js";
import { isLoggedError } from "../../src/values/error-shape.js";
import { isContainer } from "../../src/values/stand-ins.js";
import type { Piece } from "./fields.js";
import type { PairPrinter } from "./pairs.js";
import { isIdKey } from "./requests.js";
import type { ScalarPrinter, Setting } from "./scalars.js";
import type { Palette } from "./theme.js";
import { widthOf } from "./width.js";

/** The ways in which expanded text prints one key. */
export interface Label {
  /** Before it is painted. */
  readonly text: string;
  /** ` key=`, on the title line. */
  readonly pair: string;
  /** `key:`, above a branch of a tree. */
  readonly heading: string;
  /** `key: `, before a value in a tree or between braces. */
  readonly spaced: string;
  /** Of `pair` and of `spaced`. */
  readonly width: number;
  /** Whether its value is an id, to be shown in a colour of its own. */
  readonly isId?: boolean;
  /** Whether the `id` inside its value is one, as in `req`. */
  readonly holdsId?: boolean;
}

/** What is left of `room` after the fewest columns that a value could take. It stops counting below zero. */
function roomAfter(value: unknown, room: number): number {
  if (!isContainer(value)) return room - (typeof value === "string" ? value.length : 1);
  let left = room;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length && left >= 0; i++) left = roomAfter(value[i], left - 2);
    return left;
  }
  for (const key in value) {
    left = roomAfter(value[key], left - key.length - 4);
    if (left < 0) break;
  }
  return left;
}

/** Prints a value on one line, if it fits: `{ city: London, tags: [a, b] }`. */
export class InlinePrinter {
  readonly labelOf: (key: string) => Label;

  constructor(
    palette: Palette,
    pairs: PairPrinter,
    readonly scalars: ScalarPrinter,
  ) {
    this.labelOf = memoize((key) => {
      const text = pairs.quoteIfNeeded(key);
      const heading = detached(palette.key(`${text}:`));
      return {
        text,
        pair: detached(` ${palette.key(`${text}=`)}`),
        heading,
        spaced: detached(`${heading} `),
        width: widthOf(text) + 2,
        isId: isIdKey(key),
        holdsId: isIdKey(`${key}.id`),
      };
    }, 4096);
  }

  /** The label of a key inside the value of another. */
  labelIn(parent: Label | undefined, key: string): Label {
    const label = this.labelOf(key);
    return parent?.holdsId && /^id$/i.test(key) ? { ...label, isId: true } : label;
  }

  /** Nothing if the value needs more than `room` columns, or more than a line. */
  fit(value: unknown, setting: Setting, room: number, label?: Label): Piece | undefined {
    if (isContainer(value) && roomAfter(value, room) < 0) return undefined;
    const piece = this.attempt(value, setting, room, label);
    return piece && piece.width <= room ? piece : undefined;
  }

  private attempt(value: unknown, setting: Setting, room: number, label?: Label): Piece | undefined {
    if (!isContainer(value))
      return roomAfter(value, room * 4) < 0 ? undefined : this.scalars.pieceOf(value, setting, label?.isId);
    if (isLoggedError(value)) return undefined;
    return Array.isArray(value) ? this.list(value, room) : this.object(value, room, label);
  }

  private list(items: unknown[], room: number): Piece | undefined {
    let text = "";
    let width = 2;
    for (let i = 0; i < items.length; i++) {
      if (i > 0) width += 2;
      const piece = width < room ? this.attempt(items[i], "inline", room - width) : undefined;
      if (!piece) return undefined;
      text += i > 0 ? `, ${piece.text}` : piece.text;
      width += piece.width;
    }
    return { text: `[${text}]`, width };
  }

  private object(fields: Attrs, room: number, parent: Label | undefined): Piece | undefined {
    let text = "";
    let width = 2;
    for (const key of Object.keys(fields)) {
      const label = this.labelIn(parent, key);
      width += label.width + 2;
      const piece = width < room ? this.attempt(fields[key], "inline", room - width, label) : undefined;
      if (!piece) return undefined;
      text += (text === "" ? "{ " : ", ") + label.spaced + piece.text;
      width += piece.width;
    }
    return { text: text === "" ? "{}" : `${text} }`, width };
  }
}
