import { aColor, type ColorName } from "../../src/platform/color.js";
import { ERROR, type Level } from "../../src/record/levels.js";
import { defuse } from "../../src/support/attempt.js";
import { aFunction, anObject, checkOptions, either } from "../../src/support/checks.js";
import { paintOfId } from "./requests.js";

/** A colour's name, or a function that wraps text in escape codes. */
export type Style = ColorName | ((text: string) => string);

/** Styles for the parts of a text record. */
export interface Theme {
  /** Default: dim. */
  time?: Style | undefined;
  /** The logger's name. Default: dim. */
  name?: Style | undefined;
  /** Default: bold from warn up, else plain. */
  message?: Style | undefined;
  /** An attr's key and its `=`. Default: dim. */
  key?: Style | undefined;
  /** Every value that has no style below. Default: in expanded text by its type, else plain. */
  value?: Style | undefined;
  /** Default: green, and for a request's id a colour of its own. This and the next five apply to expanded text. */
  string?: Style | undefined;
  /** Default: cyan. */
  number?: Style | undefined;
  /** Default: yellow. */
  boolean?: Style | undefined;
  /** Also stand-ins such as `[Circular]`. Default: gray. */
  null?: Style | undefined;
  /** Default: magenta. */
  date?: Style | undefined;
  /** Default: red. */
  redacted?: Style | undefined;
  /** An error's type and message. Default: red. */
  error?: Style | undefined;
  /** The call site, and the stack frames of Node and of dependencies. Default: dim. */
  source?: Style | undefined;
  /** Level tags, by level name. */
  levels?: Record<string, Style | undefined> | undefined;
}

export type Paint = (text: string) => string;

const VALUE_STYLES = {
  string: "green",
  number: "cyan",
  boolean: "yellow",
  null: "gray",
  date: "magenta",
  redacted: "red",
} as const;

export type ValueType = keyof typeof VALUE_STYLES;

const VALUE_TYPES = Object.keys(VALUE_STYLES) as ValueType[];

/** A theme, ready to use. `bar` paints the line beside a detail block. */
export type Palette = Record<Exclude<keyof Theme, "levels"> | "urgentMessage", Paint> & {
  /** Gives the paint of a request's id. Absent where that is painted like any other value. */
  id: ((id: string) => Paint) | undefined;
  tag(level: Level): Paint;
  bar(level: Level): Paint;
};

export const plain: Paint = (text) => text;

export function checkTheme(theme: Theme = {}): void {
  const aStyle = either(aColor, aFunction);
  const parts = ["time", "name", "message", "key", "value", "error", "source", ...VALUE_TYPES];
  checkOptions("theme", theme, {
    ...Object.fromEntries(parts.map((part) => [part, aStyle])),
    levels: anObject,
  });
  const names = Object.keys(theme.levels ?? {});
  checkOptions("theme.levels", theme.levels ?? {}, Object.fromEntries(names.map((name) => [name, aStyle])));
}

/** The defaults use the terminal's own foreground and its six hues, which suit dark and light alike. */
export function toPalette(hasColor: boolean, theme: Theme = {}): Palette {
  const paint = (style: Style): Paint => {
    if (!hasColor) return plain;
    if (typeof style === "function") return (text) => defuse(style(text));
    // Required here, so that a program which writes JSON never loads it.
    const colors = (require("picocolors") as typeof import("picocolors")).createColors(true);
    // picocolors searches each text for its own closing code; ours never nest, so they are just joined.
    const [open, close] = colors[style]("|").split("|");
    return (text) => open + text + close;
  };
  const { time = "dim", name = "dim", key = "dim", value = plain, error = "red", source = "dim" } = theme;
  const styleOf = (level: Level) => theme.levels?.[level.label.toLowerCase()] ?? level.color;
  const isBadge = (style: Style) => typeof style === "string" && style.startsWith("bg");
  const byType = VALUE_TYPES.map((type) => [type, paint(theme[type] ?? theme.value ?? VALUE_STYLES[type])]);
  return {
    ...(Object.fromEntries(byType) as Record<ValueType, Paint>),
    id: hasColor && !(theme.string ?? theme.value) ? paintOfId : undefined,
    time: paint(time),
    name: paint(name),
    message: paint(theme.message ?? plain),
    urgentMessage: paint(theme.message ?? "bold"),
    key: paint(key),
    value: paint(value),
    error: paint(error),
    source: paint(source),
    tag(level) {
      const style = styleOf(level);
      // Many terminals show bold as a brighter hue, and bright cyan or yellow vanishes on white.
      if (typeof style === "function" || level.value < ERROR) return paint(style);
      const ink = paint(isBadge(style) ? "whiteBright" : plain);
      return (text) => paint("bold")(paint(style)(ink(text)));
    },
    bar(level) {
      const style = styleOf(level);
      if (!isBadge(style)) return paint(style);
      return paint(String(style).replace(/^bg./, (start) => start.slice(2).toLowerCase()) as ColorName);
    },
  };
}
