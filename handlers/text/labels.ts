import { encodeChunk } from "../../src/encoding/bytes/byte-buffer.js";
import { memoize } from "../../src/support/memo.js";
import { Key } from "../../src/values/keys.js";
import type { Piece } from "./item.js";
import type { Palette } from "./theme.js";
import { widthOf } from "./width.js";

/** The ways in which expanded text prints one key. */
export interface Label {
  readonly owner: Labels;
  /** Before it is painted. */
  readonly text: string;
  /** ` key=`, on the title line. */
  readonly pair: Piece;
  /** `key: `, in a tree or between braces. */
  readonly heading: Piece;
  /** The keys `key.name`. */
  dotted: ((name: string) => Key) | undefined;
}

/** Paints each key once. */
export class Labels {
  private readonly byName: (name: string) => Label;

  constructor(palette: Palette, quoteIfNeeded: (name: string) => string) {
    this.byName = memoize((name) => {
      const text = quoteIfNeeded(name);
      const width = widthOf(text) + 2;
      return {
        owner: this,
        text,
        pair: { chunk: encodeChunk(` ${palette.key(`${text}=`)}`), width },
        heading: { chunk: encodeChunk(`${palette.key(`${text}:`)} `), width },
        dotted: undefined,
      };
    }, 4096);
  }

  /** The key `outer.inner`. */
  dotted(outer: Key, inner: Key): Key {
    const label = this.of(outer);
    label.dotted ??= memoize((name) => new Key(`${outer.name}.${name}`, false), 32);
    return label.dotted(inner.name);
  }

  of(key: Key): Label {
    const last = key.text as Label | undefined;
    if (last !== undefined && last.owner === this) return last;
    const label = this.byName(key.name);
    key.text = label;
    return label;
  }
}
