import { isObject } from "../support/checks.js";
import { type Attrs, assign } from "../values/attrs.js";
import { isError } from "../values/errors.js";
import type { LoggerState } from "./state.js";

/**
 * Takes the `message` out of a copy of an object such as winston's `{ message, ...attrs }`. It stays among the attrs
 * if it is data, or if a rule hides that key.
 */
export function splitEntry(entry: object, state: LoggerState): [message: unknown, attrs: Attrs] {
  const attrs = assign({}, entry);
  const { message, ...others } = attrs;
  const isData = isObject(message) && !isError(message);
  const isHidden = state.refresh().settings.values.current().redactor?.hidesKey("message");
  return isData || isHidden ? [undefined, attrs] : [message, others];
}
