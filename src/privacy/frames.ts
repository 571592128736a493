import { platform } from "#platform";
import type { PathShortener } from "./paths.js";
import type { Span } from "./secret-shapes.js";

const PATH_START = /(?:^\s*at (?:async )?|\()(?=file:\/\/|\/|[a-z]:[\\/]|\\\\)/i;
const PATH_END = /:(\d{1,9})(?::(\d{1,9}))?(\)|\r?$)/g;
const MAX_FRAME_LENGTH = 2048;

/** Shortens the path in one line of a stack, after applying its source map. A line that is no frame is kept. */
export function shortenFrame(frame: string, paths: PathShortener): string {
  const lead = frame.length <= MAX_FRAME_LENGTH && /^\s+at /.test(frame) ? PATH_START.exec(frame) : null;
  if (!lead) return frame;
  const start = lead.index + lead[0].length;
  PATH_END.lastIndex = start;
  const end = PATH_END.exec(frame);
  if (!end) return frame;
  const path = frame.slice(start, end.index);
  const original = !IS_BROWSER && end[2] && platform.originalPosition(path, Number(end[1]), Number(end[2]));
  if (!original) return frame.slice(0, start) + paths.shorten(path) + frame.slice(end.index);
  const rest = end[3] + frame.slice(PATH_END.lastIndex);
  return `${frame.slice(0, start)}${paths.shorten(original.file)}:${original.line}:${original.column}${rest}`;
}

/** Where spans in `frame` lie in `short`, which differs from it in the middle. What was cut out leaves empty spans. */
export function movedSpans(spans: Span[], frame: string, short: string): Span[] {
  let head = 0;
  let tail = 0;
  while (head < short.length && frame[head] === short[head]) head++;
  while (head + tail < short.length && frame.at(-1 - tail) === short.at(-1 - tail)) tail++;
  const moved = (at: number) => (at <= head ? at : short.length - Math.min(frame.length - at, tail));
  return spans.map(([start, end]) => [moved(start), moved(end)]);
}
