import { counted } from "../../handlers/text/tree.js";
import type { Attrs } from "../values/attrs.js";
import { DocumentSplitter } from "./documents.js";
import type { Filter } from "./filter.js";
import { LineReader } from "./lines.js";
import { MAX_VALUES } from "./parse-json.js";
import { PieceJoiner } from "./pieces.js";
import { Recognizer } from "./recognize.js";
import type { OwnKeys, ReadRecord } from "./record.js";

/** A record that passed the filter, or a line that is no record. */
export type Match = ReadRecord | string;

/** Past this the engine's parser could build more than the heap holds. */
const MAX_ROUGH_LENGTH = 1 << 18;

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

  /**
   * The engine's parser is several times as fast as ours, but rounds numbers and keeps only the last of a repeated key.
   * Where that cannot matter it decides, and only the records that pass are read with care.
   */
  private roughVerdict(line: string): boolean | undefined {
    if (line.charCodeAt(0) !== 0x7b || line.length > MAX_ROUGH_LENGTH) return undefined;
    let fields: Attrs;
    try {
      fields = JSON.parse(line);
    } catch {
      return undefined;
    }
    const record = this.recognizer.fromFields(fields, 0, false);
    if (!record?.time || !record.level || record.msg === undefined) return undefined;
    const repeats = (name: string) => {
      const quoted = `"${name}"`;
      return line.includes(quoted, line.indexOf(quoted) + quoted.length);
    };
    return this.filter.rolesUsed.some((role) => repeats(record.nameOf(role) ?? role))
      ? undefined
      : this.filter.passes(record);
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
