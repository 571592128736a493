import { counted } from "../../../handlers/text/tree.js";
import { escapeRegExp } from "../../support/escape.js";
import { memoize } from "../../support/memo.js";
import { DocumentSplitter } from "../input/documents.js";
import { LineReader } from "../input/lines.js";
import { PAUSE_MS } from "../input/pauses.js";
import { PieceJoiner } from "../input/pieces.js";
import { splitObjects } from "../input/side-by-side.js";
import { TextGatherer } from "../input/traces.js";
import { MAX_VALUES, parseRoughly } from "../records/parse-json.js";
import { Recognizer } from "../records/recognize.js";
import type { ReadRecord } from "../records/record.js";
import { unknownZoneIn } from "../records/zones.js";
import type { Filter, Verdict } from "./filter.js";

/** A record, or lines that are none and belong together. */
export interface Entry {
  readonly record: ReadRecord | undefined;
  /** What it was read from. */
  readonly text: string;
  /** For a stack trace, the record that it follows. */
  readonly before?: ReadRecord | undefined;
  readonly verdict: Verdict;
}

/** A step that entries pass through. */
export interface Stage {
  /** Whether it needs the entries that did not pass, too. */
  readonly wantsAll: boolean;
  push(entry: Entry): void;
  /** Called after each chunk of input. */
  release?(): void;
  end?(): void;
}

/** How long a record that runs on waits for its next line. That delays only a last line that was cut short. */
const RUN_ON_MS = 5000;

const looksLikeRecord = (line: string): boolean =>
  line.charCodeAt(0) === 0x7b
    ? line.charCodeAt(1) === 0x22 && line.charCodeAt(line.length - 1) === 0x7d
    : /\b(?:level|msg)(?:=|":)/.test(line);

const twiceIn = memoize((key) => {
  const quoted = `"${escapeRegExp(key)}"`;
  // Anchored, so that a line is read once. A key spelt with escapes is not the logger's own.
  return new RegExp(`^(?=(.*?${quoted}))\\1.*?${quoted}`, "s");
});

/** Turns the bytes of one file into entries, and judges them. */
export class MatchReader {
  private readonly recognizer: Recognizer;
  private readonly texts: TextGatherer;
  private readonly documents: DocumentSplitter;
  private readonly pieces: PieceJoiner;
  private readonly lines: LineReader;
  /** The last record, or its line if that was passed over. */
  private last: ReadRecord | string | undefined;
  private hasMetUnknownZone = false;
  private quietMs = 0;

  constructor(
    private readonly filter: Filter,
    private readonly next: Stage,
    private readonly onNotice: (notice: string) => void,
  ) {
    const onCut = () =>
      onNotice(`line ${this.lines.number} holds more than ${counted(MAX_VALUES, "value")}, and was cut`);
    this.recognizer = new Recognizer(filter.keys, onCut);
    this.texts = new TextGatherer((text, isTrace) => this.text(text, isTrace));
    this.documents = new DocumentSplitter({
      line: (line) => {
        const parts = splitObjects(line);
        if (parts) for (const part of parts) this.line(part);
        else this.line(line);
      },
      // A program may print any object over several lines, so one must have some sign of being a record.
      document: (json) => {
        const hasRecords = this.records(json, false, 1);
        if (hasRecords) filter.sample.offer(json);
        return hasRecords;
      },
    });
    this.pieces = new PieceJoiner((line) => this.documents.push(line));
    this.lines = new LineReader((line) => this.pieces.push(line), onNotice);
  }

  push(bytes: Uint8Array): void {
    this.quietMs = 0;
    this.lines.push(bytes);
    this.next.release?.();
  }

  /** Whether it has text that the next line may continue. */
  get isHolding(): boolean {
    return this.texts.isHolding || this.documents.isRunningOn;
  }

  /** Lets go of that text, when the input has paused. */
  release(): void {
    this.quietMs += PAUSE_MS;
    if (this.documents.isRunningOn && this.quietMs >= RUN_ON_MS) this.documents.end();
    this.texts.end();
    this.next.release?.();
  }

  end(): void {
    this.lines.end();
    this.pieces.end();
    this.documents.end();
    this.release();
    this.next.end?.();
  }

  private line(line: string): void {
    const { filter, next } = this;
    filter.sample.offer(line);
    const isRuledOut = !next.wantsAll && looksLikeRecord(line) && !filter.mayPass(line);
    const isRough = !isRuledOut && !next.wantsAll && filter.canJudgeRoughly(line);
    const verdict = isRuledOut ? false : isRough ? this.roughVerdict(line) : undefined;
    if (verdict === false) {
      this.texts.end();
      this.last = line;
    } else if (!this.records(line, !!verdict, 0)) this.texts.push(line);
  }

  /** Where a rough parse is enough it decides, and only the records that pass are read with care. */
  private roughVerdict(line: string): boolean | undefined {
    const fields = parseRoughly(line);
    const record = fields && this.recognizer.fromFields(fields, 0, false);
    if (!record?.time || !record.level || record.msg === undefined) return undefined;
    for (const role of this.filter.rolesUsed)
      if (twiceIn(record.nameOf(role) ?? role).test(line)) return undefined;
    return this.filter.passes(record, line);
  }

  /** Tells whether the text held records. */
  private records(text: string, hasPassed: boolean, minParts: number): boolean {
    const { filter, next } = this;
    const records = this.recognizer.recordsIn(text, 0, minParts);
    if (!records) return false;
    this.texts.end();
    for (const record of records) {
      if (record.prefix && !record.time) this.checkZoneIn(record.prefix);
      const passes = hasPassed || filter.passes(record, records.length === 1 ? text : "");
      if (passes || next.wantsAll) next.push({ record, text, verdict: passes ? "match" : "no" });
      this.last = record;
    }
    return true;
  }

  /** Only its shape says that such a word is a zone, which is too little to drop a record for. */
  private checkZoneIn(prefix: string): void {
    const zone = this.hasMetUnknownZone ? undefined : unknownZoneIn(prefix);
    if (!zone) return;
    this.hasMetUnknownZone = true;
    this.onNotice(`the zone "${zone}" is not known, so its times are read as local; TZ sets the local zone`);
  }

  private text(text: string, isTrace: boolean): void {
    if (isTrace && typeof this.last === "string") this.last = this.recognizer.recordsIn(this.last)?.at(-1);
    const before = isTrace ? (this.last as ReadRecord | undefined) : undefined;
    const verdict = this.filter.judgeText(text, before);
    const isWanted = verdict !== "no" || (this.next.wantsAll && !this.filter.isStrict);
    if (isWanted) this.next.push({ record: undefined, text, before, verdict });
  }
}
