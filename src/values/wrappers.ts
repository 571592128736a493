import { isObject } from "../support/checks.js";
import { REDACTED } from "../support/markers.js";

/**
 * Give a type a method under this symbol to choose what is logged in its place.
 * It is tried before every other rule, `toJSON` included.
 */
export const logValue: unique symbol = Symbol.for("slogline.logValue");

export const WRAPPER: unique symbol = Symbol.for("slogline.wrapper");

/** A value that is computed only for records that are written. */
export interface Lazy<T = unknown> {
  [logValue](): T;
}

/** A value that never prints. */
export interface Secret<T = unknown> {
  /** The wrapped value, for the code that needs it. */
  reveal(): T;
}

class LazyValue<T> implements Lazy<T> {
  readonly [logValue]: () => T;

  constructor(compute: () => T) {
    this[logValue] = compute;
  }

  get [WRAPPER](): string {
    return "lazy";
  }
}

class SecretValue<T> implements Secret<T> {
  readonly #value: T;

  constructor(value: T) {
    this.#value = value;
  }

  get [WRAPPER](): string {
    return "secret";
  }

  reveal(): T {
    return this.#value;
  }

  toString(): string {
    return REDACTED;
  }

  toJSON(): string {
    return REDACTED;
  }
}

/**
 * Defers `compute` until a record is written, once for each record. Works in bound attrs too.
 *
 * @example
 * log.debug("state", { dump: lazy(() => store.snapshot()) });
 */
export const lazy = <T>(compute: () => T): Lazy<T> => new LazyValue(compute);

/**
 * Wraps a value so that it prints as `[Redacted]`: in logs, template strings and `JSON.stringify`. What `reveal()` gives
 * prints like any value: to hide a text wherever it turns up, use `addSecret`.
 *
 * @example
 * const key = secret(process.env.API_KEY); // key.reveal() gives it back
 */
export const secret = <T>(value: T): Secret<T> => new SecretValue(value);

export const isLazy = (value: unknown): value is Lazy => wrapperOf(value) === "lazy";

/** Which wrapper a value is, whichever copy of the package made it. */
export function wrapperOf(value: unknown): unknown {
  try {
    return isObject(value) ? value[WRAPPER] : undefined;
  } catch {
    return undefined;
  }
}
