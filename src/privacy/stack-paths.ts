import { platform } from "#platform";
import { memoize } from "../support/memo.js";
import { MODULES, type PathShortener } from "./paths.js";

const PATH_START = /(?:^\s*at (?:async )?|\()(?=file:\/\/|\/|[a-z]:[\\/]|\\\\)/i;
const PATH_END = /:(\d{1,9})(?::(\d{1,9}))?(\)|\r?$)/g;
const MAX_FRAME_LENGTH = 2048;
/** Signs of a path that is still long, percent-encoded or of Windows. */
const UNFINISHED = /[/%\\](?<=[( ]\/|file:\/|_modules\/|[%\\])/;
const SLASH = 0x2f;

/**
 * Shortens a stack whose paths all start with `root` or `root/node_modules`, as most do, with no look at each frame.
 * Nothing for any other.
 */
function shortenUnder(root: string, stack: string): string | undefined {
  let short = "";
  let done = 0;
  for (let at = stack.indexOf(root); at >= 0; at = stack.indexOf(root, done)) {
    const start = charAt(stack, at - 1) === SLASH && stack.startsWith("file://", at - 7) ? at - 7 : at;
    if (
      charAt(stack, start - 1) !== 0x28 &&
      !stack.endsWith("    at ", start) &&
      !stack.endsWith("at async ", start)
    )
      return undefined;
    short += stack.slice(done, start);
    done = at + root.length;
    if (charAt(stack, done) !== 0x6e || !stack.startsWith("node_modules/", done)) short += "./";
    // Up to the last `node_modules` in this path: pnpm has two.
    else done = stack.lastIndexOf(MODULES, endOfLine(stack, done)) + MODULES.length;
  }
  short += stack.slice(done);
  return UNFINISHED.test(short) ? undefined : short;
}

const charAt = (text: string, at: number) => String.prototype.charCodeAt.call(text, at);

function endOfLine(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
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

/** Gives a function that shortens the path in each frame of a stack. */
export function stackShortener(paths: PathShortener): (stack: string) => string {
  let cwd: string | undefined;
  let root: string | undefined;
  let shorten: (path: string) => string;
  return (stack) => {
    if (cwd !== platform.cwd()) {
      cwd = platform.cwd();
      root = IS_BROWSER ? undefined : paths.plainRoot();
      shorten = memoize((path) => paths.shorten(path));
    }
    return (
      (!IS_BROWSER && root && !platform.mapsSources() && shortenUnder(root, stack)) ||
      shortenEach(stack, shorten)
    );
  };
}
