import { coloredTitle, stacksIn } from "../../../handlers/console-view.js";
import { consoleMethod } from "../../sinks/console-method.js";
import { messageOf } from "../../support/thrown.js";
import type { Output } from "./types.js";

/** Tells of a fault of the logger's own, or of a sink's. */
export function report(fault: unknown): void {
  try {
    console.error(`slogline: ${messageOf(fault)}`);
  } catch {
    // The console itself is what has failed.
  }
}

/** Later lines stand behind a bar, so that none can pass for a record, and no terminal gets a control character. */
const indented = (text: string): string =>
  text.replace(/[^\P{Cc}\n]/gu, encodeURI).replaceAll("\n", "\n  │ ");

export const consoleOutput: Output = {
  print(level, logger, msg, attrs) {
    // A server's console would cut nested objects short.
    const shown = Object.keys(attrs).length > 0 && ("location" in globalThis ? attrs : JSON.stringify(attrs));
    const title = coloredTitle(level, logger && `${indented(logger)} `, indented(msg));
    console[consoleMethod(level.value)](...title, ...[shown, indented(stacksIn(attrs))].filter(Boolean));
  },
};
