import { isObject } from "../support/checks.js";
import { withWholePairs } from "../support/escape.js";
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

/** An error's cause, and the errors that it gathers, as an AggregateError does. */
const causesOf = ({ cause, errors }: LoggedError): unknown[] => [
  ...(cause === undefined || cause === null ? [] : [cause]),
  ...(Array.isArray(errors) ? errors.filter(isLoggedError) : []),
];

const wellFormed = (_: string, value: unknown) => (typeof value === "string" ? withWholePairs(value) : value);

/** A cause that is no error. */
export const textOfCause = (cause: unknown): string =>
  typeof cause === "string" ? cause : JSON.stringify(cause, wellFormed);

/** An error's stack, and after it those of its causes, for platforms that show no other field. */
function stackWithCauses(error: LoggedError): string {
  let { stack } = error;
  for (const cause of causesOf(error)) {
    if (!isLoggedError(cause)) stack += CAUSED_BY + textOfCause(cause);
    // Some libraries have put it there already.
    else if (!error.stack.includes(cause.stack)) stack += CAUSED_BY + stackWithCauses(cause);
  }
  return stack;
}

/** The reverse, for a reader that shows the causes itself. */
export function stackWithoutCauses(error: LoggedError): string {
  const end = error.stack.indexOf(CAUSED_BY);
  return end < 0 || causesOf(error).length === 0 ? error.stack : error.stack.slice(0, end);
}
