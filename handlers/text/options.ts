import type { TimeFormat } from "../../src/encoding/layout.js";
import { aBoolean, aFunction, anInteger, anObject, either, oneOf } from "../../src/support/checks.js";
import type { LineLayout } from "./own-line.js";
import type { Theme } from "./theme.js";

/** The layout of text. */
export interface TextOptions {
  /** `"local"` is `03:04:05.678`; `"datetime"` puts the local date before it. Default: `"local"`. */
  time?: "local" | "datetime" | TimeFormat | undefined;
  /** Characters in the level tag, 1 to 5. Default: 3. */
  tagWidth?: number | undefined;
  /** Columns for the name and the message together; attrs line up after them. Default: 35, less on a narrow terminal. */
  messageWidth?: number | undefined;
  /**
   * Whether large values become trees and tables, values are coloured by type, and stacks are folded.
   * Default: `"auto"`, when the output is a terminal or coloured.
   */
  expand?: "auto" | "always" | "never" | undefined;
  /** `"all"` keeps every frame of a stack in expanded text. Default: `"fold"`. */
  frames?: "fold" | "all" | undefined;
  /** `"all"` shows long lists and deep trees whole in expanded text. Default: `"cut"`. */
  values?: "cut" | "all" | undefined;
  /** Colours for the parts of a record, over the default ones. */
  theme?: Theme | undefined;
  /** Prints a top-level attr's value, which is already redacted. Return nothing for the usual form. */
  stringify?: ((value: unknown, key: string) => string | undefined) | undefined;
  /**
   * Your own layout, without the last newline. The strings in `entry` are redacted and escaped, so that no value can
   * forge a record. Return nothing for the usual layout.
   *
   * @example
   * line: (entry, { tag, message, details }) => `${tag} ${message}${details}`
   */
  line?: LineLayout | undefined;
  /** Lets colour sequences in messages and values through. All other controls stay escaped. Default: false. */
  allowAnsi?: boolean | undefined;
}

export const TEXT_RULES = {
  time: either(oneOf("local", "datetime", "iso", "epoch", "none", false), aFunction),
  tagWidth: anInteger(1, 5),
  messageWidth: anInteger(0, 1000),
  expand: oneOf("auto", "always", "never"),
  frames: oneOf("fold", "all"),
  values: oneOf("cut", "all"),
  theme: anObject,
  stringify: aFunction,
  line: aFunction,
  allowAnsi: aBoolean,
};
