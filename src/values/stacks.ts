import { platform } from "#platform";
import type { Path } from "../privacy/censor.js";
import { movedSpans, shortenFrame } from "../privacy/frames.js";
import type { Span } from "../privacy/secret-shapes.js";
import { memoize } from "../support/memo.js";
import type { Amendment, TextRules } from "./text-rules.js";

const FRAME_START = "\n    at ";
const MAX_FRAMES = 8192;
/** A hot reload can give a frame another source map, so with those on no frame is remembered for longer. */
const MAPPED_FRAME_MS = 1000;

/** A frame as it is shown, or the secrets in that. Those are masked each time, since a censor may go by the path. */
type Frame = string | { readonly short: string; readonly spans: Span[] };

/** Where the next frame starts, or else the stack ends. */
function nextFrame(stack: string, from: number): number {
  const at = stack.indexOf(FRAME_START, from);
  return at < 0 ? stack.length : at;
}

/** Hides the secrets in stacks, and shortens their paths. */
export class StackCleaner {
  private frameOf: ((line: string) => Frame) | undefined = undefined;
  private cwd = "";
  private period = 0;

  constructor(private readonly rules: TextRules) {}

  /**
   * Text and frames are cleaned apart, so that an open quote in the one cannot hide the other. They may take turns, where
   * a library has added the stack of a cause.
   */
  clean(stack: string, path: Path, amendment?: Amendment): string {
    const frameOf = this.currentFrames();
    let start = this.endOfHead(stack, amendment);
    let clean = this.cleanText(stack.slice(0, start), path, amendment);
    while (start < stack.length) {
      let end = stack.indexOf("\n", start + 1);
      if (end < 0) end = stack.length;
      const frame = frameOf(stack.slice(start, end));
      clean +=
        typeof frame === "string"
          ? frame
          : this.rules.hideHome(this.rules.censor.mask(frame.short, frame.spans, path));
      start = nextFrame(stack, end);
      if (start > end) clean += this.cleanText(stack.slice(end, start), path, amendment);
    }
    return clean;
  }

  /** The text before the frames. It takes in any frames that a secret of several lines reaches. */
  private endOfHead(stack: string, amendment: Amendment | undefined): number {
    const spans: Span[] = [];
    this.rules.redactor?.findUsers(stack, spans);
    let end = 0;
    for (const span of amendment?.amend(stack, spans) ?? spans)
      if (span[1] > end && stack.slice(span[0], span[1]).includes("\n")) end = span[1];
    return nextFrame(stack, end);
  }

  /** Text may hold frames of another form, such as those that start with a tab. */
  private cleanText(text: string, path: Path, amendment: Amendment | undefined): string {
    const { rules } = this;
    const { paths } = rules;
    const masked = rules.mask(text, "error text", path, amendment);
    const lines =
      paths && masked.includes("\n") && masked.split("\n").map((line) => shortenFrame(line, paths));
    return rules.hideHome(lines ? lines.join("\n") : masked);
  }

  private currentFrames(): (line: string) => Frame {
    const cwd = platform.cwd();
    const period = platform.mapsSources() ? Math.floor(platform.now() / MAPPED_FRAME_MS) : -1;
    if (!this.frameOf || cwd !== this.cwd || period !== this.period)
      this.frameOf = memoize((line) => this.readFrame(line), MAX_FRAMES);
    this.cwd = cwd;
    this.period = period;
    return this.frameOf;
  }

  private readFrame(line: string): Frame {
    const { rules } = this;
    const short = rules.paths ? shortenFrame(line, rules.paths) : line;
    const spans = rules.find(short, "frame");
    // A user's pattern may be written for the whole path.
    const inWhole: Span[] = [];
    rules.redactor?.findUsers(line, inWhole);
    if (inWhole.length > 0) spans.push(...movedSpans(inWhole, line, short));
    return spans.length > 0 ? { short, spans } : rules.hideHome(short);
  }
}
