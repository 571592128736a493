import type { LoggerState } from "../logger/state.js";
import { stateOf } from "../logger/state-of.js";
import type { Logger } from "../logger/types.js";
import { isEnabled, reportFor, write } from "../logger/write.js";
import { processWide } from "../platform/process-wide.js";
import type { Entrance } from "../record/call-site.js";
import { builtInLevels, type Level } from "../record/levels.js";
import { inline, interpolate } from "../record/printf.js";
import { isObject } from "../support/checks.js";
import { joinMessage } from "../values/message.js";

const METHODS = { log: "info", info: "info", warn: "warn", error: "error", debug: "debug", trace: "trace" };

export type ConsoleMethod = (...args: unknown[]) => void;

/** The methods of `Console` that print at a level. */
export type ConsoleLike = Record<keyof typeof METHODS, ConsoleMethod>;

/** Text and numbers make the message; objects and errors become attrs. */
export function writeLoosely(state: LoggerState, level: Level, args: unknown[], entrance?: Entrance): void {
  try {
    if (!isEnabled(state, level.value)) return;
    const values = state.effective.settings.values.current();
    const words = typeof args[0] === "string" ? [interpolate(args.shift() as string, args, values)] : [];
    for (const arg of args) if (!isObject(arg)) words.push(inline(arg, values));
    const objects = args.filter(isObject);
    write(state, level, words.length ? joinMessage(words, " ") : objects.shift(), objects, entrance);
  } catch (error) {
    reportFor(state, error);
  }
}

export const consoleLevels = () =>
  Object.entries(METHODS).map(
    ([name, level]) => [name, builtInLevels.get(level)] as [keyof ConsoleLike, Level],
  );

/**
 * Turns `console.log`, `info`, `warn`, `error`, `debug` and `trace` into records of `logger`.
 * Text and numbers make the message; objects and errors become attrs. Returns the undo.
 *
 * @example
 * captureConsole(log.child("console"));
 */
export function captureConsole(logger: Logger): () => void {
  stateOf(logger, "captureConsole");
  const before = { ...console };
  const isOutermost = !processWide.console;
  processWide.console ??= before;

  const undos = consoleLevels().map(([name, level]) => {
    let isActive = true;
    const captured = (...args: unknown[]): void => {
      // From inside a log call this is a sink or a handler printing, and must not come round again.
      if (!isActive || processWide.depth > 0) return before[name](...args);
      writeLoosely(stateOf(logger, "captureConsole"), level, args, captured);
    };
    console[name] = captured;
    return () => {
      isActive = false;
      if (console[name] === captured) console[name] = before[name];
    };
  });

  return () => {
    if (isOutermost && processWide.console === before) processWide.console = undefined;
    for (const undo of undos) undo();
  };
}
