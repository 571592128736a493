import { platform } from "#platform";
import { asString } from "../support/checks.js";
import { escapeRegExp } from "../support/escape.js";
import { memoize } from "../support/memo.js";
import type { PathShortener } from "./paths.js";

const PATH_START = /(?:^\s*at (?:async )?|\()(?=file:\/\/|\/|[a-z]:[\\/]|\\\\)/i;
const PATH_END = /:(\d{1,9})(?::(\d{1,9}))?(\)|\r?$)/g;
const MAX_FRAME_LENGTH = 2048;
const SLASH = 0x2f;
const SPACE = 0x20;
const OPEN_PARENTHESIS = 0x28;
const FILE = "file://";
const UP_TO_PACKAGE = /(?:file:\/\/)?[^:\n]*\/node_modules\//y;

/** Reads the rest of one frame, and the next up to where its path starts. If that is in `root`, it reads past that too. */
function stepPattern(root: string): RegExp {
  const place = String.raw`[\w./@+$~()[\]-]+:\d+:\d+\)?`;
  const lead = String.raw`\n {4}at (?:async |new )?(?:[\w$#.<>[\]]+ (?:\[as [\w$]+\] )?\()?`;
  const inRoot = `(?:${FILE})?${escapeRegExp(root)}(?!node_modules/)`;
  return new RegExp(
    String.raw`(?:${place})?(?:${lead}(?:${inRoot}|(?=/|${FILE}/)|node:|<anonymous>\)?|index \d+\))|$)`,
    "y",
  );
}

/**
 * Gives a function that shortens plain frames: those such as `at async Cart.total (/app/src/cart.js:1:2)`, whose file
 * is in `root`, in a package or in Node. It gives nothing if the text has anything else.
 */
function plainShortener(root: string): (frames: string) => string | undefined {
  const step = stepPattern(root);
  return (given) => {
    const frames = asString(given);
    let short = "";
    let done = 0;
    for (let at = 0; at < frames.length; ) {
      step.lastIndex = at;
      if (!step.test(frames)) return undefined;
      at = step.lastIndex;
      const last = charAt(frames, at - 1);
      if (last === SLASH) {
        const start = at - root.length;
        short += `${frames.slice(done, charAt(frames, start - 1) === SLASH ? start - FILE.length : start)}./`;
        done = at;
      } else if (last === OPEN_PARENTHESIS || last === SPACE) {
        UP_TO_PACKAGE.lastIndex = at;
        if (!UP_TO_PACKAGE.test(frames)) return undefined;
        short += frames.slice(done, at);
        done = at = UP_TO_PACKAGE.lastIndex;
      }
    }
    short += frames.slice(done);
    // A package deeper in the root is left.
    return short.includes("_modules/") ? undefined : short;
  };
}

const charAt = (text: string, at: number) => String.prototype.charCodeAt.call(text, at);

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
    const root = IS_BROWSER ? undefined : this.paths.plainRoot();
    this.plain = !IS_BROWSER && root ? plainShortener(root) : undefined;
    this.shortenPath = memoize((path) => this.paths.shorten(path));
  }

  /** The quick way, for most stacks. What it gives has no long path, no address and no name with a value. */
  shortenPlain(frames: string): string | undefined {
    if (IS_BROWSER) return undefined;
    this.follow(platform.cwd());
    return platform.mapsSources() ? undefined : this.plain?.(frames);
  }

  shorten(frames: string): string {
    this.follow(platform.cwd());
    return shortenEach(frames, this.shortenPath);
  }
}
