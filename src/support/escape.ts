/** Controls, line separators, bidi marks and lone surrogates: whatever can mislead a terminal. */
export const UNSAFE =
  "\\0-\\x1f\\x7f-\\x9f\\u061c\\u200e\\u200f\\u2028-\\u202e\\u2066-\\u2069\\ud800-\\udfff";

// With the `u` flag the surrogate range matches unpaired halves only.
const UNSAFE_CHARACTERS = new RegExp(`[${UNSAFE}]`, "gu");
// That flag makes a search several times as slow.
const HAS_UNSAFE_BUT_HALVES = new RegExp(`[${UNSAFE.replace("\\ud800-\\udfff", "")}]`);
// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour sequence starts with ESC
export const COLOR_SEQUENCE = /(\x1b\[[\d;:]*m)/;
const COLOR_SEQUENCES = new RegExp(COLOR_SEQUENCE, "g");
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function spellOut(character: string): string {
  const hex = character.charCodeAt(0).toString(16);
  return (
    SHORT_ESCAPES[character] ?? (hex.length > 2 ? `\\u${hex.padStart(4, "0")}` : `\\x${hex.padStart(2, "0")}`)
  );
}

/** Whether no surrogate stands alone. Older browsers lack the method, which is several times as fast as the pattern. */
export const hasWholePairs = (text: string): boolean =>
  text.isWellFormed?.() ?? !/[\ud800-\udfff]/u.test(text);

/** For keys, which must still differ once JSON has U+FFFD for each half of a pair. */
export const withWholePairs = (text: string): string =>
  hasWholePairs(text) ? text : text.replace(/[\ud800-\udfff]/gu, "\ufffd");

export const isSafe = (text: string): boolean =>
  !/[^ -~]/.test(text) || (!HAS_UNSAFE_BUT_HALVES.test(text) && hasWholePairs(text));

export const withoutColor = (text: string): string =>
  text.includes("\x1b") ? text.replace(COLOR_SEQUENCES, "") : text;

/** Makes text safe to show on one line of a terminal. */
export function escapeControls(text: string): string {
  return isSafe(text) ? text : text.replace(UNSAFE_CHARACTERS, spellOut);
}

/** As `escapeControls`, but colour sequences pass, and are reset so that they end with the text. */
export function escapeAllButColor(text: string): string {
  const parts = text.split(COLOR_SEQUENCE);
  const safe = parts.map((part, index) => (index % 2 ? part : escapeControls(part))).join("");
  return parts.length > 1 ? `${safe}\x1b[0m` : safe;
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
