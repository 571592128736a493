import type { Span } from "./secret-shapes.js";
import { decodeOrKeep } from "./urls.js";

/** One way in which text spells out characters. */
export interface Escapes {
  readonly pattern: RegExp;
  decode(found: string): string;
}

const SHORT_ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f" };

export const PERCENT: Escapes = {
  pattern: /%(?:[0-7][\da-f]|[c-f][\da-f](?:%[89ab][\da-f]){1,3})/gi,
  decode: decodeOrKeep,
};

/** Those of JSON, of JavaScript's strings, and of most SQL. */
export const BACKSLASH: Escapes = {
  pattern: /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|[nrtbf\W])/g,
  decode: (found) =>
    found.length > 2
      ? String.fromCharCode(Number.parseInt(found.slice(2), 16))
      : (SHORT_ESCAPES[found[1] as string] ?? found.slice(1)),
};

/** Gives spans in the decoded form of `text` as spans in `text` itself. */
export function spansBeforeDecoding(spans: Span[], text: string, { pattern, decode }: Escapes): Span[] {
  const escapes = text.matchAll(pattern);
  const moved = new Map<number, number>();
  let next = escapes.next().value;
  let shift = 0;
  for (const at of spans.flatMap((span) => [span[0], span[1]]).sort((a, b) => a - b)) {
    for (; next && next.index - shift < at; next = escapes.next().value)
      shift += next[0].length - decode(next[0]).length;
    moved.set(at, at + shift);
  }
  return spans.map(([start, end]) => [moved.get(start) as number, moved.get(end) as number]);
}
