import { processWide } from "../platform/process-wide.js";
import { attrsFromArgs } from "../record/args.js";
import type { Entrance } from "../record/call-site.js";
import { currentContext } from "../record/context.js";
import { builtInLevels, describeLevels, findLevel, type Level, levelOf } from "../record/levels.js";
import { attempt } from "../support/attempt.js";
import { aBoolean, anInteger, aString, check, checkOptions, isObject, reject } from "../support/checks.js";
import { asyncDispose } from "../support/symbols.js";
import { messageOf } from "../support/thrown.js";
import { read } from "../values/attrs.js";
import { isAttrs } from "../values/classify.js";
import { isError } from "../values/errors.js";
import { logValue } from "../values/wrappers.js";
import { splitEntry } from "./entry.js";
import { afterFatal, flushOutput } from "./flush.js";
import { hostLoggerOf } from "./foreign.js";
import { toFormat } from "./format.js";
import type { LoggerState } from "./state.js";
import { STATE } from "./state-of.js";
import { startTimer, type Timer } from "./timer.js";
import type { ChildOptions } from "./types.js";
import { isEnabled, reportFor, write } from "./write.js";

type Method = (message?: unknown, ...args: unknown[]) => void;

const [VERBOSE, TRACE, DEBUG, INFO, OK, SUCCESS, WARN, ERROR, FAIL, FATAL, PANIC] = [
  ...builtInLevels.values(),
] as [Level, Level, Level, Level, Level, Level, Level, Level, Level, Level, Level];

function toThrow(message: unknown, args: unknown[]): unknown {
  if (isError(message)) return message;
  const cause = args.find(isError);
  return new Error(messageOf(message), cause && { cause });
}

function ownLevelMethod(state: LoggerState, level: Level): Method {
  return function method(message, ...args) {
    if (level.value >= state.gate.min) write(state, level, message, args, method);
  };
}

/** The arguments of a level method that stand for an entry, which is an error or attrs with a `level`. */
function argsOfEntry(entry: object, state: LoggerState): unknown[] {
  if (isError(entry)) return [entry];
  const [message, { level: _, ...attrs }] = splitEntry(entry, state);
  return message === undefined ? [attrs] : [message, attrs];
}

function writeAtLevel(state: LoggerState, args: unknown[], entrance: Entrance): void {
  const [first] = args;
  const isName = typeof first === "string";
  const isEntry = isAttrs(first) || isError(first);
  const given = isEntry ? read(first, "level") : first;
  const level = findLevel(given, state.levels);
  // With no message, `{ level: 3 }` is likelier a player's or a heading's.
  const isData = level && isEntry && !Number.isNaN(Number(given)) && read(first, "message") === undefined;
  if (level && !isData) {
    const rest = args.slice(1);
    if (isEntry)
      attempt(
        () => rest.unshift(...argsOfEntry(first, state)),
        (error) => reportFor(state, error),
      );
    write(state, level, rest.shift(), rest, entrance);
    if (level.value >= FATAL.value) flushOutput(state);
    return;
  }
  write(state, INFO, first, args.slice(1), entrance);
  // A word before a message may well be a level, misspelt. Before a class's name it is Nest's way to log.
  if (
    isName &&
    args.length === 2 &&
    typeof args[1] === "string" &&
    /^[a-z]+$/i.test(first) &&
    !/^[A-Z]\w*$/.test(args[1])
  ) {
    const { report } = state.refresh().settings;
    report(new TypeError(`logged at info: "${first}" is not ${describeLevels(state.levels)}`));
  }
}

/** The public face of a `LoggerState`. */
export class LoggerFace {
  declare readonly [STATE]: LoggerState;
  declare readonly verbose: Method;
  declare readonly trace: Method;
  declare readonly debug: Method;
  declare readonly info: Method;
  declare readonly ok: Method;
  declare readonly success: Method;
  declare readonly warn: Method;
  declare readonly error: Method;
  declare readonly fail: Method;
  declare readonly fatal: Method;
  declare readonly panic: Method;
  declare readonly log: Method;

  /**
   * The methods that write are the logger's own, so that they can be torn off, spied on and mocked. They
   * are spelt out so as to share one scope, and declared before they are assigned because V8 takes a
   * function that is assigned to a property for a lasting one, and makes it several times as slowly.
   */
  constructor(state: LoggerState) {
    this[STATE] = state;
    function verbose(message?: unknown, ...args: unknown[]) {
      if (VERBOSE.value >= state.gate.min) write(state, VERBOSE, message, args, verbose);
    }
    function trace(message?: unknown, ...args: unknown[]) {
      if (TRACE.value >= state.gate.min) write(state, TRACE, message, args, trace);
    }
    function debug(message?: unknown, ...args: unknown[]) {
      if (DEBUG.value >= state.gate.min) write(state, DEBUG, message, args, debug);
    }
    function info(message?: unknown, ...args: unknown[]) {
      if (INFO.value >= state.gate.min) write(state, INFO, message, args, info);
    }
    function ok(message?: unknown, ...args: unknown[]) {
      write(state, OK, message, args, ok);
    }
    function success(message?: unknown, ...args: unknown[]) {
      write(state, SUCCESS, message, args, success);
    }
    function warn(message?: unknown, ...args: unknown[]) {
      write(state, WARN, message, args, warn);
    }
    function error(message?: unknown, ...args: unknown[]) {
      write(state, ERROR, message, args, error);
    }
    function fail(message?: unknown, ...args: unknown[]) {
      write(state, FAIL, message, args, fail);
    }
    function fatal(message?: unknown, ...args: unknown[]) {
      write(state, FATAL, message, args, fatal);
      afterFatal(state);
    }
    function panic(message?: unknown, ...args: unknown[]) {
      write(state, PANIC, message, args, panic);
      flushOutput(state);
      throw toThrow(message, args);
    }
    function log(...args: unknown[]) {
      writeAtLevel(state, args, log);
    }
    this.verbose = verbose;
    this.trace = trace;
    this.debug = debug;
    this.info = info;
    this.ok = ok;
    this.success = success;
    this.warn = warn;
    this.error = error;
    this.fail = fail;
    this.fatal = fatal;
    this.panic = panic;
    this.log = log;
    if (state.levels !== builtInLevels) addOwnLevels(this, state);
  }

  get name(): string {
    const state = this[STATE];
    if (!state.top.findParent || processWide.defaultRoot) return state.refreshed().name;
    // The default logger has no name until it is set up, and asking for one must not set it up.
    const names: string[] = [];
    for (let at: LoggerState | undefined = state; at; at = at.parent) if (at.ownName) names.push(at.ownName);
    return names.reverse().join(".");
  }

  get level(): string {
    const state = this[STATE];
    const effective = state.refresh();
    if (effective.host) return hostLoggerOf(state, effective.host).level;
    const { threshold } = effective;
    const fallback = Math.min(effective.fallback, currentContext()?.level ?? Infinity);
    if (threshold === Infinity) return "off";
    return fallback === -Infinity ? "verbose" : levelOf(fallback, state.levels).label.toLowerCase();
  }

  enabled(input: unknown): boolean {
    const state = this[STATE];
    try {
      const level = findLevel(input, state.levels);
      return !!level && isEnabled(state, level.value);
    } catch (error) {
      reportFor(state, error);
      return false;
    }
  }

  [logValue](): string {
    return `[Logger${this.name && ` ${this.name}`}]`;
  }

  timer(message: unknown, attrs?: object): Timer {
    return startTimer(this[STATE], message, attrs);
  }

  child(name: string | object, attrs?: object, options?: ChildOptions): LoggerFace {
    // What follows is checked as options, so that pino's `{ level }` is neither ignored nor logged.
    if (isObject(name)) return this.child("", name, attrs);
    if (typeof name !== "string") reject("the first argument of child", "a name or an object of attrs", name);
    const child = this[STATE].child(name);
    if (options) checkOptions("child", options, { inherit: aBoolean });
    child.inheritsAttrs = options?.inherit ?? true;
    return new LoggerFace(attrs ? child.addAttrs(attrsFromArgs([attrs], true)) : child);
  }

  with(...attrs: unknown[]): LoggerFace {
    return new LoggerFace(this[STATE].child().addAttrs(attrsFromArgs(attrs, true)));
  }

  withGroup(name: string): LoggerFace {
    check("the name of a group", name, aString);
    return new LoggerFace(this[STATE].child("", name));
  }

  withLevel(level: unknown): LoggerFace {
    return new LoggerFace(this[STATE].child().setLevel(level));
  }

  withFormat(format: unknown): LoggerFace {
    return new LoggerFace(this[STATE].child().override({ format: toFormat(format) }));
  }

  withCallerSkip(frames: number): LoggerFace {
    check("the argument of withCallerSkip", frames, anInteger(0));
    return new LoggerFace(this[STATE].child().override({ callerSkip: frames }));
  }

  setAttrs(...attrs: unknown[]): void {
    this[STATE].addAttrs(attrsFromArgs(attrs, true));
  }

  setLevel(level: unknown): void {
    this[STATE].setLevel(level);
  }

  setFormat(format: unknown): void {
    this[STATE].override({ format: toFormat(format) });
  }

  async flush(): Promise<void> {
    await flushOutput(this[STATE]);
  }

  /** A library may not close what the app writes to. */
  close(): Promise<void> {
    const state = this[STATE];
    return state.refresh().isLibrary ? this.flush() : Promise.resolve(flushOutput(state, true));
  }

  /** The end of a child's block must not close the file that its parent still writes to. */
  [asyncDispose](): Promise<void> {
    return this[STATE].parent ? this.flush() : this.close();
  }
}

function addOwnLevels(face: LoggerFace, state: LoggerState): void {
  for (const [name, level] of state.levels) {
    if (builtInLevels.has(name)) continue;
    const value = ownLevelMethod(state, level);
    // Assignment is faster, but cannot get past the getter of `level`.
    if (name === "level") Object.defineProperty(face, name, { value, writable: true, configurable: true });
    else (face as unknown as Record<string, Method>)[name] = value;
  }
}

/** Whether a level of one's own may not have this name. */
export const isMethodName = (name: string): boolean =>
  name === "log" || (name in LoggerFace.prototype && name !== "level" && name !== "timer");
