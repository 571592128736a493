import { platform } from "#platform";
import { memoize } from "../support/memo.js";
import type { PathShortener } from "./paths.js";
import { plainShortener } from "./plain-frames.js";

const PATH_START = /(?:^\s*at (?:async )?|\()(?=file:\/\/|\/|[a-z]:[\\/]|\\\\)/i;
const PATH_END = /:(\d{1,9})(?::(\d{1,9}))?(\)|\r?$)/g;
const MAX_FRAME_LENGTH = 2048;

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

/** Shortens the path in each frame of a stack. */
export class StackShortener {
  private cwd: string | undefined = undefined;
  private plain: ((frames: string) => string | undefined) | undefined = undefined;
  private shortenPath: (path: string) => string = String;

  constructor(private readonly paths: PathShortener) {}

  private follow(cwd: string): void {
    if (cwd === this.cwd) return;
    this.cwd = cwd;
    this.shortenPath = memoize((path) => this.paths.shorten(path));
    if (!IS_BROWSER) this.plain = plainShortener(this.paths.plainRoot(), this.shortenPath);
  }

  /** The quick way, for most stacks. What it gives has no long path, no address and no name with a value. */
  shortenPlain(frames: string): string | undefined {
    this.follow(platform.cwd());
    return platform.mapsSources() ? undefined : this.plain?.(frames);
  }

  shorten(frames: string): string {
    this.follow(platform.cwd());
    return shortenEach(frames, this.shortenPath);
  }
}
