// A record as the arguments of a browser's `console`, for the browser build and for `slogline/lite`.

import type { Level } from "../src/record/levels.js";
import { isObject } from "../src/support/checks.js";
import type { Attrs } from "../src/values/attrs.js";
import { isLoggedError } from "../src/values/error-shape.js";

/** Mid tones, which read on a light and on a dark console. */
const CSS_COLORS = {
  red: "#e5484d",
  green: "#30a46c",
  yellow: "#c28800",
  blue: "#3e82f7",
  magenta: "#b658c4",
  cyan: "#0797b9",
};

/** User text goes in as an argument, where `%` means nothing. */
export function coloredTitle({ tag, color }: Level, name: string, text: string): string[] {
  const hue = Object.entries(CSS_COLORS).find(([word]) => color.toLowerCase().includes(word));
  return ["%c%s %c%s%c%s", `font-weight:bold;color:${hue?.[1] ?? "gray"}`, tag, "color:gray", name, "", text];
}

/** The stack of each error in plain data, causes included. A console links frames only in an argument that is text. */
export function stacksIn(attrs: Attrs): string {
  let stacks = "";
  for (const [key, value] of Object.entries(attrs)) {
    if (isLoggedError(value)) stacks += `\n${key === "cause" ? "caused by: " : ""}${value.stack}`;
    if (isObject(value)) stacks += stacksIn(value);
  }
  return stacks;
}
