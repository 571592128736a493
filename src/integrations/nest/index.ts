import type { Logger } from "slogline";
import {
  builtInLevels,
  ERROR,
  ErrorFields,
  flushOutput,
  followerOf,
  isError,
  isStackText,
  memoize,
  write,
} from "#core";
import type { Level } from "../../record/levels.js";

type NestMethod = (message: unknown, ...rest: unknown[]) => void;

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

/** Nest puts its context last, and before that, for an error, perhaps a stack. Other text continues the message. */
function translate(
  given: unknown,
  rest: unknown[],
  isFailure: boolean,
): [context: string, message: unknown, args: unknown[]] {
  const last = rest.at(-1);
  const context = typeof last === "string" && !(isFailure && isStackText(last)) ? (rest.pop() as string) : "";
  const texts = rest.filter((each) => typeof each === "string");
  const stack = isFailure ? texts.find(isStackText) : undefined;
  const args = rest.filter((each) => typeof each !== "string");
  if (stack && !isError(given)) args.unshift({ err: errorFromStack(stack) });
  const words = texts.filter((each) => each !== stack);
  if (typeof given === "string") return [context, [given, ...words].join(" "), args];
  return [context, given, words.length ? [...args, { detail: words.join(" ") }] : args];
}

/** A logger for `NestFactory.create(App, { logger })`. Nest's context becomes the child's name, and a stack `err.stack`. */
export function nestLogger(logger: Logger): NestLogger {
  const root = followerOf(logger, "nestLogger");
  const childFor = memoize((context) => root.child(context));
  const methods = Object.entries(LEVELS).map(([name, levelName]): [string, NestMethod] => {
    const level = builtInLevels.get(levelName) as Level;
    const method: NestMethod = (given, ...rest) => {
      const [context, message, args] = translate(given, rest, level.value >= ERROR);
      // With no call site, which would be inside Nest's own Logger.
      write(childFor(context), level, message, args);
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
