import type { Rule } from "../support/checks.js";
import { readEnv } from "./env.js";

type Hue = "black" | "red" | "green" | "yellow" | "blue" | "magenta" | "cyan" | "white";

/** A terminal colour or style, by its name in picocolors. */
export type ColorName =
  | `${Hue | `bg${Capitalize<Hue>}`}${"" | "Bright"}`
  | "gray"
  | "dim"
  | "bold"
  | "italic"
  | "underline"
  | "inverse";

const HUES = "black|red|green|yellow|blue|magenta|cyan|white";
const BACKGROUNDS = HUES.replace(/\b\w/g, (initial) => `bg${initial.toUpperCase()}`);
const COLOR_NAME = new RegExp(`^((${HUES}|${BACKGROUNDS})(Bright)?|gray|dim|bold|italic|underline|inverse)$`);

export const aColor: Rule = [
  'a colour name such as "cyan", "redBright", "bgBlue" or "dim"',
  (value) => typeof value === "string" && COLOR_NAME.test(value),
];

/** What colour depends on, for one destination. */
export interface Destination {
  readonly isTerminal: boolean;
  readonly isFile: boolean;
}

/** Colour by the environment if it says anything, else as `preferred`, else on a terminal. */
export function colorFromEnv(to: Destination, preferred: boolean | undefined): boolean {
  const force = readEnv("FORCE_COLOR");
  if (force !== undefined) {
    if (/^(0|false|off|no|none)$/.test(force)) return false;
    if (!to.isFile) return true;
  }
  if (
    readEnv("NO_COLOR") !== undefined ||
    readEnv("NODE_DISABLE_COLORS") !== undefined ||
    readEnv("TERM") === "dumb"
  )
    return false;
  return preferred ?? to.isTerminal;
}
