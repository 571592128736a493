import { isObject } from "../support/checks.js";
import { type Attrs, isEmpty, without } from "./attrs.js";

/** An error after the walk, or as read back from a log. */
export interface LoggedError extends Attrs {
  message: string;
  stack: string;
}

export const isLoggedError = (value: unknown): value is LoggedError =>
  isObject(value) && typeof value.stack === "string" && typeof value.message === "string";

/** A record's error, and its attrs once that is taken out. */
export interface FoundError {
  /** Its stack is followed by those of its causes. */
  readonly error: LoggedError;
  /** The attrs with `rest` where the error was, or without it. */
  replace(rest?: Attrs): Attrs;
}

function replaceAt(attrs: Attrs, [key, ...further]: string[], rest: Attrs | undefined): Attrs {
  const inner = further.length ? replaceAt(attrs[key as string] as Attrs, further, rest) : rest;
  return inner && !isEmpty(inner) ? { ...attrs, [key as string]: inner } : without(attrs, key as string);
}

/** Finds the error of a resolved record under any key or group: the nearest `err`, else the nearest of any name. */
export function locateError(attrs: Attrs): [path: string[], error: LoggedError] | undefined {
  let best: [path: string[], error: LoggedError] | undefined;
  const queue: [path: string[], holder: Attrs][] = [[[], attrs]];
  for (const [path, holder] of queue) {
    for (const key of Object.keys(holder)) {
      const value = holder[key];
      if (!isObject(value) || Array.isArray(value)) continue;
      if (!isLoggedError(value)) queue.push([[...path, key], value]);
      else if (!best || key === "err") best = [[...path, key], value];
    }
    if (best?.[0].at(-1) === "err") break;
  }
  return best;
}

/** The record's error, for a layout that moves it. */
export function findError(attrs: Attrs): FoundError | undefined {
  const located = locateError(attrs);
  if (!located) return undefined;
  const [path, error] = located;
  return {
    error: { ...error, stack: stackWithCauses(error) },
    replace: (rest) => replaceAt(attrs, path, rest),
  };
}

const CAUSED_BY = "\ncaused by: ";

/** An error's stack, and after it those of its causes, for platforms that show no other field. */
function stackWithCauses({ stack, cause }: LoggedError): string {
  if (cause === undefined || cause === null) return stack;
  const text = isLoggedError(cause)
    ? stackWithCauses(cause)
    : typeof cause === "string"
      ? cause
      : JSON.stringify(cause);
  // Some libraries have put it there already.
  return isLoggedError(cause) && stack.includes(cause.stack) ? stack : stack + CAUSED_BY + text;
}

/** The reverse, for a reader that shows `cause` itself. */
export const stackWithoutCauses = ({ stack, cause }: LoggedError): string =>
  cause === undefined || !stack.includes(CAUSED_BY) ? stack : stack.slice(0, stack.indexOf(CAUSED_BY));
