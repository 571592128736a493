import type { Anything, Arg, AttrsArg, IfTyped } from "../record/fields.js";
import type { LevelName } from "../record/levels.js";
import type { Format } from "./format.js";
import type { Timer } from "./timer.js";

/**
 * Logs at one level. After the message come objects of attrs, key-value pairs and errors, in any mix.
 * The message is literal text; an Error in its place gives both the message and `err`, and
 * anything else that was caught is logged too. Torn off its logger, it still writes through it.
 */
export type LogMethod = Calls["write"];

/** Declared as methods, whose parameters are bivariant, so that a test double may take fewer types. */
interface PlainCalls<Result, Own> {
  write(message?: unknown, ...args: unknown[]): void;
  /** Only a `never` that is written out ends the control flow. */
  panic(message?: unknown, ...args: unknown[]): never;
  bind(...attrs: unknown[]): Result;
  log(level: LevelName | Own | number, message?: unknown, ...args: unknown[]): Result;
  log(message?: unknown, ...args: unknown[]): Result;
}

/** The same once `LogFields` has keys. Only the arguments that have a name here are checked. */
interface TypedCalls<Result, Own> {
  write<M extends Anything, A extends Anything, B extends Anything>(
    message?: Arg<M>,
    first?: Arg<A>,
    second?: Arg<B, A>,
    ...args: unknown[]
  ): void;
  panic<M extends Anything, A extends Anything, B extends Anything>(
    message?: Arg<M>,
    first?: Arg<A>,
    second?: Arg<B, A>,
    ...args: unknown[]
  ): never;
  bind<A extends Anything, B extends Anything>(
    first?: Arg<A>,
    second?: Arg<B, A>,
    ...attrs: unknown[]
  ): Result;
  log<L extends Anything, M extends Anything, A extends Anything>(
    level?: LevelName | Own | Arg<L>,
    message?: Arg<M>,
    first?: Arg<A>,
    ...args: unknown[]
  ): Result;
}

type Calls<Result = void, Own = never> = IfTyped<TypedCalls<Result, Own>, PlainCalls<Result, Own>>;

/** A level's name or value, `"off"`, or rules by logger name such as `"info,api.db=debug"`. */
export type LevelSetting<Own extends string = never> = LevelName | Own | "off" | number | (string & {});

/** The third argument of `child`. */
export interface ChildOptions {
  /** Whether the child has its ancestors' attrs. Default: true. */
  inherit?: boolean | undefined;
}

/** A logger. `Own` names the levels given to `createLogger`, each of which is a method. */
export type Logger<Own extends string = never> = { [Name in Own]: LogMethod } & LoggerMethods<Own>;

export interface LoggerMethods<Own extends string> extends AsyncDisposable {
  /** The dotted name, or `""`. */
  readonly name: string;
  /** The name of the lowest level that is written, in lower case; `"off"` for none. */
  readonly level: string;

  /**
   * Logs the finest detail, at level -12. It is off by default, and `slogline/strip` removes these calls from a build.
   *
   * @example
   * log.verbose("read chunk", { bytes: chunk.length });
   */
  verbose: LogMethod;
  /**
   * Logs a single step of the program, at level -8. It is off by default: set `LOG_LEVEL=trace`.
   *
   * @example
   * log.trace("entering retry loop", { attempt });
   */
  trace: LogMethod;
  /**
   * Logs what helps to find a bug, at level -4. It is off by default: set `LOG_LEVEL=debug`.
   * Wrap a costly value in `lazy`, so that it is worked out only if the record is written.
   *
   * @example
   * log.debug("cache miss", { key, stats: lazy(() => cache.stats()) });
   */
  debug: LogMethod;
  /**
   * Logs a normal event, at level 0, the lowest that is written by default. After the message come objects of attrs,
   * key-value pairs and errors, in any mix. Secrets are hidden, and the call never throws.
   *
   * @example
   * log.info("order placed", { orderId: 7, total: 12.5 });
   */
  info: LogMethod;
  /**
   * Logs that a step or a check went well, at level 1, just above info.
   *
   * @example
   * log.ok("config is valid");
   */
  ok: LogMethod;
  /**
   * Logs that a whole task is done, at level 2.
   *
   * @example
   * log.success("deployed", { version });
   */
  success: LogMethod;
  /**
   * Logs a problem that the program can go on from, at level 4.
   *
   * @example
   * log.warn("retrying", error, { attempt: 2 });
   */
  warn: LogMethod;
  /**
   * Logs a failure, at level 8. An Error among the arguments becomes `err`, with its stack and causes.
   * From this level up, stdout and files get a record at once, never in a batch.
   *
   * @example
   * log.error("payment failed", error, { orderId });
   * promise.catch(log.error);
   */
  error: LogMethod;
  /**
   * Logs that a whole task has failed, at level 9: the counterpart of `success`.
   *
   * @example
   * log.fail("deploy was rolled back", { version });
   */
  fail: LogMethod;
  /**
   * Logs that the program cannot go on, at level 12, and flushes. It exits, with status 1, only if `exitOnFatal` is set.
   *
   * @example
   * log.fatal("cannot open the database", error);
   */
  fatal: LogMethod;
  /**
   * Logs at level 16, flushes, and throws. It is the only log call that throws.
   *
   * @example
   * if (!order) log.panic("an order has vanished", { orderId });
   */
  panic: Calls["panic"];

  /**
   * Logs at a level chosen at run time, or an entry that has one. It neither exits nor throws, whatever the level. Any
   * other first argument is logged as the message, at info.
   *
   * @example
   * log.log("warn", "slow", { ms });
   * log.log({ level: "warn", message: "slow", ms });
   */
  log: Calls<void, Own>["log"];
  /**
   * Starts a clock. Its `end()` logs `message` with `durationMs`: at info, or at error if it is given an Error.
   *
   * @example
   * const timer = log.timer("import");
   * timer.end({ rows });
   */
  timer(message: string, attrs?: object): Timer;
  /** Whether a record of this level would be written. */
  enabled(level: LevelName | Own | number): boolean;

  /**
   * Makes a child whose name is this one's plus `.name`. A rule such as `LOG_LEVEL=db=debug` can then pick it out.
   * With an object first it is the same as `with(attrs)`.
   *
   * @example
   * const db = log.child("db", { pool: 4 });
   */
  child(nameOrAttrs: string | AttrsArg, attrs?: AttrsArg, options?: ChildOptions): Logger<Own>;
  // `Parameters` and a mock's types go by the last overload.
  child(name: string, attrs?: AttrsArg, options?: ChildOptions): Logger<Own>;
  /**
   * Makes a child that adds attrs to each of its records, like pino's `child`. The values are copied now.
   *
   * @example
   * const jobLog = log.with({ jobId: 7 });
   */
  with: Calls<Logger<Own>>["bind"];
  /**
   * Makes a child that nests all later attrs under `name`.
   *
   * @example
   * log.withGroup("sql").info("ran", { rows: 3 }); // sql.rows=3
   */
  withGroup(name: string): Logger<Own>;
  /** A child with its own level. It beats `LOG_LEVEL`. */
  withLevel(level: LevelSetting<Own>): Logger<Own>;
  /** A child with its own format. It beats `LOG_FORMAT`, but not an explicit `handler`. */
  withFormat(format: Format): Logger<Own>;
  /** A child that reports the call site `frames` further up the stack, for use inside wrappers. */
  withCallerSkip(frames: number): Logger<Own>;

  /** Adds attrs to this logger and its descendants. */
  setAttrs: Calls["bind"];
  /** Sets the level of this logger, and of each descendant that has not set its own. `null` goes back to the inherited one. */
  setLevel(level: LevelSetting<Own> | null): void;
  /** Sets the format of this logger, and of each descendant that has not set its own. */
  setFormat(format: Format): void;

  /** Resolves when everything logged so far has left. Never rejects. */
  flush(): Promise<void>;
  /** Flushes and closes the handler, which all relatives share. Safe to call twice. Never rejects. */
  close(): Promise<void>;
}
