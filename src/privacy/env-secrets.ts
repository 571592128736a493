import { MIN_SECRET_LENGTH } from "./known-secrets.js";
import type { Redactor } from "./redact.js";
import { hides, looksRandom } from "./secret-names.js";
import { findAfterWords, findPairs, PLACEHOLDER } from "./secret-pairs.js";
import type { Span } from "./secret-shapes.js";
import { findUserinfo } from "./secret-userinfo.js";
import { decodeOrKeep } from "./urls.js";

/** Such as `postgres` or `development`. Hiding it everywhere would damage ordinary text. */
const SHORT_WORD = /^([A-Za-z][a-z]{0,10}|[A-Z]{1,11})$/;
const VARIABLES = /^[A-Z]+(_[A-Z]+)+(,|$)/;
/** Under these names, words such as `x-auth-token` or `scram-sha-256` say which header, cookie or scheme is meant. */
const NAMES_A_PLACE = /(header|cookie|auth)$/i;
const WORDS = /^[a-z]{1,12}([._-]([a-z]{1,12}|\d{1,3}))+$/i;
const PATH = /^(~?\/|\.\.?[\\/]|[A-Z]:\\)[\w. @\\/-]*$|^[\w./-]+\.(json|ya?ml|pem|key|crt|p12|pfx|txt|env)$/;
const BARE_ORIGIN = /^https?:\/\/[\w.:-]+\/?$/;
/** The path of a webhook's address is its credential. */
const WEBHOOK = /^https?:\/\/[^/]+(\/[^?#]*)/;

const canBeSecret = (value: string): boolean =>
  value.length >= MIN_SECRET_LENGTH &&
  hides("likely", value) &&
  ![SHORT_WORD, VARIABLES, PLACEHOLDER, BARE_ORIGIN].some((pattern) => pattern.test(value)) &&
  !(PATH.test(value) && !looksRandom(value));

function secretsIn(name: string, value: string, { judge, kept }: Redactor): string[] {
  if (kept.hasName(name)) return [];
  const spans: Span[] = [];
  findUserinfo(value, spans);
  findPairs(value, spans, judge);
  findAfterWords(value, spans, judge);
  const parts = spans.map(([start, end]) => value.slice(start, end));
  const secrets = [...parts, ...parts.map(decodeOrKeep)];
  if (hides(judge(name), value) && !(NAMES_A_PLACE.test(name) && WORDS.test(value))) {
    const password = /^[\w.@-]{2,}:(?!\/\/)(.+)/.exec(value)?.[1] ?? "";
    secrets.push(value, password, ...(/S$/i.test(name) ? value.split(/[,\s]+/) : []));
  }
  const token = /hook/i.test(name) && WEBHOOK.exec(value)?.[1]?.split("/").findLast(Boolean);
  if (token && token.length >= 16 && /\d/.test(token)) secrets.push(token);
  return secrets;
}

/** The values of the variables whose names name a secret, and the passwords inside any. */
export function secretsInEnv(redactor: Redactor): Set<string> {
  const env = (globalThis as { process?: { env?: Record<string, unknown> } }).process?.env ?? {};
  const found = Object.entries(env).flatMap(([name, value]) =>
    typeof value === "string" ? secretsIn(name, value.trim(), redactor) : [],
  );
  return new Set(found.filter((value) => canBeSecret(value.trim())));
}
