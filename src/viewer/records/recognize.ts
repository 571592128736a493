import { withoutColor } from "../../support/escape.js";
import type { Attrs } from "../../values/attrs.js";
import { isContainer } from "../../values/stand-ins.js";
import { LIST_KEYS, WRAPPERS } from "./dialects.js";
import { recordsInOtlp } from "./otlp.js";
import { parseIfLossless, parseJson } from "./parse-json.js";
import { parseLogfmt } from "./parse-logfmt.js";
import { ALL_ROLES, Interpreter, type OwnKeys, ReadRecord } from "./record.js";
import { RowFinder } from "./row-finder.js";
import { timeIn } from "./time.js";

/** How far into a line a record may start, and at how many places it is tried. */
const MAX_PREFIX = 1000;
const MAX_TRIES = 4;
const MAX_WRAPPERS = 3;
const FIRST_PAIR = /(?<![^ \t|:\]>])(?:"[^"]{1,100}"|[\w.@-]{1,100})=/g;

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

  /** Nothing if it holds no record. */
  recordsIn(text: string, depth = 0): ReadRecord[] | undefined {
    if (text.charCodeAt(0) === 0x7b) {
      const found = this.fromJson(text, depth);
      if (found) return found;
    }
    // Tools colour their prefixes, and logrus its keys.
    const line = withoutColor(text).trimEnd();
    return this.behindPrefix(line, depth) ?? this.asLogfmt(line, depth);
  }

  private fromJson(text: string, depth: number): ReadRecord[] | undefined {
    const exact = parseIfLossless(text);
    const fields = exact ?? parseJson(text, this.onCut);
    if (!isContainer(fields)) return undefined;
    const record = this.fromFields(fields, depth, !exact);
    if (record) return [record];
    const listed = LIST_KEYS.find((key) => Array.isArray(fields[key]));
    const { [listed ?? ""]: items, ...shared } = fields;
    const list = listed ? (items as unknown[]) : recordsInOtlp(fields);
    const records = list.map((item) =>
      isContainer(item)
        ? this.fromFields(listed ? { ...item, ...shared, ...item } : item, depth, true)
        : undefined,
    );
    return records.length && records.every(Boolean) ? (records as ReadRecord[]) : undefined;
  }

  private behindPrefix(line: string, depth: number): ReadRecord[] | undefined {
    if (!line.endsWith("}")) return undefined;
    let start = line.indexOf("{", 1);
    for (let tries = 0; start > 0 && start < MAX_PREFIX && tries < MAX_TRIES; tries++) {
      // After `=` or `":` it is the value of a field.
      const records = /(=|": ?|[[,] ?)$/.test(line.slice(Math.max(start - 3, 0), start))
        ? undefined
        : this.fromJson(line.slice(start), depth);
      if (records) return withPrefix(records, line.slice(0, start));
      start = line.indexOf("{", start + 1);
    }
    return undefined;
  }

  private asLogfmt(line: string, depth: number): ReadRecord[] | undefined {
    if (line[0] === "{" || !line.includes("=")) return undefined;
    const head = line.slice(0, MAX_PREFIX);
    FIRST_PAIR.lastIndex = 0;
    const start = /^[^ \t="|]+=/.test(head) ? 0 : FIRST_PAIR.exec(head)?.index;
    const fields = start === undefined ? undefined : parseLogfmt(line.slice(start), this.onCut);
    if (!fields) return undefined;
    const prefix = line.slice(0, start);
    const record = this.fromFields(fields, depth, true, prefix !== "" && !!timeIn(prefix));
    return record && withPrefix([record], prefix);
  }

  /** `hasTime` says that a prefix has the time, as Heroku's router leaves it to. */
  fromFields(fields: Attrs, depth: number, hasRepeats: boolean, hasTime = false): ReadRecord | undefined {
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
    if (key !== undefined) return this.unwrap(record, key, depth);
    return record.isRecord || (hasTime && record.level?.isPlaced) ? record : undefined;
  }

  private unwrap(outer: ReadRecord, key: string, depth: number): ReadRecord | undefined {
    const held = outer.fields[key];
    const inner = isContainer(held)
      ? (this.fromFields(held, depth + 1, true) ?? this.interpreter.read(held, Object.keys(held), true))
      : typeof held === "string"
        ? this.onlyRecordIn(held.trim(), depth + 1)
        : undefined;
    if (!inner || Array.isArray(held)) {
      outer.msg = outer.msg?.replace(/\r?\n$/, "");
      outer.wrapsPlainText = !outer.level;
      return outer.isRecord ? outer : undefined;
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
    return inner.isRecord ? inner : undefined;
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
