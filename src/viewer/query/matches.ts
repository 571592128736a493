import { counted } from "../../../handlers/text/tree.js";
import { escapeRegExp } from "../../support/escape.js";
import { memoize } from "../../support/memo.js";
import { DocumentSplitter } from "../input/documents.js";
import { LineReader } from "../input/lines.js";
import { PieceJoiner } from "../input/pieces.js";
import { MAX_VALUES, parseRoughly } from "../records/parse-json.js";
import { Recognizer } from "../records/recognize.js";
import type { OwnKeys, ReadRecord } from "../records/record.js";
import type { Filter } from "./filter.js";

/** A record that passed the filter, or a line that is no record. */
export type Match = ReadRecord | string;

const twiceIn = memoize((key) => {
  const quoted = `"${escapeRegExp(key)}"`;
  // Anchored, so that a line is read once. A key spelt with escapes is not the logger's own.
  return new RegExp(`^(?=(.*?${quoted}))\\1.*?${quoted}`, "s");
});

/** Turns the bytes of one file into the records and lines that pass the filter. */
export class MatchReader {
  private readonly recognizer: Recognizer;
  private readonly documents: DocumentSplitter;
  private readonly pieces: PieceJoiner;
  private readonly lines: LineReader;
  private readonly judgesRoughly: boolean;

  constructor(
    keys: OwnKeys,
    private readonly filter: Filter,
    private readonly onMatch: (match: Match, text: string) => void,
    onNotice: (notice: string) => void,
  ) {
    const onCut = () =>
      onNotice(`line ${this.lines.number} holds more than ${counted(MAX_VALUES, "value")}, and was cut`);
    this.recognizer = new Recognizer(keys, onCut);
    this.judgesRoughly = filter.canJudgeRoughly;
    this.documents = new DocumentSplitter({
      line: (line) => this.line(line),
      document: (json) => this.records(json),
    });
    this.pieces = new PieceJoiner((line) => this.documents.push(line));
    this.lines = new LineReader((line) => this.pieces.push(line), onNotice);
  }

  push(bytes: Uint8Array): void {
    this.lines.push(bytes);
  }

  end(): void {
    this.lines.end();
    this.pieces.end();
    this.documents.end();
  }

  private line(line: string): void {
    if (!this.filter.mayPass(line)) return;
    const verdict = this.judgesRoughly ? this.roughVerdict(line) : undefined;
    if (verdict === false || this.records(line, verdict)) return;
    if (this.filter.passesPlain(line)) this.onMatch(line, line);
  }

  /** Where a rough parse is enough it decides, and only the records that pass are read with care. */
  private roughVerdict(line: string): boolean | undefined {
    const fields = parseRoughly(line);
    const record = fields && this.recognizer.fromFields(fields, 0, false);
    if (!record?.time || !record.level || record.msg === undefined) return undefined;
    for (const role of this.filter.rolesUsed)
      if (twiceIn(record.nameOf(role) ?? role).test(line)) return undefined;
    return this.filter.passes(record);
  }

  /** Tells whether the text held records. */
  private records(text: string, hasPassed = false): boolean {
    const records = this.recognizer.recordsIn(text);
    if (!records) return false;
    for (const record of records) {
      const line = records.length === 1 ? text : "";
      if (this.filter.passesGrep(record, line) && (hasPassed || this.filter.passes(record)))
        this.onMatch(record, text);
    }
    return true;
  }
}
