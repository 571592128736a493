import { eachMatch, type Span } from "./secret-shapes.js";

const SCHEME_END = /:\/\//g;
/** Go's and MySQL's form, with no scheme. */
const BARE =
  /(?<![\w.:/-])[a-zA-Z][\w.-]{0,63}:([^\s:@/]{1,128})@(?:tcp\(|unix\(|(?!sha\d)[\w.-]{1,255}:\d)/g;
const ORACLE = /(:oracle:\w{1,8}:\w{1,64}\/)([^\s@]{1,128})@/g;
const MAX_LENGTH = 2048;

/** Where the password that starts `rest` ends. It may hold any character, `@` and `/` included. */
function passwordLength(rest: string, isWeb: boolean): number {
  const word = /^\S*/.exec(rest)?.[0] ?? "";
  const mayBePort = /^\d{1,5}(?![\w@])/.test(word);
  // A port is followed by a path or by prose, where an `@` is somebody's name.
  if (mayBePort && (isWeb || !/^\d+[^\s"'`,;=@]*@/.test(word)))
    return /^\d+[^\s"'`,;/?#@]*@/.test(word) ? word.indexOf("@") : -1;
  const first = word.includes("@")
    ? word.indexOf("@")
    : /^[^\n@]{1,64}@[\w.-]+[:/]/.test(rest)
      ? rest.indexOf("@")
      : -1;
  if (first < 0) return -1;
  // A later `@` belongs to the password too, unless a query, a scope or the end of a quotation has come.
  const after = /^[^\s]*/.exec(rest.slice(first))?.[0] ?? "";
  const stop = after.search(/[?&][\w.-]{1,64}=|\/@|["'`][,:;)\]}]/);
  return first + after.lastIndexOf("@", stop < 0 ? Infinity : stop);
}

/** Finds the password in `scheme://user:password@host`, and a token that stands in the user's place. */
export function findUserinfo(text: string, spans: Span[]): void {
  const colon = text.indexOf(":");
  if (colon < 0 || !text.includes("@", colon)) return;
  eachMatch(SCHEME_END, text, ({ index }) => {
    const start = index + 3;
    const next = text.indexOf("://", start);
    const url = text.slice(start, Math.min(next < 0 ? Infinity : next, start + MAX_LENGTH));
    const user = /^[^\s/:?#["]*/.exec(url)?.[0] ?? "";
    const token = /^(?=[a-z]*\d)[a-z\d]{20,}(?=@|:(x-oauth-basic)?@)/i.exec(url)?.[0];
    if (token) spans.push([start, start + token.length]);
    if (url[user.length] !== ":") return;
    const isWeb = /(https?|wss?)$/i.test(text.slice(Math.max(index - 5, 0), index));
    const from = start + user.length + 1;
    const length = passwordLength(url.slice(user.length + 1), isWeb);
    if (length > 0) spans.push([from, from + length]);
  });
  eachMatch(
    ORACLE,
    text,
    ({ 0: whole, 1: lead = "", index }) => void spans.push([index + lead.length, index + whole.length - 1]),
  );
  eachMatch(BARE, text, ({ 0: whole, 1: password = "", index }) => {
    const from = index + whole.indexOf(":") + 1;
    spans.push([from, from + password.length]);
  });
}
