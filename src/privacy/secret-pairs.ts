import { isOAuthCode } from "./oauth.js";
import { hides, type Verdict, wordsOf } from "./secret-names.js";
import { eachMatch, type Span } from "./secret-shapes.js";
import { decodeOrKeep } from "./urls.js";

// Finds a secret by the name in front of it. Each step looks back a bounded way, and what it reads
// ahead is either bounded or passed over afterwards, so the whole is linear.

export type Judge = (name: string) => Verdict;

const MAX_NAME = 80;
/**
 * `=`, `=>`, `:=`, `>`, `%3A`, `%3D`, and a colon that is not part of an address, a clock or a stack frame.
 * It starts with one class, since V8 skips to such a character several times as fast as it tries alternatives.
 */
const SEPARATORS =
  /[=>:%](?:(?<==)>?|(?<=>)|(?<=:)(?:=|(?!\/\/)(?<!\d:(?=\d)|\.[cm]?[jt]sx?:|\bnode:))|(?<=%)3[AD])/gi;
const IS_OF_A_NAME = Array.from({ length: 128 }, (_, code) => /[\w.\-[\]%]/.test(String.fromCharCode(code)));
/** Stands for a value without being one. */
export const PLACEHOLDER =
  /^(\$\d+|\?|[:@][a-z_]\w*|%\w|\$\{?[A-Z_]+\}?|\$\{\w+\}|%[A-Z_]+%|\$?\{\{?\s*[\w.]*\s*\}?\}|<[\w -]+>|\*+|\.{3}|\u2026|\[\w+\]|null|undefined|true|false|nil|none)$/i;
/** What a sentence goes on with after `password:` or `Bearer`. */
const PROSE =
  /^([a-z]{3,}(ed|ing|ly)|\w*Error|E[A-Z]{3,}|an?|the|is|are|was|not?|must|should|can(not)?|could|does|has|of|or|and|to|too|in|for|with|at|it|this|that|please|yes|ok|empty|in(valid|correct)|valid|wrong|bad|unknown|unable|error|auth\w*|tokens?|scheme|header|realm|jwt|user|string|number|timeout|success|mismatch)$/i;
const WORD_OF_A_REASON =
  /^(invalid|expired|error|failed|failure|denied|unauthorized|forbidden|missing|unsupported|required|not|unknown|revoked|timeout|mismatch|exceeded|unavailable|malformed|insufficient|bad)$/;
/** The code that says why a call failed: `invalid_grant`, `TOKEN_EXPIRED`, `AccessDenied`. */
const isReason = (value: string) =>
  /^[a-z_.-]{1,60}$/i.test(value) && wordsOf(value).some((word) => WORD_OF_A_REASON.test(word));
/** The name of a variable, as in `Missing secret: DB_PASSWORD`. */
const VARIABLE = /^[A-Z][A-Z\d]{0,19}(_[A-Z][A-Z\d]{0,19}){1,7}$/;
const isVariable = (value: string) => VARIABLE.test(value) && !/\d\d\d|\d[A-Z]+\d/.test(value);
const HEADER = /(authorization|cookie)s?$/i;
const PASSWORD = /pass|pwd|secret/i;
/** In a query these are credentials too: a signed address, a key, an OAuth code. */
const SIGNATURE = /^(sig|(x-(amz|goog)-)?signature|client_assertion)$/i;
const NEXT_PAIR = /[&;,](?=[\w.%[\]-]{1,40}=)|;(?=[\w ]{1,40}=|\s|$)|\\?["'`]|\\[nr]|\s/g;
const LINE_BREAK = /[\r\n]/g;
const END_OF_CDATA = /]]>/g;
const NEXT_TAG = /</g;
const END_IN_JSON = /[\s,}"]/g;
const SPACE = /\s/g;
const END_IN_QUERY = /[\s&#"<]|\\"|'(?!\w)/g;
/** Only where a pair's `=` is percent-encoded is the `&` after it so too. Elsewhere `%26` is a part of the value. */
const END_IF_ENCODED = new RegExp(`${END_IN_QUERY.source}|%26`, "g");
const NEXT_PAIR_IF_ENCODED = new RegExp(`${NEXT_PAIR.source}|%26`, "g");
const END_OF_LINE = /[\r\n]|\\[nr]|\\?["'](?=[\s,;})\]]|$)/g;

/** Where each search in the text at hand last started and ended. */
const searched = new Map<RegExp, { from: number; end: number; trimmed?: number }>();

/** In `token:a,token:a,…` every value runs to the same distant end, which is therefore found only once. */
function endOf(text: string, pattern: RegExp, from: number): { end: number; trimmed?: number } {
  const last = searched.get(pattern);
  if (last && from >= last.from && from <= last.end) return last;
  pattern.lastIndex = from;
  const found = { from, end: pattern.exec(text)?.index ?? text.length };
  searched.set(pattern, found);
  return found;
}

const searchFrom = (text: string, pattern: RegExp, from: number): number => endOf(text, pattern, from).end;

const isQuote = (character: string | undefined) =>
  character === '"' || character === "'" || character === "`";

/** The inside of the quoted value at `at`, whose quotes may themselves be escaped. One left open runs to the end. */
export function quotedAt(text: string, at: number): Span | undefined {
  let depth = 0;
  while (depth < 8 && text[at + depth] === "\\") depth++;
  const quote = text[at + depth] as string;
  if (!isQuote(quote)) return undefined;
  const start = at + depth + 1;
  for (let end = text.indexOf(quote, start); end >= 0; end = text.indexOf(quote, end + 1)) {
    let slashes = 0;
    while (text[end - 1 - slashes] === "\\") slashes++;
    // SQL writes a quote inside a string as two.
    if (quote === "'" && slashes === 0 && text[end + 1] === "'") end++;
    else if (slashes % (2 * depth + 2) === depth) return [start, end - depth];
  }
  return [start, text.length];
}

function bracketsEnd(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    if (text[at] === '"') at = (quotedAt(text, at) as Span)[1];
    else if (text[at] === "{" || text[at] === "[") depth++;
    else if ((text[at] === "}" || text[at] === "]") && --depth === 0) return at + 1;
  }
  return text.length;
}

function skipSpaces(text: string, from: number): number {
  let at = from;
  while (text[at] === " " || text[at] === "\t") at++;
  return at;
}

/** Without the punctuation of the sentence around it. */
function bareAt(text: string, start: number, ending: RegExp): Span {
  const found = endOf(text, ending, start);
  found.trimmed ??= found.end;
  while (found.trimmed > start + 1 && ",;)]}".includes(text[found.trimmed - 1] as string)) found.trimmed--;
  return [start, Math.min(Math.max(found.trimmed, start + 1), found.end)];
}

interface Name {
  readonly text: string;
  readonly isQuoted: boolean;
  /** The character in front of it. */
  readonly lead: string;
}

function nameBefore(text: string, separator: number): Name {
  let end = separator;
  while (separator - end < 24 && text[end - 1] === " ") end--;
  const isQuoted = isQuote(text[end - 1]);
  if (isQuoted) end--;
  while (isQuoted && separator - end < 32 && text[end - 1] === "\\") end--;
  let start = end;
  while (start > 0 && end - start < MAX_NAME && IS_OF_A_NAME[text.charCodeAt(start - 1)]) start--;
  let name = text.slice(start, end);
  let lead = text[start - 1] ?? "";
  if (lead === "\\") name = name.slice(1);
  // In prose a name has spaces: "API key: x".
  if (lead === " " && /^(key|id)$/i.test(name))
    name = `${/\w*$/.exec(text.slice(Math.max(start - 20, 0), start - 1))?.[0]} ${name.toLowerCase()}`;
  if (name.includes("%")) {
    // An address inside a query has separators of its own.
    const parts = decodeOrKeep(name).split(/[?&/]/);
    name = parts.at(-1) as string;
    if (parts.length > 1) lead = "&";
  }
  return { text: name, isQuoted, lead };
}

/** An authorization header keeps its scheme; a cookie header is secret to its end. */
function headerAt(text: string, start: number, name: string): Span {
  if (/cookie/i.test(name)) return [start, searchFrom(text, END_OF_LINE, start)];
  const [lead = "", scheme = ""] =
    /^(Bearer|Basic|Token|Bot|Digest|Negotiate|NTLM|OAuth|ApiKey|AWS[\w-]*) +/i.exec(
      text.slice(start, start + 40),
    ) ?? [];
  const hasParameters = /^(Digest|OAuth|AWS)/i.test(scheme);
  return hasParameters
    ? [start + lead.length, searchFrom(text, LINE_BREAK, start)]
    : bareAt(text, start + lead.length, NEXT_PAIR);
}

/** What an element holds. With no closing tag, `<token>` is most often prose: `expected <token>, got EOF`. */
function elementAt(text: string, start: number): Span | undefined {
  if (text.startsWith("<![CDATA[", start)) return [start + 9, searchFrom(text, END_OF_CDATA, start)];
  const end = searchFrom(text, NEXT_TAG, start);
  const isCutOff = end === text.length && /^\w\S*$/.test(text.slice(start, start + 200));
  return text[end + 1] === "/" || isCutOff ? [start, end] : undefined;
}

/** A number, object or array in JSON needs quotes around its mask: the same as its name has. */
function quoteFor(text: string, [start, end]: Span, separator: number): string | undefined {
  const isJson = /^(-?\d+(\.\d+)?|[[{].*)$/s.test(text.slice(start, Math.min(end, start + 40)));
  const isBare = /^:\s*$/.test(text.slice(separator, Math.min(start, separator + 40)));
  return isJson && isBare
    ? /(\\*") *$/.exec(text.slice(Math.max(separator - 12, 0), separator))?.[1]
    : undefined;
}

/** Whether a value with no quotes after `name:` or `name =` is prose, code or part of an identifier. */
function isNoValue(
  text: string,
  [start, end]: Span,
  name: Name,
  separator: string,
  isSpaced: boolean,
): boolean {
  const value = text.slice(start, Math.min(end, start + 100)).replace(/[.:]$/, "");
  if (!/[\p{L}\d]/u.test(value) && value.length < 3) return true;
  if (name.isQuoted) return false;
  if (
    separator === ":" &&
    isSpaced &&
    (/^https?:/.test(value) || (/^\d{1,3}$/.test(value) && !/password/i.test(name.text)))
  )
    return true;
  if (!isSpaced)
    return (
      separator === ":" &&
      !PASSWORD.test(name.text) &&
      !HEADER.test(name.text) &&
      !/key$/i.test(name.text) &&
      !/^(?=.*\d)[\w+/=-]{12,}$/.test(value)
    );
  if (separator !== ":" && /^[a-z_][\w.]*\(|^[a-z_]+(\.[a-z_]+)+$|^(await|new)$/i.test(value)) return true;
  const goesOn = /^[A-Z]?[a-z]{1,11}$/.test(value) && /^ [a-z]/i.test(text.slice(end, end + 2));
  // A test runner's verdict, and the start of Mongoose's reasons.
  if (
    separator === ":" &&
    (name.text === "PASS" || /^(Path `|Cast to |Validator failed )/.test(text.slice(start, start + 20)))
  )
    return true;
  return (
    PROSE.test(value) ||
    isReason(value) ||
    (separator === ":" && isVariable(value)) ||
    (goesOn && !PASSWORD.test(name.text))
  );
}

function valueAfter(
  text: string,
  index: number,
  separator: string,
  name: Name,
  verdict: Verdict,
): Span | undefined {
  const after = index + separator.length;
  if (separator === ">") return name.lead === "<" ? elementAt(text, after) : undefined;
  const isEncoded = text[index] !== separator[0];
  if (/[?&#]/.test(name.lead) && separator !== ":")
    return [after, searchFrom(text, isEncoded ? END_IF_ENCODED : END_IN_QUERY, after)];
  // A host and its port, a file and its line, a part of a longer identifier, or a comparison.
  if ((separator === ":" && !name.isQuoted && /[/:@]/.test(name.lead)) || /[=:]/.test(text[after] ?? ""))
    return undefined;
  const start = skipSpaces(text, after);
  const isSpaced = start > after;
  if (isSpaced && separator === "=" && text[index - 1] !== " ") return undefined;
  if (/^<[\w -]{1,40}>/.test(text.slice(start, start + 42))) return undefined;
  // A quote with a space or a comma behind it closes the text that the name stands in.
  if (!name.isQuoted && /^\\{0,8}["'`]([\s,;)}\]]|$)/.test(text.slice(start, start + 10))) return undefined;
  const quoted = quotedAt(text, start);
  if (quoted) return quoted;
  if ((text[start] === "{" || text[start] === "[") && /^(always|likely|plural)$/.test(verdict))
    return [start, bracketsEnd(text, start)];
  if (text[start] === "{" || text[start] === "[") return undefined;

  let span = bareAt(text, start, name.isQuoted ? END_IN_JSON : isEncoded ? NEXT_PAIR_IF_ENCODED : NEXT_PAIR);
  // In a connection string a value runs to the semicolon, spaces and all.
  const field =
    name.lead === ";" && separator === "="
      ? /^[^;\r\n=]{1,128}(?=;|$)/.exec(text.slice(start, start + 130))
      : null;
  if (field && start + field[0].length > span[1] && text[start + field[0].length] === ";")
    span = [start, start + field[0].length];
  if (HEADER.test(name.text) && separator === ":" && !name.isQuoted) {
    const first = text.slice(span[0], Math.min(span[1], start + 100));
    const header = headerAt(text, start, name.text);
    const isProse =
      header[0] === start
        ? PROSE.test(first) || !hides("likely", first) || isVariable(first)
        : PROSE.test(text.slice(header[0], Math.min(header[1], header[0] + 100)));
    return isProse ? undefined : header;
  }
  const scheme = /^(Bearer|Basic) +/i.exec(text.slice(start, start + 16));
  if (scheme) return bareAt(text, start + scheme[0].length, NEXT_PAIR);
  return isNoValue(text, span, name, separator, isSpaced) ? undefined : span;
}

function verdictInText(name: Name, judge: Judge): Verdict {
  // `password.length=8` says nothing of the password.
  const verdict = /\.(length|count|size)$/.test(name.text) ? "never" : judge(name.text);
  if (verdict !== "never" || !/[?&#]/.test(name.lead)) return verdict;
  if (name.text === "appid") return "long";
  return SIGNATURE.test(name.text) ? "likely" : /^(key|code)$/.test(name.text) ? "random" : "never";
}

function isHidden(text: string, [start, end]: Span, verdict: Verdict, name: Name): boolean {
  const value = text.slice(start, Math.min(end, start + 400));
  if (!value || PLACEHOLDER.test(value)) return false;
  if (verdict === "random" && /[?&#]/.test(name.lead))
    return /^(?=.*\d)[\w.%/~-]{16,}$/.test(value) || (name.text === "code" && isOAuthCode(text, start, end));
  // `pass=12` is a count.
  return hides(verdict, value) && !(verdict === "text" && /^\d{1,3}$/.test(value));
}

/** A field of a multipart form. */
const FORM_FIELD = /\bname="([\w.[\]-]{1,64})"\r?\n\r?\n([^\r\n]{1,1024})/g;

/** `name=value`, `name: value`, `"name":"value"` and `<name>value`. */
export function findPairs(text: string, spans: Span[], judge: Judge): void {
  if (searched.size > 0) searched.clear();
  if (text.includes('name="'))
    eachMatch(FORM_FIELD, text, ({ 0: whole, 1: field = "", 2: value = "", index }) => {
      if (hides(judge(field), value)) spans.push([index + whole.length - value.length, index + whole.length]);
    });
  eachMatch(SEPARATORS, text, ({ 0: found, index }) => {
    const separator = found[0] === "%" ? decodeURIComponent(found) : found;
    const name = nameBefore(text, index);
    const verdict = name.text ? verdictInText(name, judge) : "never";
    if (verdict === "never") return undefined;
    const span = valueAfter(text, index + found.length - separator.length, separator, name, verdict);
    if (span && isHidden(text, span, verdict, name))
      spans.push([span[0], span[1], name.isQuoted ? quoteFor(text, span, index) : undefined]);
    return span?.[1];
  });
}

const SCHEME = /\b(bearer|basic)(?: {1,4}|%20)([\w.~+/=%-]+)/gi;
const FLAG = /(?<![^\s'"])(--?[a-z][\w-]{0,63})(\s{0,4})/gi;
const SQL = /\b(?:password|identified(?: with \w{1,40})? by) (?=')/gi;
/** Where V8 quotes the middle of some broken JSON, the name that would tell a secret is cut off. */
const JSON_EXCERPT = /\.\.\."([\s\S]{1,48}?)"(?:\.\.\.)? is not valid JSON/g;

function isBasicCredential(value: string): boolean {
  try {
    return value.length >= 4 && /^[ -~]*:[ -~]*$/.test(atob(value));
  } catch {
    return false;
  }
}

/** Whether a flag's value is secret. One of a single letter is so only in the commands that make it so. */
export function isSecretFlag(flag: string, value: string, commandLine: () => string, judge: Judge): boolean {
  if (!value || value[0] === "-" || PLACEHOLDER.test(value)) return false;
  if (flag === "-u" || flag === "--user")
    return /^[^:]+:./.test(value) && !/^\d+:\d+$/.test(value) && /curl/.test(commandLine());
  if (flag === "-p") return /\b(sshpass|login|mongo\w*|mysql\w*|mariadb[\w-]*)\b/.test(commandLine());
  if (flag === "-a") return /\b(redis|valkey)-cli\b/.test(commandLine());
  return !/^--?no-/.test(flag) && hides(judge(flag), value);
}

const unquoted = (word: string) => /^\\?(["'])(.*?)\\?\1[,;)]?$/.exec(word)?.[2] ?? word;

/** A secret that follows a word and a space: `Bearer x`, `--token x`, `IDENTIFIED BY 'x'`. */
export function findAfterWords(text: string, spans: Span[], judge: Judge): void {
  if (searched.size > 0) searched.clear();
  eachMatch(SCHEME, text, ({ 0: whole, 1: scheme = "", 2: found = "", index }) => {
    const value = found.replace(/\.$/, "");
    const isWord =
      PROSE.test(value.split("=")[0] as string) || (scheme === "bearer" && /^[a-z]{1,12}$/.test(value));
    const start = index + whole.length - found.length;
    if (/^basic$/i.test(scheme) ? isBasicCredential(value) : !isWord)
      spans.push([start, start + value.length]);
  });
  eachMatch(FLAG, text, ({ 0: whole, 1: found = "", 2: space, index }) => {
    const commandLine = () => text.slice(Math.max(index - 200, 0), index);
    // MySQL's tools take the password joined to its flag, and what stands apart from it for a database.
    const isMysql = /^-p/.test(found) && /\b(mysql|mariadb)/.test(commandLine());
    if (isMysql === (found === "-p" && !!space) && (isMysql || !space)) return undefined;
    const [flag, start] = isMysql ? ["-p", index + 2] : [found, index + whole.length];
    const glimpse = /^\S*/.exec(text.slice(start, start + 200))?.[0] ?? "";
    if ((!isMysql && !space) || PROSE.test(glimpse) || /^(flag|option|argument)\b/.test(glimpse))
      return undefined;
    if (!isSecretFlag(flag, glimpse, commandLine, judge) || PLACEHOLDER.test(unquoted(glimpse)))
      return undefined;
    const span = quotedAt(text, start) ?? [start, searchFrom(text, SPACE, start)];
    if (/^(-u|--user)$/.test(flag)) span[0] = start + glimpse.indexOf(":") + 1;
    spans.push(span);
    return span[1];
  });
  eachMatch(SQL, text, ({ 0: whole, index }) => {
    const span = quotedAt(text, index + whole.length) as Span;
    if (!/^\$\{\w{1,80}\}$/.test(text.slice(span[0], Math.min(span[1], span[0] + 100)))) spans.push(span);
    return span[1];
  });
  eachMatch(
    JSON_EXCERPT,
    text,
    ({ 1: excerpt = "", index }) => void spans.push([index + 4, index + 4 + excerpt.length]),
  );
}
