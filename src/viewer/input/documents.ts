import { closingQuote } from "../records/parse-json.js";
import { leavesObjectOpen } from "./side-by-side.js";

const MAX_LENGTH = 16 << 20;
const MAX_LINES = 500_000;
const STRUCTURE = /["{}[\]]/g;
/** What a line inside pretty-printed JSON can start with. */
const INSIDE_JSON = /^\s*(["{}[\],]|(-?\d[\d.eE+-]*|true|false|null|NaN)([,\]}]|$))/;

/** What a splitter hands its findings to. */
export interface DocumentReader {
  /** A line that is no part of a document. */
  line(text: string): void;
  /** Tells whether the JSON held records. If not, it has done nothing. */
  document(json: string): boolean;
}

/** Whether a line opens JSON that runs over several lines, or is an array of objects. */
const opensDocument = (line: string): boolean =>
  line[0] === "[" ? /^\[\s*(\{\s*("|$)|$)/.test(line) : line.length < 4 && line.trim() === "{";

/** Whether a line starts a record that runs on, as ECS for Java writes one whose stack trace is an array. */
const runsOn = (line: string): boolean =>
  line.charCodeAt(line.length - 1) !== 0x7d && /^\{\s*"/.test(line) && leavesObjectOpen(line);

/**
 * Cuts pretty-printed objects, and arrays of them of any size, into one object at a time. Lines that turn out
 * to hold no record are passed on as they came.
 */
export class DocumentSplitter {
  private isOpen = false;
  private isArray = false;
  private depth = 0;
  /** Whether it holds a record that runs on, or one that was cut short: only the next line can tell. */
  isRunningOn = false;
  /** Lines since the last record, and the text of the object that is being read. */
  private lines: string[] = [];
  private object = "";
  private hasRecords = false;

  constructor(private readonly reader: DocumentReader) {}

  push(line: string): void {
    if (this.isOpen && !this.continues(line)) this.end();
    if (!this.isOpen) {
      this.isRunningOn = runsOn(line);
      if (!this.isRunningOn && !opensDocument(line)) return this.reader.line(line);
      this.isOpen = true;
      this.isArray = line[0] === "[";
    }
    this.lines.push(line);
    this.scan(line);
  }

  private continues(line: string): boolean {
    const awaitsItem = this.isRunningOn && /[[,:]/.test(this.lines.at(-1)?.trimEnd().at(-1) ?? "");
    // Anywhere else, a record at the margin shows that what came before it was never going to close.
    const isAnotherRecord = this.depth > 0 && line.startsWith('{"') && !awaitsItem;
    return (
      !isAnotherRecord &&
      INSIDE_JSON.test(line) &&
      this.object.length < MAX_LENGTH &&
      this.lines.length < MAX_LINES
    );
  }

  private scan(line: string): void {
    let start = 0;
    for (let at = 0; ; at++) {
      STRUCTURE.lastIndex = at;
      if (!STRUCTURE.test(line)) break;
      at = STRUCTURE.lastIndex - 1;
      const character = line[at];
      if (character === '"') at = closingQuote(line, at);
      else if (character === "{" && this.depth++ === 0) start = at;
      else if (character === "]" && this.depth === 0) return this.close(line.slice(at + 1));
      else if (character === "}" && --this.depth === 0) {
        if (!this.finish(this.object + line.slice(start, at + 1))) return this.end();
        start = at + 1;
        if (!this.isArray) return this.close(line.slice(start));
      }
      if (at < 0 || this.depth < 0) break;
    }
    const rest = line.slice(start);
    if (this.depth > 0) this.object += rest;
    if (this.hasRecords && !this.lines.length && !/^[\s,]*$/.test(rest)) this.lines.push(rest);
    else if (this.hasRecords && this.depth === 0 && /^[\s,]*$/.test(line)) this.lines.pop();
  }

  private finish(json: string): boolean {
    this.object = "";
    if (this.reader.document(json)) this.hasRecords = true;
    else if (this.hasRecords) this.reader.line(json.replace(/ {2,}/g, " "));
    else return false;
    this.lines = [];
    return true;
  }

  private close(rest: string): void {
    if (this.hasRecords) {
      this.lines.pop();
      if (!/^[\s,]*$/.test(rest)) this.lines.push(rest);
    }
    this.end();
  }

  end(): void {
    const { lines } = this;
    this.lines = [];
    this.object = "";
    this.depth = 0;
    this.isOpen = this.isRunningOn = this.hasRecords = false;
    for (const line of lines) this.reader.line(line);
  }
}
