import { type Attrs, type Logger, lazy } from "slogline";
import {
  applyHooks,
  assign,
  builtInLevels,
  ERROR,
  ErrorFields,
  flushOutput,
  followerOf,
  isAttrs,
  isEnabled,
  isError,
  isFunction,
  isStackText,
  memoize,
  reportFor,
  write,
} from "#core";
import type { Level } from "../../record/levels.js";

export type NestMethod = (message: unknown, ...rest: unknown[]) => void;

/** Nest's `LoggerService`. */
export type NestLogger = Record<"verbose" | "debug" | "log" | "warn" | "error" | "fatal", NestMethod> & {
  setLogLevels(levels: string[]): void;
};

const LEVELS = {
  verbose: "verbose",
  debug: "debug",
  log: "info",
  warn: "warn",
  error: "error",
  fatal: "fatal",
};

function errorFromStack(stack: string): unknown {
  const [, type = "Error", message = ""] =
    /^(?:([\w$]+)[^:\n]*(?::|$))? ?(.*?)(?:\n {4}at |$)/s.exec(stack) ?? [];
  return new ErrorFields({ type, message, stack });
}

/** Nest's `log(() => "text")`, and `log({ msg })` as nestjs-pino takes it. */
function splitMessage(given: unknown): [message: unknown, attrs?: Attrs] {
  const isClass = isFunction(given) && /^class\b/.test(Function.prototype.toString.call(given));
  const value = isFunction(given) ? (isClass ? given.name : applyHooks(lazy(given))[0]) : given;
  if (!isAttrs(value)) return [value];
  const { msg, ...attrs } = assign({}, value);
  if (typeof msg === "string") return [msg, attrs];
  return typeof attrs.message === "string" ? [{ msg, ...attrs }] : ["", { msg, ...attrs }];
}

/** Nest puts its context last, and before that, for an error, perhaps a stack. Other text continues the message. */
function takeContext(given: unknown, rest: unknown[], isFailure: boolean): string {
  const last = rest.at(-1);
  if (typeof last !== "string" || (isFailure && isStackText(last))) return "";
  // In `log({ a }, "text")` the one string is the message, unless it is a class's name.
  const needsText = rest.length === 1 && isAttrs(given) && !("msg" in given || "message" in given);
  return needsText && !/^[A-Z]\w*$/.test(last) ? "" : (rest.pop() as string);
}

function translate(given: unknown, rest: unknown[], isFailure: boolean): [message: unknown, args: unknown[]] {
  const [message, attrs] = splitMessage(given);
  const texts = rest.filter((each) => typeof each === "string");
  const stack = isFailure ? texts.find(isStackText) : undefined;
  const args = [attrs, ...rest.filter((each) => typeof each !== "string")];
  if (stack && !isError(message)) args.unshift({ err: errorFromStack(stack) });
  const words = texts.filter((each) => each !== stack);
  if (typeof message === "string")
    return [[...(attrs && !message ? [] : [message]), ...words].join(" "), args];
  return [message, words.length ? [...args, { detail: words.join(" ") }] : args];
}

/** A logger for `NestFactory.create(App, { logger })`. Nest's context becomes the child's name, and a stack `err.stack`. */
export function nestLogger(logger: Logger): NestLogger {
  const root = followerOf(logger, "nestLogger");
  const childFor = memoize((context) => root.child(context));
  const methods = Object.entries(LEVELS).map(([name, levelName]): [string, NestMethod] => {
    const level = builtInLevels.get(levelName) as Level;
    const method: NestMethod = (given, ...rest) => {
      try {
        const isFailure = level.value >= ERROR;
        const state = childFor(takeContext(given, rest, isFailure));
        // With no call site, which would be inside Nest's own Logger.
        if (isEnabled(state, level.value)) write(state, level, ...translate(given, rest, isFailure));
      } catch (error) {
        reportFor(root, error);
      }
      if (name === "fatal") flushOutput(root);
    };
    return [name, method];
  });
  return {
    ...(Object.fromEntries(methods) as Omit<NestLogger, "setLogLevels">),
    setLogLevels(names) {
      const lowest = Object.entries(LEVELS).find(([name]) => names.includes(name));
      root.setLevel(lowest?.[1] ?? "off");
    },
  };
}
