import { stateOf } from "../logger/state-of.js";
import { millisSince } from "../logger/timer.js";
import type { Logger } from "../logger/types.js";
import { ERROR, INFO, type Level, levelOf } from "../record/levels.js";
import { messageOf } from "../support/thrown.js";
import { type ConsoleLike, type ConsoleMethod, consoleLevels, writeLoosely } from "./capture-console.js";

/** The host's own `Console`, whether that is Node's or the DOM's, so that the result fits wherever one is wanted. */
export type HostConsole = typeof globalThis extends { console: infer Host } ? Host : ConsoleLike;

const IGNORED = "clear groupEnd profile profileEnd timeStamp".split(" ");
const AS_INFO = "dirxml group groupCollapsed".split(" ");

/**
 * A `Console` that writes to `logger`, for code that expects one. Placeholders such as `%s` are
 * filled, text and numbers make the message, and objects and errors become attrs.
 */
export function toConsole(logger: Logger): HostConsole {
  stateOf(logger, "toConsole");
  const counts = new Map<string, number>();
  const starts = new Map<string, number>();

  /** `toArgs` gives what to log, or nothing. */
  const at = (level: Level, toArgs = (...args: unknown[]): unknown[] | undefined => args): ConsoleMethod =>
    function method(...args) {
      const shown = toArgs(...args);
      if (shown) writeLoosely(stateOf(logger, "toConsole"), level, shown, method);
    };
  const info = levelOf(INFO);
  const nameOf = (label: unknown) => (label === undefined ? "default" : messageOf(label));
  const elapsed = (label: unknown, ...rest: unknown[]) => {
    const start = starts.get(nameOf(label));
    return ["%s", nameOf(label), ...rest, { durationMs: start === undefined ? start : millisSince(start) }];
  };

  return {
    ...Object.fromEntries(consoleLevels().map(([name, level]) => [name, at(level)])),
    ...Object.fromEntries(
      AS_INFO.map((name) => [name, at(info, (...args) => (args.length ? args : undefined))]),
    ),
    ...Object.fromEntries(IGNORED.map((name) => [name, () => {}])),
    Console: (globalThis.console as { Console?: unknown }).Console,
    dir: at(info, (value) => [value]),
    table: at(info, (rows) => [{ rows }]),
    assert: at(levelOf(ERROR), (holds, ...args) => {
      if (holds) return undefined;
      return typeof args[0] === "string"
        ? [`Assertion failed: ${args.shift()}`, ...args]
        : ["Assertion failed", ...args];
    }),
    count: at(info, (label) => {
      const count = (counts.get(nameOf(label)) ?? 0) + 1;
      counts.set(nameOf(label), count);
      return ["%s", nameOf(label), { count }];
    }),
    countReset: (label: unknown) => void counts.delete(nameOf(label)),
    time: (label: unknown) => void starts.set(nameOf(label), performance.now()),
    timeLog: at(info, elapsed),
    timeEnd: at(info, (label) => {
      const args = elapsed(label);
      starts.delete(nameOf(label));
      return args;
    }),
  } as unknown as HostConsole;
}
