import { platform } from "#platform";
import { toJson } from "../src/encoding/json.js";
import type { OwnRecord } from "../src/record/record.js";
import type { Scope } from "../src/record/scope.js";
import { printToConsole } from "../src/sinks/console.js";
import { escapeControls } from "../src/support/escape.js";
import { type Attrs, holdsObjects, isEmpty } from "../src/values/attrs.js";
import { isLoggedError } from "../src/values/error-shape.js";
import type { Writer } from "./base.js";
import { coloredTitle, stacksIn } from "./console-view.js";

/** Later lines stand behind a bar, so that none can pass for a record. */
const indented = (text: string): string => text.split(/\r?\n/).map(escapeControls).join("\n  │ ");

/**
 * The consoles of edge runtimes print nested objects as `[Object]`, and React Native's fills no `%s`. A single
 * string comes out whole on each. The stack follows it, and so is left out of the attrs.
 */
function forPlainConsole(title: string, attrs: Attrs, site: string[]): unknown[] {
  const rest = isLoggedError(attrs.err) ? [...site, indented(`\n${attrs.err.stack}`)] : site;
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
    const name = logger && `${escapeControls(logger)} `;
    const text = indented(msg);
    const site = source ? [`${source.file}:${source.line}`] : [];
    const title = `${level.tag} ${name}${text}`;
    if (!this.hasColor && !platform.stylesConsole())
      return printToConsole(level.value, ...forPlainConsole(title, attrs, site));
    const args: unknown[] = this.hasColor ? coloredTitle(level, name, text) : ["%s", title];
    if (!isEmpty(attrs)) args.push(attrs);
    const stacks = stacksIn(attrs);
    printToConsole(level.value, ...args, ...site, ...(stacks ? [indented(stacks)] : []));
  }
}
