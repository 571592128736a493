import { isObject } from "../support/checks.js";
import type { Attrs } from "./attrs.js";

/** An error after the walk, or as read back from a log. */
export interface LoggedError extends Attrs {
  message: string;
  stack: string;
}

export const isLoggedError = (value: unknown): value is LoggedError =>
  isObject(value) && typeof value.stack === "string" && typeof value.message === "string";
