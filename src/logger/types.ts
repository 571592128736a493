import type { LevelName } from "../record/levels.js";
import type { Format } from "./format.js";
import type { Timer } from "./timer.js";

/**
 * Logs at one level. After the message come objects of attrs, key-value pairs and errors, in any mix.
 * The message is literal text; an Error in its place gives both the message and `err`, and
 * anything else that was caught is logged too. Torn off its logger, it still writes through it.
 */
export type LogMethod = Methods["log"];

/** Declared as methods, whose parameters are bivariant, so that a test double may take fewer types. */
interface Methods {
  log(message?: unknown, ...args: unknown[]): void;
  panic(message?: unknown, ...args: unknown[]): never;
}

/** A level's name or value, `"off"`, or rules by logger name such as `"info,api.db=debug"`. */
export type LevelSetting<Own extends string = never> = LevelName | Own | "off" | number | (string & {});

/** The third argument of `child`. */
export interface ChildOptions {
  /** Whether the child has its ancestors' attrs. Default: true. */
  inherit?: boolean;
}

/** A logger. `Own` names the levels given to `createLogger`, each of which is a method. */
export type Logger<Own extends string = never> = { [Name in Own]: LogMethod } & LoggerMethods<Own>;

export interface LoggerMethods<Own extends string> extends AsyncDisposable {
  /** The dotted name, or `""`. */
  readonly name: string;
  /** The name of the lowest level that is written, in lower case; `"off"` for none. */
  readonly level: string;

  /** Level -12. `slogline/strip` removes these calls from a build. */
  verbose: LogMethod;
  /** Level -8. */
  trace: LogMethod;
  /** Level -4. */
  debug: LogMethod;
  /** Level 0, the default threshold. */
  info: LogMethod;
  /** Level 1. */
  ok: LogMethod;
  /** Level 2. */
  success: LogMethod;
  /** Level 4. */
  warn: LogMethod;
  /** Level 8. From here up a record is never held in a batch. */
  error: LogMethod;
  /** Level 9. */
  fail: LogMethod;
  /** Level 12. Logs and flushes; with `exitOnFatal` it then exits with status 1. */
  fatal: LogMethod;
  /** Level 16. Logs, flushes and throws. */
  panic: Methods["panic"];

  /** Logs at a level chosen at run time. It neither exits nor throws, whatever the level. */
  log(level: LevelName | Own | number, message?: unknown, ...args: unknown[]): void;
  /** With a first argument that is no level, logs it as the message, at info. */
  log(message?: unknown, ...args: unknown[]): void;
  /** Starts a clock. Its `end()` logs `message` with `durationMs`: at info, or at error if it is given an Error. */
  timer(message: string, attrs?: object): Timer;
  /** Whether a record of this level would be written. */
  enabled(level: LevelName | Own | number): boolean;

  /** A child whose name is this one's plus `.name`. */
  child(name: string, attrs?: object, options?: ChildOptions): Logger<Own>;
  /** A child with more attrs, as objects or pairs. They are captured now. */
  with(...attrs: unknown[]): Logger<Own>;
  /** A child that nests all later attrs under `name`. */
  withGroup(name: string): Logger<Own>;
  /** A child with its own level. It beats `LOG_LEVEL`. */
  withLevel(level: LevelSetting<Own>): Logger<Own>;
  /** A child with its own format. It beats `LOG_FORMAT`, but not an explicit `handler`. */
  withFormat(format: Format): Logger<Own>;
  /** A child that reports the call site `frames` further up the stack, for use inside wrappers. */
  withCallerSkip(frames: number): Logger<Own>;

  /** Adds attrs to this logger and its descendants. */
  setAttrs(...attrs: unknown[]): void;
  /** Sets the level of this logger, and of each descendant that has not set its own. `null` goes back to the inherited one. */
  setLevel(level: LevelSetting<Own> | null): void;
  /** Sets the format of this logger, and of each descendant that has not set its own. */
  setFormat(format: Format): void;

  /** Resolves when everything logged so far has left. Never rejects. */
  flush(): Promise<void>;
  /** Flushes and closes the handler, which all relatives share. Safe to call twice. Never rejects. */
  close(): Promise<void>;
}
