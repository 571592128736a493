import { platform } from "#platform";
import { COLOR_SEQUENCE, withoutColor } from "../../src/support/escape.js";
import { memoize } from "../../src/support/memo.js";

const NOT_PLAIN_ASCII = /[^ -~]/;
/** The commonest letters are one column wide or two, whatever stands beside them, and need no Unicode tables. */
const ONE_COLUMN = " -~\\xa1-\\xac\\xb0-\\u02af\\u0391-\\u03a1\\u03a3-\\u0482\\u2010-\\u2027";
const TWO_COLUMNS = "\\u3001-\\u3029\\u3041-\\u3096\\u30a1-\\u30ff\\u4e00-\\u9fff\\uac00-\\ud7a3";
const NEEDS_TABLES = new RegExp(`[^${ONE_COLUMN}${TWO_COLUMNS}]`);
const WIDE = new RegExp(`[${TWO_COLUMNS}]`);
const NARROW = new RegExp(`[${ONE_COLUMN}]+`, "g");
/** Wider than any terminal; past it a rough count will do, and measuring would be slow. */
const MAX_MEASURED = 2000;
const measure = memoize(platform.width);
let graphemes: Intl.Segmenter | undefined;

/** The room of a line that does not wrap. Unlike `Infinity` it keeps every sum an integer. */
export const ENDLESS = 1 << 28;

export const isPlainAscii = (text: string): boolean => !NOT_PLAIN_ASCII.test(text);

/** Terminal columns, with colour sequences counting for nothing. */
export function widthOf(text: string): number {
  if (text.length > MAX_MEASURED || !NOT_PLAIN_ASCII.test(text)) return text.length;
  const bare = withoutColor(text);
  if (NEEDS_TABLES.test(bare)) return measure(bare);
  return bare.length + (WIDE.test(bare) ? bare.replace(NARROW, "").length : 0);
}

/** Pieces that a line may break between: never inside a character as the reader sees it, or a colour. */
function unitsOf(word: string): string[] {
  if (!NEEDS_TABLES.test(word)) return word.split("");
  graphemes ??= new Intl.Segmenter();
  const segmenter = graphemes;
  // Segmenting slows down with the length of its input, so it gets a bounded run at a time.
  const segment = (text: string) =>
    (text.match(/.{1,500}/gsu) ?? []).flatMap((run) =>
      Array.from(segmenter.segment(run), (each) => each.segment),
    );
  return word.split(COLOR_SEQUENCE).flatMap((part, index) => (index % 2 ? part : segment(part)));
}

/** The start of a statement, perhaps after a few words such as `Failed query:`. */
const SQL =
  /(?:^["'`\xab]?\s*|: )(?:SELECT |WITH |UPDATE |(?:CREATE|ALTER|DROP) |select (?:["`*]|distinct |\w+[,.(]|\w+ from )|update ["`]|insert into |INSERT INTO |delete from |DELETE FROM )/;

/** A URL, a path or an id, which a person may want to copy. */
const isAddress = (word: string): boolean =>
  isPlainAscii(word) &&
  (/:\/\/\w|\w\/[\w.@-]{2,99}\/\w|^\W?[A-Z]:\\[A-Z]/.test(word) ||
    (/^\W?[\w+/=.:-]+\W?$/.test(word) && /\d[a-z]/i.test(word)));

/**
 * Breaks text at spaces, and inside a word that is wider than a line. The first line has `firstRoom`. SQL and addresses
 * are left for the terminal to wrap, which puts no bar or line break in what is copied.
 */
export function wrap(text: string, firstRoom: number, room: number): string[] {
  if (room > ENDLESS / 2 || widthOf(text) <= firstRoom || SQL.test(text.slice(0, 100))) return [text];
  const lines: string[] = [];
  let line = "";
  let left = firstRoom;
  const add = (piece: string, width: number) => {
    if (width > left && line) {
      lines.push(line.trimEnd());
      line = "";
      left = room;
      if (piece === " ") return;
    }
    line += piece;
    left -= width;
  };
  for (const word of text.split(/( )/)) {
    const width = widthOf(word);
    if (width <= (line ? room : left) || isAddress(word)) add(word, width);
    else for (const unit of unitsOf(word)) add(unit, widthOf(unit));
  }
  return line ? [...lines, line] : lines;
}
