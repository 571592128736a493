import { normalize } from "./key-list.js";

/** How sure a name is to hold a secret, which decides what it takes for its value to be hidden. */
export type Verdict =
  /** Any value. */
  | "always"
  /** Any value but a boolean, null, or a word such as `"include"`. */
  | "likely"
  /** The same, but for a number, which is a count: `cache_write_tokens`. */
  | "plural"
  /** Text, a number or a list, but not an object, whose own keys are judged. For personal data. */
  | "flat"
  /** Only text: `auth` may be an object of settings, `pass` a count. */
  | "text"
  /** Only text that looks made by a machine. */
  | "random"
  /** Only text too long to be the symbol of a currency: `fromToken`. */
  | "long"
  | "digits"
  | "never";

const wordSet = (words: string) => new Set(words.split(" "));

/** Hidden whatever they hold, and the only names that `defaults: "exact"` hides. */
export const EXACT_NAMES =
  "password passwd secret token authorization proxyauthorization cookie setcookie apikey xapikey accesstoken refreshtoken clientsecret privatekey";

const SECRETS = wordSet(
  "password passwords passwd passphrase passcode secret secrets credential credentials creds cookie cookies authorization jwt otp totp bearer mnemonic cvv cvc jsessionid phpsessid sessid sessionid",
);
const PROVIDERS =
  "stripe openai anthropic sendgrid mailgun twilio github gitlab slack aws gcp azure google datadog sentry algolia supabase firebase resend npm";
/** After a name, these say which one it is or in what form, and leave it the same kind of thing. */
const TRAILERS = wordSet(
  `confirm confirmation again repeat old new current value values val raw plain plaintext text string str hash hashed digest salt encrypted enc encoded b base hex pem header data bytes json jar input list prod production dev test staging live sandbox primary secondary v ${PROVIDERS}`,
);
/** Before `key`, `keys` or `tokens`. */
const SECRET_KINDS = wordSet(
  `api secret private priv signing sign encryption decryption encrypt crypto cipher aes hmac rsa ssh tls ssl gpg pgp jwt access auth master root license licence session cookie client consumer account shared subscription app application admin service role webhook deploy server functions write recovery refresh id bearer oauth ${PROVIDERS}`,
);
/** Before `key`, where it would otherwise count: in capitals, or with a random value. */
const HARMLESS_KEYS = wordSet(
  "public pub publishable site cache primary foreign partition sort range hash idempotency routing object s bucket storage row index unique lookup group grouping dedupe dedup message project issue translation i n redis map lock queue job config flag feature socket websocket metric tag sharding shard host next last start file resource",
);
/** Before `token`: cursors, and the tokens of parsers and language models. */
const HARMLESS_TOKENS = wordSet(
  "page paging pagination next prev previous continuation cursor sync delta resume skip change cancel cancellation idempotency design unexpected expected stop eos bos pad unk start end first last max min per num injection forward backward sequence native source",
);
/** Before `token`: the coins of a trade. */
const TRADED_TOKENS = wordSet(
  "from to buy sell base quote input output src dst dest target fee reward collateral",
);
const HARMLESS_PASSES = wordSet(
  "boarding render first second last single multi season day compiler build test",
);
const SECRET_CODES = wordSet(
  "auth authorization otp totp mfa fa verification recovery backup reset security access device",
);
const RUN_TOGETHER = /^(.{2,}?)(password|passwd|passphrase|secret|token|key|pwd?)$/;
const PREPOSITIONS = wordSet("for from of");

export const wordsOf = (name: string): string[] =>
  (name.replace(/OAuth/g, "Oauth").match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).map((word) =>
    word.toLowerCase(),
  );

function judgeKey(kind: string, words: string[], isConstant: boolean): Verdict {
  if (SECRET_KINDS.has(kind)) return "likely";
  if (!kind || HARMLESS_KEYS.has(kind) || words.includes("public")) return "never";
  return isConstant ? "text" : "random";
}

function judgeWords(words: string[], isConstant: boolean): Verdict {
  const [head, kind] = [words.at(-1) ?? "", words.at(-2) ?? ""];
  if (SECRETS.has(head)) return /^(passwords|secrets|credentials|cookies)$/.test(head) ? "plural" : "likely";
  switch (head) {
    case "token":
      if (TRADED_TOKENS.has(kind)) return "long";
      return HARMLESS_TOKENS.has(kind) || words.slice(-3, -1).join() === "client,request"
        ? "never"
        : "likely";
    case "tokens":
    case "keys":
      return SECRET_KINDS.has(kind) && kind !== "id" && kind !== "root" ? "plural" : "never";
    case "key":
      return judgeKey(kind, words, isConstant);
    case "pfx":
    case "pkcs":
    case "pw":
    case "pwd":
    case "auth":
      return "text";
    case "pass":
      return HARMLESS_PASSES.has(kind) ? "never" : "text";
    case "phrase":
      return /^(pass|seed|recovery|secret)$/.test(kind) ? "likely" : "never";
    case "word":
      return kind === "pass" ? "likely" : "never";
    case "id":
      return /^sess(ion)?$/.test(kind) ? "likely" : "never";
    case "sid":
      return kind === "connect" ? "likely" : "never";
    case "assertion":
    case "response":
      return kind === "saml" || (kind === "client" && head === "assertion") ? "likely" : "never";
    case "hint":
      return kind === "token" && words[0] === "id" ? "likely" : "never";
    case "pat":
      return kind ? "text" : "random";
    case "session":
      return "random";
    case "pin":
      return "digits";
    case "code":
    case "codes":
      return SECRET_CODES.has(kind) ? "likely" : kind === "pin" ? "digits" : "never";
    case "verifier":
      return kind === "code" ? "likely" : "never";
    default: {
      const [, before, last] = RUN_TOGETHER.exec(head) ?? [];
      if (
        !before ||
        !last ||
        (last === "key" && !SECRET_KINDS.has(before)) ||
        (last === "pw" && !/^(bind|root|admin|user|db|ldap|proxy)$/.test(before)) ||
        head === "oldpwd"
      )
        return "never";
      return judgeWords([before, last], isConstant);
    }
  }
}

/** Each exact name, and each name that `judgeWords` can take for a secret, holds one of these. */
const STEMS = new RegExp(
  `${[...SECRETS].join("|")}|token|key|pw|auth|pass|phrase|sess|sid|assertion|saml|pat|pin|code|pfx|pkcs`,
);

/** A quick test, for objects that are keyed by ids and so never meet a cache. */
export const mayNameSecret = (name: string): boolean => STEMS.test(normalize(name));

/** Judges a name by its last word that matters: a `tokenCount` is a count, and a `dbPassword` a password. */
export function judgeName(name: string): Verdict {
  // A route or a file names nothing, though npm's settings start with a registry's address.
  if (name.length > 200 || /^[^:]*\//.test(name.replace(/^\/\/.*:/, ""))) return "never";
  const words = wordsOf(name);
  const preposition = words.findIndex((word) => PREPOSITIONS.has(word));
  if (preposition > 0) words.length = preposition;
  const isConstant = name === name.toUpperCase();
  let verdict = judgeWords(words, isConstant);
  while (verdict === "never" && words.length > 1 && TRAILERS.has(words.pop() as string))
    verdict = judgeWords(words, isConstant);
  return verdict;
}

/** Settings that stand under such names: fetch's `credentials: "include"`, a client's `auth: "basic"`. */
const SETTINGS =
  /^([01]|true|false|yes|no|on|off|none|include|omit|same-origin|required|optional|enabled|disabled|basic|digest|bearer|oauth2?|jwt|ok|success|failure|failed|read|write)$/i;

/** As in `"tough-cookie": "^5.1.1"`. */
const VERSION =
  /^(workspace:)?(([~^]|>=?) ?\d{1,4}(\.[\dx]{1,4}){0,2}|\d{1,4}(\.\d{1,4}){2})(-(alpha|beta|rc|next)[.\d]{0,9})?$/;

/** What a Date, a function or a cycle has been converted to, as in `lastAuth: new Date()`. */
const NO_TEXT = /^(\d{4}-\d\d-\d\dT[\d:.]{12}Z|\[(Function [\w$ ]*|Circular|Promise)\])$/;

export const looksRandom = (text: string): boolean =>
  text.length >= 20 &&
  /^[\w+/=%-]+$/.test(text) &&
  /\d/.test(text) &&
  /[a-z]/.test(text) &&
  /[A-Z]/.test(text) &&
  /[A-Za-z\d]{16}/.test(text);

/** Whether a name with this verdict hides this value. */
export function hides(verdict: Verdict, value: unknown): boolean {
  const isText = typeof value === "string";
  switch (verdict) {
    case "always":
      return true;
    case "likely":
      return (
        typeof value !== "boolean" &&
        value !== null &&
        !(isText && (SETTINGS.test(value) || VERSION.test(value)))
      );
    case "plural":
      return typeof value !== "number" && !(isText && /^\d{1,5}$/.test(value)) && hides("likely", value);
    case "flat":
      return Array.isArray(value) || (typeof value !== "object" && value !== "" && hides("likely", value));
    case "long":
      return isText && value.length >= 7 && !/^(0x[\da-f]{40}|[a-z.]{1,10})$/i.test(value);
    case "text":
      // `PWD` is the working directory.
      return (
        isText &&
        hides("likely", value) &&
        !NO_TEXT.test(value) &&
        !/^(\/|[A-Z]:\\)([\w. -]+[\\/]?)?([\\/][\w. @-]+)*$/.test(value.slice(0, 300))
      );
    case "random":
      return isText && looksRandom(value);
    case "digits":
      return (isText || typeof value === "number") && /^\d{4,8}$/.test(`${value}`);
    default:
      return false;
  }
}
