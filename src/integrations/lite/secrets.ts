// The main entry judges a name with long lists of words. These patterns cover the usual ones.

import { normalize } from "../../privacy/key-list.js";
import { PASSWORD } from "../../privacy/urls.js";
import { REDACTED } from "../../support/markers.js";

/** Hidden whatever they hold, also as a part of a dotted key. */
const EXACT =
  /(^|\.)(passw(or)?d|(client)?secret|(access|refresh)?token|(proxy)?authorization|(set)?cookie|(x?api|private)key)(\.|$)/;
/** How the name of a secret ends, in lower case and without separators. */
const ENDING =
  /(pass(word|wd|phrase|code)|pwd|secret|credential|cookie|authorization|jwt|mnemonic|otp|cv[vc]|sessionid|(?<!page)token(?!s)|(api|secret|private|access|signing|encryption)key|(auth|otp|verification|recovery)code|codeverifier)s?(confirm|confirmation|value|hash)?[\d[\]]{0,4}$/;
/** Under these, an object is judged by its own keys: `auth` may hold settings. */
const OF_SCALARS = /^(auth|pass|pin)$/;
/** Values that are no secret, such as that of `hasPassword` or of fetch's `credentials`. */
const SETTINGS: unknown[] = [true, false, null, undefined, "include", "omit", "same-origin"];
/** In a query these are credentials too: a signed address, an OAuth code, a key. */
const OF_QUERY = /^(sig=.|[^=]*signature=.|code=...|key=.{16})/i;
/** A parameter of a query or a fragment. A `?` may start those of a URL that is its value. */
const PARAMETER = /([?&#;]([\w.[\]%-]{1,80}?)(?:%5D)?=)(.*?)(?=[?&#"\s]|$)/gi;
/** The same inside a URL that is percent-encoded. */
const ENCODED = /(%(?:3F|26|23)([\w.[\]%-]{1,80}?)(?:%5D)?%3D)(.*?)(?=[?&#"\s]|%(?:3F|26|23)|$)/gi;

/** Whether the user's `redact` hides the value at `key`. `path` leads to it from the top of the record, with dots. */
export type Hides = (key: string, path: string) => boolean;

export const isAlwaysSecret = (name: string): boolean => EXACT.test(normalize(name));

/** Whether a name, such as `dbPassword` but not `tokenCount`, says that this value is a secret. */
export function isLikelySecret(given: string, value: unknown): boolean {
  const name = normalize(given);
  // A number under a plural is a count.
  if (SETTINGS.includes(value) || (typeof value === "number" && name.endsWith("s"))) return false;
  return ENDING.test(name) || (typeof value !== "object" && OF_SCALARS.test(name));
}

/** Hides the passwords and secret parameters of URLs: whole, relative, or inside other text. */
export function maskUrls(text: string, hides?: Hides): string {
  const mask = (whole: string, lead: string, name: string, value: string) =>
    value && (OF_QUERY.test(`${name}=${value}`) || isLikelySecret(name, value) || hides?.(name, ""))
      ? lead + REDACTED
      : whole;
  return text.replace(PASSWORD, `$1${REDACTED}@`).replace(PARAMETER, mask).replace(ENCODED, mask);
}
