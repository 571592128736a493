import { isSafe, UNSAFE } from "../../support/escape.js";
import { TRUNCATED } from "../../support/markers.js";
import { type Attrs, put } from "../../values/attrs.js";
import { isContainer } from "../../values/stand-ins.js";

const MAX_KEYS = 180_000;
const MAX_ESCAPES = 1 << 20;
/** What is spelt out for the terminal. Tabs and line breaks are only layout. */
export const CONTROLS = new RegExp(`(?![\\t\\n])[${UNSAFE}]`, "gu");

/** Cuts what text could not show in a small heap: each key is painted, and each control character spelt out. */
export class Abridger {
  hasCut = false;
  private keysLeft = MAX_KEYS;
  private escapesLeft = MAX_ESCAPES;

  text(text: string): string {
    if (isSafe(text)) return text;
    CONTROLS.lastIndex = 0;
    while (CONTROLS.test(text)) {
      if (this.escapesLeft-- > 0) continue;
      this.hasCut = true;
      return text.slice(0, CONTROLS.lastIndex - 1) + TRUNCATED;
    }
    return text;
  }

  value(value: unknown): unknown {
    if (!isContainer(value)) return typeof value === "string" ? this.text(value) : value;
    if (Array.isArray(value)) return value.map((item) => this.value(item));
    const kept: Attrs = {};
    for (const key of Object.keys(value)) {
      if (this.keysLeft-- <= 0) {
        this.hasCut = kept[TRUNCATED] = true;
        break;
      }
      put(kept, this.text(key), this.value(value[key]));
    }
    return kept;
  }
}
