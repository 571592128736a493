import { platform } from "#platform";
import { toJson } from "../src/encoding/json.js";
import type { OwnRecord } from "../src/record/record.js";
import type { Scope } from "../src/record/scope.js";
import { printToConsole } from "../src/sinks/console.js";
import { escapeControls } from "../src/support/escape.js";
import { type Attrs, holdsObjects, isEmpty } from "../src/values/attrs.js";
import { isLoggedError } from "../src/values/error-shape.js";
import type { Writer } from "./base.js";

/** Mid tones, which read on a light and on a dark console. */
const CSS_COLORS = {
  red: "#e5484d",
  green: "#30a46c",
  yellow: "#c28800",
  blue: "#3e82f7",
  magenta: "#b658c4",
  cyan: "#0797b9",
};

/**
 * The consoles of edge runtimes print nested objects as `[Object]`, and React Native's fills no `%s`. A single
 * string comes out whole on each. The stack follows it, and so is left out of the attrs.
 */
function forPlainConsole(title: string, attrs: Attrs, rest: string[]): unknown[] {
  if (isEmpty(attrs)) return [[title, ...rest].join(" ")];
  if (!holdsObjects(attrs) && !title.includes("%")) return [title, attrs, ...rest];
  const shown = isLoggedError(attrs.err) ? { ...attrs, err: { ...attrs.err, stack: undefined } } : attrs;
  return [[title, toJson(shown), ...rest].join(" ")];
}

/** Text for a browser's console: a coloured tag, and the attrs as an object that can be opened. */
export class DevToolsWriter implements Writer {
  constructor(private readonly hasColor: boolean) {}

  write(record: OwnRecord, scope: Scope): void {
    const { logger, msg, source } = record;
    const { level } = record.origin;
    const attrs = scope.merge(record.attrs);
    const hue = Object.entries(CSS_COLORS).find(([name]) => level.color.toLowerCase().includes(name));
    const name = logger && `${escapeControls(logger)} `;
    const text = msg.split(/\r?\n/).map(escapeControls).join("\n  │ ");
    const site = source ? [`${source.file}:${source.line}`] : [];
    const stack = isLoggedError(attrs.err)
      ? [`\n${attrs.err.stack}`.split("\n").map(escapeControls).join("\n  │ ")]
      : [];
    const title = `${level.tag} ${name}${text}`;
    if (!this.hasColor && !platform.stylesConsole())
      return printToConsole(level.value, ...forPlainConsole(title, attrs, [...site, ...stack]));
    // User text goes in as an argument, where `%` means nothing.
    const args: unknown[] = this.hasColor
      ? [
          "%c%s %c%s%c%s",
          `font-weight:bold;color:${hue?.[1] ?? "gray"}`,
          level.tag,
          "color:gray",
          name,
          "",
          text,
        ]
      : ["%s", title];
    if (!isEmpty(attrs)) args.push(attrs);
    args.push(...site, ...stack);
    printToConsole(level.value, ...args);
  }
}
