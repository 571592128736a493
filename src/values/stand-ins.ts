import { isObject } from "../support/checks.js";
import { messageOf } from "../support/thrown.js";
import type { Attrs } from "./attrs.js";
import { WRAPPER } from "./wrappers.js";

/** Text that the privacy rules have yet to see. Its kind says which of them apply. */
export class Sensitive {
  readonly [WRAPPER]: "secret" | "url" | "error text";

  constructor(
    kind: Sensitive[typeof WRAPPER],
    readonly text = "",
  ) {
    this[WRAPPER] = kind;
  }
}

/** By kind and not by class, since another copy of the package may have made it. */
export const isSensitiveKind = (kind: unknown): kind is Sensitive[typeof WRAPPER] =>
  kind === "secret" || kind === "url" || kind === "error text";

/** Stands in for a value whose getter, trap or hook threw. */
export const failure = (thrown: unknown): Sensitive =>
  new Sensitive("error text", `[Thrown: ${messageOf(thrown)}]`);

/** The fields that an error is logged as. Their text gets more care than that of a plain object. */
export class ErrorFields {
  readonly [WRAPPER] = "error";

  constructor(
    readonly fields: Attrs,
    readonly original?: Error,
  ) {}
}

/** A number kept as its digits, for values read from a log that a double would round. */
export class Numeral {
  constructor(readonly digits: string) {}

  toString(): string {
    return this.digits;
  }
}

/** Whether plain data has members. */
export const isContainer = (value: unknown): value is Attrs => isObject(value) && !(value instanceof Numeral);
