/** The start and end of a secret in some text, and the quote that its mask needs to keep JSON valid. */
export type Span = [start: number, end: number, quote?: string];

/** Prefixes that providers put on their keys so that they can be found, and what follows each. Each needs a trigram in telltales.ts. */
const PREFIXED = [
  "eyJ[\\w-]{8,}\\.[\\w-]*\\.[\\w-]*(?:\\.[\\w-]+\\.[\\w-]+)?",
  "[sr]k_(?:live|test|prod)_\\w{6,}",
  "sk-(?=[a-z-]{0,24}[A-Z\\d])[\\w-]{20,}",
  "(?:whsec|gsk|hf|gh[pousr]|shp(?:at|ss|ca|pa)|lin_api|do[opr]_v1|npm)_[A-Za-z\\d+/]{20,}={0,2}",
  "(?:github_pat_|dckr_pat_|sb_secret_|glpat-|GOCSPX-|pypi-Ag|sq0(?:atp|csp)-|ya29\\.|hvs\\.)[\\w-]{16,}(?:\\.[\\w-]{8,})?",
  "(?:xox[abeprs]|xapp)-\\d[\\w-]{8,}",
  "A[KS]IA[A-Z\\d]{16}\\b",
  "AIza[\\w-]{30,}",
  // Hashes of passwords: bcrypt, Argon2, scrypt, SHA-crypt and Django's.
  "\\$2[abxy]\\$\\d\\d\\$[./A-Za-z\\d]{53}",
  "(?:\\$(?:argon2(?:id?|d)|scrypt|[56])|pbkdf2_sha\\d{1,3})\\$[\\w$=,+/.-]{24,400}(?<!,)",
  "SG\\.[\\w-]{16,}\\.[\\w-]{16,}",
];

/** At the start of a word, which a percent-escape or a spelt-out line break may hide. */
const KEYS = new RegExp(`(?:(?<![\\w-])|(?<=%[\\dA-F]{2}|\\\\[nrt]))(?:${PREFIXED.join("|")})`, "g");
/** Addresses that are their own credential: Slack's and Discord's webhooks, and Telegram's bots. */
const IN_ADDRESS =
  /(hooks\.slack\.com\/services\/\w{1,20}\/\w{1,20}\/|discord(?:app)?\.com\/api\/webhooks\/\d{1,24}\/|(?<!\d)\d{8,12}:(?=AA[\w-]{30}))[\w-]{8,}/g;
/** The start of any of them: one quick search in place of three that look behind. */
const ANY_SHAPE =
  /eyJ|k_[ltp]|sk-|_[A-Za-z\d+/]{20}|_pat_|sb_s|glpat|GOCS|pypi|sq0|ya29|hvs\.|xox|xapp|A[KS]IA|AIza|SG\.|hooks[./][s\d]|:AA|-BEGIN|\$[256as]|pbkdf/;
const PEM_START = /-----BEGIN [A-Z\d ]{0,24}PRIVATE KEY(?: BLOCK)?-----/g;
const PEM_END = /-----END [A-Z\d ]{0,48}-----/g;

/** Calls `found` for each match. Unlike `matchAll` it does not copy the pattern, which takes longer than most searches. */
export function eachMatch(pattern: RegExp, text: string, found: (match: RegExpExecArray) => unknown): void {
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    // A number says where to go on, past what has been dealt with.
    const next = found(match);
    if (typeof next === "number" && next > pattern.lastIndex) pattern.lastIndex = next;
  }
}

/** Finds what is a secret by its form alone. */
export function findShapes(text: string, spans: Span[]): void {
  if (!ANY_SHAPE.test(text)) return;
  eachMatch(KEYS, text, ({ 0: key, index }) => void spans.push([index, index + key.length]));
  eachMatch(IN_ADDRESS, text, ({ 0: whole, 1: lead = "", index }) => {
    spans.push([index + lead.length, index + whole.length]);
  });
  eachMatch(PEM_START, text, ({ index }) => {
    PEM_END.lastIndex = index;
    const end = PEM_END.test(text) ? PEM_END.lastIndex : text.length;
    spans.push([index, end]);
    return end;
  });
}

/** A step of a link from an email, and what follows it. Django's has the user's id in between. */
const AFTER_STEP =
  /\/(?:((?:reset|set|forgot|change)[-_]?password|password[-_/]?reset|(?:verify|confirm)[-_]?email|magic[-_]?link)|token|verify|confirm|invite)\/(?:\w{1,4}\/(?=[\w-]{20}))?([\w~+=%.-]{6,})/gi;

/** Finds the token in a path such as `/reset-password/…`. After a less telling step it has to be long. */
export function findInPaths(text: string, spans: Span[]): void {
  if (!text.includes("/")) return;
  eachMatch(AFTER_STEP, text, ({ 0: whole, 1: tellingStep, 2: found = "", index }) => {
    const token = found.replace(/\.$/, "");
    const isWordOrFile =
      /^[a-z]+([-_][a-z]+)*$|\.[a-z]{2,4}$/.test(token.slice(0, 200)) && !/^[a-z]{20}/.test(token);
    const start = index + whole.length - found.length;
    if (!isWordOrFile && (tellingStep || (token.length >= 20 && /\d/.test(token))))
      spans.push([start, start + token.length]);
  });
}
