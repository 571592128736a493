import { defuse } from "../support/attempt.js";
import { isFunction, isObject } from "../support/checks.js";
import { type Attrs, displacedKey, isListed, put, read } from "./attrs.js";
import { decodeOutput } from "./commands.js";
import { summarizeClientError } from "./http.js";

const STANDARD_NAME = /^(Aggregate|Eval|Range|Reference|Syntax|Type|URI)?Error$/;
/** What a minifier calls a class: `t`, `_b`, `aZe`. It says nothing, and changes with each build. */
const MINIFIED_NAME = /^(?![A-Z][a-z]{2})[\w$]{1,3}$/;

export const tagOf = (value: object): string => Object.prototype.toString.call(value).slice(8, -1);

export function classNameOf(value: object): string {
  const maker: unknown = Object.getPrototypeOf(value)?.constructor;
  return isFunction(maker) ? maker.name : "";
}

/** True for errors of any realm, which `instanceof` alone would miss. */
export function isError(value: unknown): value is Error {
  try {
    if (value instanceof Error) return true;
    const described = isObject(value) && Object.prototype.toString.call(value);
    return described === "[object Error]" || described === "[object DOMException]";
  } catch {
    return false;
  }
}

/** The error's name, unless its class says more: many subclasses never set one. */
export function typeOf(error: Error): unknown {
  const { name, constructor: maker } = error;
  if (maker === Error && typeof name === "string") return name;
  const className = isFunction(maker) ? maker.name : "";
  if (MINIFIED_NAME.test(className)) return typeof name === "string" && name !== className ? name : "Error";
  if (name === className) return name;
  const saysLittle = typeof name !== "string" || (STANDARD_NAME.test(name) && !Object.hasOwn(error, "name"));
  return saysLittle ? className || "Error" : name;
}

function basicsOf(error: Error): Attrs {
  try {
    return { type: typeOf(error), message: error.message, stack: error.stack };
  } catch {
    return { type: read(error, "name"), message: read(error, "message"), stack: read(error, "stack") };
  }
}

/** An error's own `toJSON` may be hiding fields, so it decides which of them are shown. */
function ownFieldsOf(error: Error): object {
  const { toJSON } = error as { toJSON?: unknown };
  if (!isFunction(toJSON)) return error;
  const shown = defuse(toJSON.call(error));
  return isObject(shown) && !Array.isArray(shown) ? shown : { value: shown };
}

/** Adds the fields that say why a call failed, which a class often keeps on its prototype or behind a getter. */
function addReasons(fields: Attrs, error: Error): void {
  for (const key of ["code", "status", "statusCode"]) {
    // One that is the error's own and enumerable has been read already, or left out by its `toJSON`.
    if (!(key in error) || key in fields || isListed(error, key)) continue;
    const value = read(error, key);
    // A DOMException's number only repeats its name.
    if (typeof value === "string" || (typeof value === "number" && tagOf(error) !== "DOMException"))
      fields[key] = value;
  }
}

/** Adds the errors that this one leads to, which the language defines as not enumerable. */
function addLinks(fields: Attrs, error: Attrs): void {
  let { cause, errors } = fields;
  try {
    // By name, which is several times as fast as `read` or `in`.
    cause ??= error.cause;
    errors ??= error.errors;
  } catch {
    cause ??= read(error, "cause");
    errors ??= read(error, "errors");
  }
  if (cause !== undefined) fields.cause = cause;
  if (errors !== undefined) fields.errors = errors;
  if ("originalError" in error) fields.originalError ??= read(error, "originalError");
  if ("suppressed" in error) {
    fields.error = read(error, "error");
    fields.suppressed = read(error, "suppressed");
  }
}

/** The fields that an error is logged as. */
export function describeError(error: Error): Attrs {
  const fields = basicsOf(error);
  const own = summarizeClientError(error) ?? ownFieldsOf(error);
  for (const key in own) {
    if (key === "name" || key === "message" || key === "stack") continue;
    if (!Object.prototype.hasOwnProperty.call(own, key)) continue;
    const value = read(own, key);
    if (key !== "type") put(fields, key, value);
    else if (value !== fields.type) fields[displacedKey(key, (name) => name in own)] = value;
  }
  addReasons(fields, error);
  if (fields.stderr !== undefined) decodeOutput(fields);
  addLinks(fields, error as unknown as Attrs);
  return fields;
}
