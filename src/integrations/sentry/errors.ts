import { originalError } from "slogline";
import { REDACTED } from "../../support/markers.js";
import { isLoggedError, type LoggedError } from "../../values/error-shape.js";

/** V8's `    at name (file:1:2)`, or Firefox's and Safari's `name@file:1:2`. The group is what precedes the file. */
const FRAME = /^(\s+at (?:[^(]*\(|(?:async )?)|[^@\s]*@)(?=.*:\d+\)?$)/;
/** A query, a user and password, or inline code. */
const MAY_HOLD_SECRET = /\?|\/\/[^/]*@|data:/;

/**
 * The logged stack, with each frame's path whole again. Sentry needs those to find source maps, to tell your code
 * from packages, and so to group. All other text stays redacted.
 */
function stackWithWholePaths(logged: LoggedError): string {
  const { stack, message } = originalError(logged) ?? {};
  if (typeof stack !== "string") return logged.stack;
  const originals = stack.split("\n");
  const inMessage = new Set(String(message).split("\n"));
  const restore = (line: string, at: number, { length }: string[]) => {
    // Counted from the end, since masking can change the number of lines in the message.
    const original = originals[originals.length - length + at] ?? "";
    const lead = FRAME.exec(line)?.[1];
    const isSameFrame = lead !== undefined && lead === FRAME.exec(original)?.[1] && !inMessage.has(original);
    return isSameFrame && !line.includes(REDACTED) && !MAY_HOLD_SECRET.test(original) ? original : line;
  };
  return logged.stack.split("\n").map(restore).join("\n");
}

/** An Error made of redacted data alone, with the causes that Sentry follows. */
export function rebuild(logged: LoggedError): Error {
  const error = new Error(logged.message);
  const { type, cause, errors } = logged;
  return Object.assign(
    error,
    { name: String(type ?? "Error"), stack: stackWithWholePaths(logged) },
    isLoggedError(cause) && { cause: rebuild(cause) },
    Array.isArray(errors) &&
      errors.some(isLoggedError) && { errors: errors.filter(isLoggedError).map(rebuild) },
  );
}
