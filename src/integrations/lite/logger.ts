import { builtInLevels, FATAL } from "../../record/levels.js";
import { attempt } from "../../support/attempt.js";
import { isObject } from "../../support/checks.js";
import { internalSymbol } from "../../support/symbols.js";
import { messageOf } from "../../support/thrown.js";
import { isError } from "../../values/errors.js";
import { bind } from "./args.js";
import { consoleOutput, report } from "./console.js";
import { joinNames, levelRulesFromEnv, readLevelRules } from "./level-rules.js";
import type { Logger } from "./types.js";
import { type SetUp, type State, write } from "./write.js";

/** Methods of the main entry's logger. Here they say why they fail. */
const LACKING = "log enabled timer withGroup withLevel withFormat withCallerSkip setAttrs setFormat close";

export const STATE = internalSymbol("lite");

function refuse(what: string): never {
  throw new TypeError(`slogline/lite has no ${what}; use "slogline"`);
}

function makeLogger(state: State): Logger {
  const child = (name: string, args: unknown[]) =>
    makeLogger({ ...state, parent: state, name: joinNames(state.name, name), bound: bind(args), rules: [] });
  async function flush(): Promise<void> {
    await Promise.all(state.setUp().outputs.map((output) => attempt(() => output.flush?.(), report)));
  }
  const logger: Record<PropertyKey, unknown> = {
    [STATE]: state,
    flush,
    with: (...args: unknown[]) => child("", args),
    child(name: unknown, attrs?: object, options?: unknown) {
      if (typeof name === "string" && !options) return child(name, [attrs ?? {}]);
      return isObject(name) && !attrs ? child("", [name]) : refuse("child() with such arguments");
    },
    setLevel(level: unknown) {
      state.rules = level === null ? [] : [readLevelRules(level), ...state.rules];
    },
  };
  for (const name of LACKING.split(" ")) logger[name] = () => refuse(`${name}()`);
  for (const [name, level] of builtInLevels) {
    logger[name] = (message: unknown, ...args: unknown[]) => {
      write(state, level, message, args);
      if (level.value >= FATAL) flush();
      if (name !== "panic") return;
      const cause = args.find(isError);
      throw isError(message) ? message : new Error(messageOf(message), cause && { cause });
    };
  }
  return logger as unknown as Logger;
}

/** It reads the environment now. */
export const defaultSetUp = (): SetUp => ({
  name: "",
  rules: [levelRulesFromEnv()],
  bound: [],
  outputs: [consoleOutput],
  hides: () => false,
});

/** The set-up of `log`. It is global, so that the ESM and CommonJS builds have the same. */
export const defaults = globalThis as unknown as Record<symbol, SetUp | undefined>;

export const rootLogger = (setUp: () => SetUp): Logger =>
  makeLogger({ setUp, name: "", bound: [], rules: [] });

/**
 * The default logger, ready to use. Until `configure` sets it up, it writes to the console from info up.
 *
 * @example
 * log.info("cart opened", { items: 2 });
 */
export const log: Logger = rootLogger(() => (defaults[STATE] ??= defaultSetUp()));
