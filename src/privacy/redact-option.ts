import {
  aBoolean,
  aFunction,
  anObject,
  aRegExp,
  aString,
  check,
  checkOptions,
  either,
  listOf,
  oneOf,
} from "../support/checks.js";
import { secretsInEnv } from "./env-secrets.js";
import { KnownSecrets } from "./known-secrets.js";
import { PERSONAL_KINDS, Personal } from "./personal.js";
import { type RedactOption, type RedactOptions, Redactor } from "./redact.js";

/** Checks the `redact` option, and throws on a bad one. */
export function toRedactor(option: RedactOption = true): Redactor | undefined {
  const keys = listOf(either(aString, aRegExp));
  check('option "redact"', option, either(oneOf(true, false), keys, anObject));
  if (typeof option === "boolean") return option ? new Redactor({}) : undefined;
  const options = (Array.isArray(option) ? { keys: option } : option) as RedactOptions;
  checkOptions("redact", options, {
    keys,
    paths: listOf(aString),
    patterns: listOf(aRegExp),
    censor: either(aString, aFunction),
    keep: keys,
    env: aBoolean,
    personal: either(aBoolean, listOf(oneOf(...PERSONAL_KINDS))),
    defaults: oneOf(true, false, "exact"),
  });
  const kinds =
    options.personal === true
      ? PERSONAL_KINDS.filter((kind) => kind !== "public-ip")
      : options.personal || [];
  // By the built-in rules alone: a key such as "*name" is meant for attrs, and would take in HOSTNAME.
  const known = options.env
    ? new KnownSecrets(secretsInEnv(new Redactor({ keep: options.keep })))
    : undefined;
  return new Redactor(options, kinds.length > 0 ? new Personal(kinds) : undefined, known);
}
