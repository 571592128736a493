import { withoutColor } from "../../support/escape.js";
import type { Attrs } from "../../values/attrs.js";
import { isContainer } from "../../values/stand-ins.js";
import { LIST_KEYS, WRAPPERS } from "./dialects.js";
import { readHead, TOOL_PREFIX } from "./heads.js";
import { recordsInOtlp } from "./otlp.js";
import { parseIfLossless, parseJson, putKeepingBoth } from "./parse-json.js";
import { fieldsOfPairs, parsePairs } from "./parse-logfmt.js";
import { ALL_ROLES, Interpreter, type OwnKeys, ReadRecord } from "./record.js";
import { RowFinder } from "./row-finder.js";
import { TIME_IN_TEXT, timeIn } from "./time.js";

/** How far into a line a record may start, and at how many places it is tried. */
const MAX_PREFIX = 1000;
const MAX_TRIES = 4;
const MAX_WRAPPERS = 3;
const FIRST_PAIR = /(?<![^ \t|:\]>])(?:"[^"]{1,100}"|[\w.@-]{1,100})=/g;

/** Not a URL or a line of code, which may hold a `=` too. */
const NAME = /^[\p{L}_@[][^:?(]*$/u;

const wrappers = new RowFinder(Object.values(WRAPPERS));

/** Finds the records in a line or a document: behind any prefix, and inside any wrappers. */
export class Recognizer {
  private readonly interpreter: Interpreter;

  constructor(
    own: OwnKeys,
    private readonly onCut: () => void,
  ) {
    this.interpreter = new Interpreter(own);
  }

  /** Nothing if it holds no record. A JSON object counts if it has `minParts` of a time, a level and a message. */
  recordsIn(text: string, depth = 0, minParts = 0): ReadRecord[] | undefined {
    if (text.charCodeAt(0) === 0x7b) {
      const found = this.fromJson(text, depth, minParts);
      if (found) return found;
    }
    // Tools colour their prefixes, and logrus its keys.
    const line = withoutColor(text).trimEnd();
    return (
      this.behindPrefix(line, depth, minParts) ?? this.asLogfmt(line, depth) ?? this.withHead(line, undefined)
    );
  }

  private fromJson(text: string, depth: number, minParts: number): ReadRecord[] | undefined {
    const exact = parseIfLossless(text);
    const fields = exact ?? parseJson(text, this.onCut);
    if (!isContainer(fields)) return undefined;
    const record = this.fromFields(fields, depth, !exact);
    return (
      (record.partCount < 2 && this.listedIn(fields, depth)) ||
      (record.partCount >= minParts ? [record] : undefined)
    );
  }

  private listedIn(fields: Attrs, depth: number): ReadRecord[] | undefined {
    const listed = LIST_KEYS.find((key) => Array.isArray(fields[key]));
    const { [listed ?? ""]: items, ...shared } = listed ? fields : ({} as Attrs);
    const records: ReadRecord[] = [];
    for (const item of listed ? (items as unknown[]) : recordsInOtlp(fields)) {
      const record = isContainer(item) && this.fromFields({ ...item, ...shared, ...item }, depth, true);
      if (!record || record.partCount < 2) return undefined;
      records.push(record);
    }
    return records.length ? records : undefined;
  }

  private behindPrefix(line: string, depth: number, minParts: number): ReadRecord[] | undefined {
    if (!line.endsWith("}")) return undefined;
    let start = line.indexOf("{", 1);
    for (let tries = 0; start > 0 && start < MAX_PREFIX && tries < MAX_TRIES; tries++) {
      // After `=` or `":` it is the value of a field.
      const isValue = /(=|": ?|[[,] ?)$/.test(line.slice(Math.max(start - 3, 0), start));
      const records = isValue ? undefined : this.fromJson(line.slice(start), depth, 0);
      if (records) return this.joined(line.slice(0, start), records, minParts);
      start = line.indexOf("{", start + 1);
    }
    return undefined;
  }

  /** Text before JSON is a tool's prefix, or the level and message that the JSON has the attrs for, or just text. */
  private joined(text: string, records: ReadRecord[], minParts: number): ReadRecord[] | undefined {
    const [{ partCount, level, fields }] = records as [ReadRecord];
    if (partCount >= 2 && (level || records.length > 1)) return withPrefix(records, text);
    const isOfTool =
      TOOL_PREFIX.exec(text)?.[0] === text ||
      ((TIME_IN_TEXT.test(text) || !!timeIn(text)) && !/[a-z]{3} $/.test(text));
    const stands = partCount >= 2 || (isOfTool && partCount >= minParts);
    return this.withHead(text, fields) ?? (stands ? withPrefix(records, text) : undefined);
  }

  private withHead(text: string, attrs: Attrs | undefined): ReadRecord[] | undefined {
    const [prefix = "", fields] = readHead(text, !!attrs) ?? [];
    if (!fields) return undefined;
    for (const [key, value] of Object.entries(attrs ?? {})) putKeepingBoth(fields, key, value);
    return withPrefix([this.interpreter.read(fields, Object.keys(fields), true)], prefix);
  }

  private asLogfmt(line: string, depth: number): ReadRecord[] | undefined {
    if (line[0] === "{" || !line.includes("=")) return undefined;
    const head = line.slice(0, MAX_PREFIX);
    FIRST_PAIR.lastIndex = 0;
    const start = /^[^ \t="|]+=/.test(head) ? 0 : FIRST_PAIR.exec(head)?.index;
    const pairs = start === undefined ? undefined : parsePairs(line.slice(start), this.onCut);
    if (!pairs) return undefined;
    const prefix = line.slice(0, start);
    const record = this.fromFields(fieldsOfPairs(pairs), depth, true);
    const isPairsAlone =
      (TOOL_PREFIX.exec(prefix)?.[0] ?? "") === prefix &&
      pairs.every(({ key, isFlag }) => !isFlag && NAME.test(key));
    // Heroku's router leaves the time to its prefix.
    const isRecord = record.partCount >= 2 || isPairsAlone || (record.level?.isPlaced && timeIn(prefix));
    return isRecord ? withPrefix([record], prefix) : undefined;
  }

  fromFields(fields: Attrs, depth: number, hasRepeats: boolean): ReadRecord {
    const keys = Object.keys(fields);
    const record = this.interpreter.read(fields, keys, hasRepeats);
    // A record that starts with its time and level is a logger's own, whatever attrs it has.
    const isOwn =
      record.level &&
      record.time &&
      record.taken.includes(keys[0] as string) &&
      record.taken.includes(keys[1] as string) &&
      record.msg?.[0] !== "{";
    const key = isOwn || depth >= MAX_WRAPPERS ? undefined : wrappers.find(fields, keys)?.holds;
    return key === undefined ? record : this.unwrap(record, key, depth);
  }

  private unwrap(outer: ReadRecord, key: string, depth: number): ReadRecord {
    const held = outer.fields[key];
    const inner = isContainer(held)
      ? this.fromFields(held, depth + 1, true)
      : typeof held === "string"
        ? this.onlyRecordIn(held.trim(), depth + 1)
        : undefined;
    if (!inner || Array.isArray(held)) {
      outer.msg = outer.msg?.replace(/\r?\n$/, "");
      outer.wrapsPlainText = !outer.level;
      return outer;
    }

    // What the program wrote wins, and the collector's own time and level then stay as fields.
    const wrapper = new ReadRecord(outer.fields);
    wrapper.taken.push(key);
    for (const role of ALL_ROLES) {
      const name = outer.nameOf(role);
      if (inner[role] !== undefined || name === key) continue;
      Object.assign(inner, { [role]: outer[role] });
      if (name !== undefined) wrapper.taken.push(name);
    }
    let outermost = inner;
    while (outermost.wrapper) outermost = outermost.wrapper;
    outermost.wrapper = wrapper;
    return inner;
  }

  private onlyRecordIn(text: string, depth: number): ReadRecord | undefined {
    const records = text ? this.recordsIn(text, depth) : undefined;
    return records?.length === 1 ? records[0] : undefined;
  }
}

function withPrefix(records: ReadRecord[], prefix: string): ReadRecord[] {
  if (prefix.trim()) for (const record of records) record.prefix = prefix;
  return records;
}
