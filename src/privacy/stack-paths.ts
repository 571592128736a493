import { platform } from "#platform";
import { memoize } from "../support/memo.js";
import { MODULES, type PathShortener } from "./paths.js";

const PATH_START = /(?:^\s*at (?:async )?|\()(?=file:\/\/|\/|[a-z]:[\\/]|\\\\)/i;
const PATH_END = /:(\d{1,9})(?::(\d{1,9}))?(\)|\r?$)/g;
const MAX_FRAME_LENGTH = 2048;
/** Signs of a path that is still long, percent-encoded or of Windows. */
const UNFINISHED = ["(/", " /", "file:", "_modules", "%", "\\"];

/** Shortens a stack whose paths all start with `root`, as most do, in half the time. Nothing for any other. */
function shortenUnder(root: string, stack: string): string | undefined {
  let short = "";
  let done = 0;
  let lineStart = 0;
  let lineEnd = 0;
  let modules = stack.indexOf(MODULES);
  for (let at = stack.indexOf(root); at >= 0; at = stack.indexOf(root, done)) {
    if (at < lineEnd || (modules >= 0 && modules < at)) return undefined;
    while (lineEnd <= at) {
      lineStart = lineEnd;
      lineEnd = stack.indexOf("\n", lineStart) + 1 || stack.length;
    }
    const start = stack.startsWith("file://", at - 7) ? at - 7 : at;
    const startsPath = stack[start - 1] === "(" || stack[start - 1] === " ";
    if (!startsPath || !stack.startsWith("    at ", lineStart)) return undefined;
    const isInPackage = modules >= 0 && modules < lineEnd;
    short += stack.slice(done, start) + (isInPackage ? "" : "./");
    done = at + root.length;
    for (; modules >= 0 && modules < lineEnd; modules = stack.indexOf(MODULES, done - 1))
      done = modules + MODULES.length;
    // What has been cut must be of one path.
    if (isInPackage && stack.slice(at + root.length, done).includes(" ")) return undefined;
  }
  short += stack.slice(done);
  return UNFINISHED.some((sign) => short.includes(sign)) ? undefined : short;
}

/** A line that is no frame is kept. */
function shortenEach(stack: string, shorten: (path: string) => string): string {
  const lines = stack.split("\n").map((frame) => {
    const lead = frame.length <= MAX_FRAME_LENGTH && /^\s+at /.test(frame) ? PATH_START.exec(frame) : null;
    if (!lead) return frame;
    const start = lead.index + lead[0].length;
    PATH_END.lastIndex = start;
    const end = PATH_END.exec(frame);
    if (!end) return frame;
    const path = frame.slice(start, end.index);
    const original = end[2] && platform.originalPosition(path, Number(end[1]), Number(end[2]));
    if (!original) return frame.slice(0, start) + shorten(path) + frame.slice(end.index);
    const rest = end[3] + frame.slice(PATH_END.lastIndex);
    return `${frame.slice(0, start)}${shorten(original.file)}:${original.line}:${original.column}${rest}`;
  });
  return lines.join("\n");
}

/** Gives a function that shortens the path in each frame of a stack, for as long as the working directory stays. */
export function stackShortener(paths: PathShortener): (stack: string) => string {
  const root = paths.plainRoot();
  const shorten = memoize((path) => paths.shorten(path));
  return (stack) =>
    (root && !platform.mapsSources() && shortenUnder(root, stack)) || shortenEach(stack, shorten);
}
