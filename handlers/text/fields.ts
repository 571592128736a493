import type { Attrs } from "../../src/values/attrs.js";
import { isLoggedError } from "../../src/values/error-shape.js";
import { isContainer } from "../../src/values/stand-ins.js";

/** A key and its value, which is plain data. An item of a list has no key. */
export type Field<Key = string> = readonly [key: Key, value: unknown];

/** Painted text, and the columns that it takes. */
export interface Piece {
  readonly text: string;
  readonly width: number;
}

/** An object that is neither a list nor an error. */
export const isPlainObject = (value: unknown): value is Attrs =>
  isContainer(value) && !Array.isArray(value) && !isLoggedError(value);

/** Whether a value takes lines of its own: an error, or text with a line break. */
export const needsBlock = (value: unknown): boolean =>
  typeof value === "string" ? value.includes("\n") : isLoggedError(value);

export const sizeOf = (container: object): number =>
  Array.isArray(container) ? container.length : Object.keys(container).length;

/** `JSON.stringify` for data that may hold a `Numeral`. */
export function toJson(value: unknown): string {
  if (!isContainer(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
  if (Array.isArray(value)) return `[${value.map(toJson).join()}]`;
  const members = Object.keys(value).filter((key) => value[key] !== undefined);
  return `{${members.map((key) => `${JSON.stringify(key)}:${toJson(value[key])}`).join()}}`;
}
