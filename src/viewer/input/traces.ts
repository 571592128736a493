import { withoutColor } from "../../support/escape.js";
import { TOOL_PREFIX } from "../records/heads.js";

const MAX_LINES = 2000;
const MAX_LENGTH = 1 << 20;
/** A frame of JavaScript, Java, .NET, Python, Ruby, Go, Rust or PHP. */
const FRAME = /^(?:\s+(?:at \S|File "|from \S+:\d|\S+\.go:\d)|#\d+ \S)/;
const GOES_ON =
  /^(?:[\s}\]^]|Caused by|#\d+ |goroutine \d|\[signal |created by |exit status \d|Stack trace:|stack backtrace:|During handling of|The above exception|Node\.js v\d)/;

/** Gathers the plain lines that belong together, such as those of a stack trace. */
export class TextGatherer {
  private lines: string[] = [];
  private length = 0;
  private isTrace = false;
  /** What the next line may be, although it starts at the margin. */
  private expected: RegExp | undefined;

  constructor(private readonly onText: (text: string, isTrace: boolean) => void) {}

  get isHolding(): boolean {
    return this.lines.length > 0;
  }

  push(line: string): void {
    const bare = withoutColor(line.slice(0, 1000)).replace(TOOL_PREFIX, "");
    const goesOn = GOES_ON.test(bare) || this.expected?.test(bare);
    if (!goesOn || this.lines.length >= MAX_LINES || this.length > MAX_LENGTH) this.end();
    this.lines.push(line);
    this.length += line.length;
    this.isTrace ||= FRAME.test(bare);
    // Python names the exception after its frames, Node after the line that threw, and Go's calls are not indented.
    if (/^Traceback |^\s*\^+$/.test(bare)) this.expected = /^[\w.]+(?: \[\w+\])?(?::|$)/;
    else if (/^(During handling of|The above exception)/.test(bare)) this.expected = /^Traceback /;
    else if (/^goroutine \d/.test(bare)) this.expected = /^\S+\(.*\)$/;
    else if (/^\S/.test(bare) && !bare.endsWith(")")) this.expected = undefined;
  }

  end(): void {
    const { lines, isTrace } = this;
    if (!lines.length) return;
    this.lines = [];
    this.length = 0;
    this.isTrace = false;
    this.expected = undefined;
    this.onText(lines.join("\n"), isTrace);
  }
}
