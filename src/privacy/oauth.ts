/** How much of a URL is read on each side of its `code`. */
const REACH = 256;
const HAS_STATE = /[?&#](session_)?state=/;
const SIGN_IN_PAGE = /(auth2?|callback|redirect|log-?in|sign-?in|\/cb)\b[\w/.-]{0,40}[?#]/i;

/**
 * Whether the `code` parameter from `start` to `end` is that of an OAuth redirect, and not of a country or a coupon.
 * Providers agree on no form, so one counts that has a `state` beside it, comes to a sign-in page, or is long and no word.
 */
export function isOAuthCode(text: string, start: number, end: number): boolean {
  const before = text.slice(Math.max(start - REACH, 0), start).split(/\s/);
  const url = `${before.at(-1)}${text.slice(end, end + REACH).split(/\s/, 1)}`;
  const length = end - start;
  if (length >= 16 && /\d|[a-z][A-Z]{2}/.test(text.slice(start, end))) return true;
  return (length >= 3 && HAS_STATE.test(url)) || (length >= 6 && SIGN_IN_PAGE.test(url));
}
