import { platform } from "#platform";
import type { Path } from "../privacy/censor.js";
import { movedSpans, shortenFrame } from "../privacy/frames.js";
import { plainShortener } from "../privacy/plain-frames.js";
import type { Span } from "../privacy/secret-shapes.js";
import { memoize } from "../support/memo.js";
import { memoizeLong } from "../support/memo-long.js";
import type { Amendment, TextRules } from "./text-rules.js";

const FRAME_START = "\n    at ";
/** A line of a message may start as a frame does. */
const FRAME_END = /(:\d{1,9}|\))\r?$/;
const MAX_FRAMES = 8192;
const MAX_TRACES = 1024;
const MAX_TRACE_LENGTH = 2048;

/** Where the next frame starts, or else the stack ends. */
function nextFrame(stack: string, from: number): number {
  const at = stack.indexOf(FRAME_START, from);
  return at < 0 ? stack.length : at;
}

function endOfLine(stack: string, start: number): number {
  const at = stack.indexOf("\n", start + 1);
  return at < 0 ? stack.length : at;
}

/** Where the text before the frames ends. It takes in any frames that a secret of several lines reaches. */
function endOfHead(stack: string, secrets: Span[]): number {
  let last = 0;
  for (const [start, end] of secrets) if (end > last && stack.slice(start, end).includes("\n")) last = end;
  return nextFrame(stack, last);
}

/** Hides the secrets in stacks, and shortens their paths. */
export class StackCleaner {
  /** Gives a frame as it is shown, or null if it holds a secret or is no frame. */
  private known: (line: string) => string | null = () => null;
  private shortenPlain: ((frames: string) => string | undefined) | undefined = undefined;
  /** The same for all the frames of a stack at once. */
  private knownTrace: ((trace: string) => string | undefined) | undefined = undefined;
  private cwd: string | undefined = undefined;
  private period: number | undefined = undefined;

  constructor(private readonly rules: TextRules) {}

  /**
   * Text and frames are cleaned apart, so that an open quote in the one cannot hide the other. They may take turns, where
   * a library has added the stack of a cause.
   */
  clean(stack: string, path: Path, amendment?: Amendment): string {
    this.forgetIfStale();
    const users: Span[] = [];
    this.rules.redactor?.findUsers(stack, users);
    const hasUsers = users.length > 0;
    let start = endOfHead(stack, amendment?.amend(stack, users) ?? users);
    let clean = this.cleanText(stack.slice(0, start), path, amendment);
    const trace = !hasUsers && start < stack.length && this.knownTrace?.(stack.slice(start));
    if (trace) return clean + trace;
    while (start < stack.length) {
      const end = endOfLine(stack, start);
      const line = stack.slice(start, end);
      clean += this.known(line) ?? this.cleanOddFrame(line, path, amendment);
      start = nextFrame(stack, end);
      if (start > end) clean += this.cleanText(stack.slice(end, start), path, amendment);
    }
    return clean;
  }

  /** Nothing unless every line is a frame with no secret in it. */
  private cleanTrace(trace: string): string | undefined {
    const plain = this.shortenPlain?.(trace);
    if (plain && !this.rules.redactor?.findsInPlainFrames(plain)) return plain;
    let clean = "";
    for (let start = 0, end = 0; start < trace.length; start = end) {
      end = endOfLine(trace, start);
      const frame = trace.startsWith(FRAME_START, start) && this.known(trace.slice(start, end));
      if (!frame) return undefined;
      clean += frame;
    }
    return clean;
  }

  /** A secret is masked each time, since a censor function may go by the path. */
  private cleanOddFrame(line: string, path: Path, amendment: Amendment | undefined): string {
    const { rules } = this;
    if (!FRAME_END.test(line)) return this.cleanText(line, path, amendment);
    return rules.hideHome(rules.censor.mask(...this.read(line), path));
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

  private forgetIfStale(): void {
    const cwd = platform.cwd();
    const period = platform.sourceMapPeriod();
    if (cwd === this.cwd && period === this.period) return;
    this.cwd = cwd;
    this.period = period;
    if (!IS_BROWSER)
      this.knownTrace = memoizeLong((trace) => this.cleanTrace(trace), MAX_TRACES, MAX_TRACE_LENGTH);
    const { rules } = this;
    const { paths } = rules;
    this.known = memoize((line) => {
      const [short, spans] = this.read(line);
      return spans.length > 0 || !FRAME_END.test(line) ? null : rules.hideHome(short);
    }, MAX_FRAMES);
    this.shortenPlain =
      !IS_BROWSER && paths && period === undefined
        ? plainShortener(
            paths.plainRoot(),
            memoize((path) => paths.hideHome(paths.shorten(path))),
          )
        : undefined;
  }

  /** A frame with its path shortened, and the secrets in that. */
  private read(line: string): [short: string, spans: Span[]] {
    const { rules } = this;
    const short = rules.paths ? shortenFrame(line, rules.paths) : line;
    // A user's pattern may be written for the whole path.
    const inWhole: Span[] = [];
    rules.redactor?.findUsers(line, inWhole);
    return [short, [...rules.find(short, "frame"), ...movedSpans(inWhole, line, short)]];
  }
}
