const PLAIN_WORD = /^[\w./,:@+-]+$/;
/** What a POSIX shell acts on between double quotes. In an interactive one, that includes `!`. */
const LIVE_IN_DOUBLE_QUOTES = /[!`"]|\$(?!$)|\\(?:[\\$]|$)/;

/** In double quotes where those are safe, since cmd.exe knows no others. */
export const shellQuoted = (text: string): string =>
  process.platform === "win32" || !LIVE_IN_DOUBLE_QUOTES.test(text)
    ? `"${text.replaceAll('"', '\\"')}"`
    : `'${text.replaceAll("'", "'\\''")}'`;

export const shellWord = (text: string): string => (PLAIN_WORD.test(text) ? text : shellQuoted(text));

/** A flag and its value, ready to paste. A value that starts with a dash must be joined on. */
export const withValue = (flag: string, value: string): string =>
  flag + (value[0] !== "-" ? " " : flag.startsWith("--") ? "=" : "") + shellWord(value);
