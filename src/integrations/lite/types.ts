import type { LevelSetting, LoggerMethods } from "../../logger/types.js";
import type { Level, LevelName } from "../../record/levels.js";
import type { Attrs } from "../../values/attrs.js";

/** A logger for pages. Each of its methods is that of the main entry's `Logger`. */
export interface Logger extends Pick<LoggerMethods<never>, LevelName | "setLevel" | "flush"> {
  /**
   * Makes a child whose name is this one's plus `.name`. A rule such as `localStorage.LOG_LEVEL = "cart=debug"` can then pick it out.
   *
   * @example
   * const cart = log.child("cart", { items: 2 });
   */
  child(name: string, attrs?: object): Logger;
  /** The same as `with(attrs)`. */
  child(attrs: object): Logger;
  /** Makes a child that adds attrs to each of its records. The values are copied now. */
  with(...attrs: unknown[]): Logger;
}

/** Options of `createLogger` and `configure`. */
export interface LoggerOptions {
  /** Printed as `logger`, and matched by level rules. Default: none. */
  name?: string | undefined;
  /** The lowest level written, or rules by name. `LOG_LEVEL` beats it. Default: `"info"`. */
  level?: LevelSetting | null | undefined;
  /** Attrs for every record. */
  attrs?: object | undefined;
  /** Handlers from this entry's `jsonHandler`, which get each record beside the console. */
  also?: readonly Output[] | undefined;
  /** More keys (`"ssn"`, `"*email*"`, `/^x-user-/`) and paths (`"users.*.email"`) to hide. */
  redact?: readonly (string | RegExp)[] | undefined;
}

/** The console, or what `jsonHandler` makes. It is no `Handler` of the main entry, and its members are not public. */
export interface Output {
  readonly threshold?: number | undefined;
  print(level: Level, logger: string, msg: string, attrs: Attrs): unknown;
  flush?(): unknown;
}
