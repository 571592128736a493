import { copyScanning, NEEDS_ESCAPE } from "../../privacy/scan.js";
import { prepareScans } from "../../privacy/telltales.js";
import type { OwnRecord } from "../../record/record.js";
import type { Scope } from "../../record/scope.js";
import { isObject } from "../../support/checks.js";
import { TRUNCATED } from "../../support/markers.js";
import { type Attrs, assign, checked, read, UNREADABLE_KEY } from "../../values/attrs.js";
import { MAX_UNIT_BYTES } from "../../values/limits.js";
import type { Resolver } from "../../values/resolve.js";
import type { ValueRules } from "../../values/rules.js";
import { ErrorFields, failure } from "../../values/stand-ins.js";
import { membersOf, toJson } from "../json.js";
import type { LineEncoder } from "../line.js";
import { asString, ByteBuffer, QUOTE, toWords, type Words } from "./bytes.js";
import { encodeKey, type Shape, Shapes } from "./shapes.js";

const COMMA = 0x2c;
const OPEN_BRACKET = 0x5b;
const OPEN_BRACE = 0x7b;
const TRUE = toWords("true");
const FALSE = toWords("false");
const NULL = toWords("null");

/**
 * The one second path: it writes a call's values straight to JSON bytes, with no copy in between. It knows no
 * rules. It takes only what no rule concerns, and leaves each other value to the record's `Resolver`, whose count
 * of size and depth it keeps up. So its lines are those of the first path, which test/encoding/paths.test.js holds.
 */
export class DirectJson {
  private readonly line = new ByteBuffer();
  private readonly shapesByRules = new WeakMap<ValueRules, Shapes>();
  private readonly timeKey: Words;
  private readonly levelKey: Words;
  private readonly loggerKey: Words;
  private readonly msgKey: Words;
  private readonly constants: Words;
  private shapes: Shapes | undefined = undefined;
  /** Present while a record is being written. A getter that logs then takes the first path. */
  private resolver: Resolver | undefined = undefined;
  /** Whether the line at hand has an error that the layout moves. */
  private hasErrorToMove = false;
  /** The time and the level stay at the start of `line` for the next record. */
  private opening = { time: Number.NaN, label: "", value: 0, length: 0 };

  constructor(private readonly encoder: LineEncoder) {
    const { keys, constants = {} } = encoder.layout;
    this.constants = toWords(membersOf(assign({}, constants)));
    this.timeKey = encodeKey(keys.time);
    this.levelKey = encodeKey(keys.level);
    this.loggerKey = encodeKey(keys.logger);
    this.msgKey = encodeKey(keys.msg);
    prepareScans();
  }

  /** `raw` still has the caller's message and attrs. Returns false, having read no value, if it takes the first path. */
  write(
    raw: OwnRecord,
    scope: Scope,
    resolver: Resolver,
    send: (line: ByteBuffer | string, record: OwnRecord) => void,
  ): boolean {
    const { rules } = raw.origin;
    if (this.resolver || raw.source || scope.outer || rules.replaceAttr) return false;
    if (this.shapes?.rules !== rules) this.useRules(rules);
    const shape = this.shapeOf(raw.attrs, false);
    if (!shape || shape.isArranged || this.encoder.arrangesAny(scope)) return false;
    if (scope.layers.length > 0) for (const name of shape.names) if (scope.has(name)) return false;
    this.resolver = resolver;
    try {
      send(this.encode(raw, scope, shape, resolver), raw);
    } finally {
      this.resolver = undefined;
    }
    return true;
  }

  private useRules(rules: ValueRules): void {
    this.shapes = this.shapesByRules.get(rules) ?? new Shapes(rules, (key) => this.encoder.arranges(key));
    this.shapesByRules.set(rules, this.shapes);
  }

  private shapeOf(source: Attrs, isInError: boolean): Shape | undefined {
    try {
      const shape = this.shapes?.of(Object.keys(source));
      return (isInError ? shape?.isPlainInError : shape?.isPlain) ? shape : undefined;
    } catch {
      // A proxy that will not list its keys. The resolver will say so.
      return undefined;
    }
  }

  private encode(raw: OwnRecord, scope: Scope, shape: Shape, resolver: Resolver): ByteBuffer | string {
    const { line } = this;
    const { level } = raw.origin;
    const { messageFirst } = this.encoder.layout;
    if (
      raw.time !== this.opening.time ||
      level.label !== this.opening.label ||
      level.value !== this.opening.value
    ) {
      this.open(raw);
    }
    line.restart(this.opening.length);
    this.hasErrorToMove = false;
    if (!messageFirst) this.identity(raw);
    line.words(this.msgKey);
    const msg =
      typeof resolver.message === "string" ? this.string(raw.msg, 0, resolver) : resolver.cleanMessage();
    if (typeof resolver.message !== "string") line.string(msg);
    if (messageFirst) this.identity(raw);
    this.bound(scope);
    const attrsStart = line.length;
    resolver.begin(raw.attrs);
    this.members(raw.attrs, shape, 0, resolver);
    line.byte(OPEN_BRACE + 2);
    line.byte(10);
    const revised = resolver.revisedMessage();
    if (line.length <= this.encoder.maxSizeOf(raw) && revised === undefined && !this.hasErrorToMove)
      return line;
    // The values must not be read again, so they are read back from the line.
    const attrs = JSON.parse(`{${line.toString(attrsStart).replace(/^,/, "")}`);
    return this.encoder.encode({ ...raw, msg: revised ?? msg, attrs }, scope);
  }

  private open({ time, origin }: OwnRecord): void {
    const { line, encoder } = this;
    const { label, value } = origin.level;
    const shown = encoder.timeOf(time, origin);
    const level = encoder.layout.level(origin.level, origin.report);
    line.length = 0;
    if (shown !== undefined) this.field(this.timeKey, 0, shown);
    this.field(this.levelKey, 0, level);
    line.view.setUint8(0, OPEN_BRACE);
    this.opening = { time, label, value, length: line.length };
  }

  private identity({ logger }: OwnRecord): void {
    this.line.words(this.constants);
    if (logger !== "") this.field(this.loggerKey, 0, logger);
  }

  /** Bound attrs have been resolved, and are encoded once. */
  private bound(scope: Scope): void {
    const { line } = this;
    const { layers, base, words } = scope;
    if (layers.length === 0) return;
    if (words) return line.words(words);
    const start = line.length;
    if (base) this.bound(base);
    const attrs = layers[layers.length - 1] as Attrs;
    const shape = this.shapeOf(attrs, false);
    if (!shape) line.text(membersOf(attrs));
    else {
      const values = Object.values(attrs);
      for (let i = 0; i < values.length; i++) this.field(shape.json, shape.starts[i] as number, values[i]);
    }
    scope.words = line.wordsFrom(start);
  }

  /** Writes the key at `start` in `keys`, and a value that no rule is left to apply to. */
  private field(keys: Words, start: number, value: unknown): void {
    const { line } = this;
    line.words(keys, start);
    const text = typeof value === "string" ? asString(value) : undefined;
    if (text !== undefined && !(this.quote(text) & NEEDS_ESCAPE)) line.length += text.length + 2;
    else if (typeof value === "number" && Number.isFinite(value)) line.number(value);
    else line.text(toJson(value));
  }

  /** Puts text and its quotes after the end of the line, and returns what a scan found in it. */
  private quote(text: string): number {
    const { line } = this;
    line.reserve(text.length * 3 + 2);
    const found = copyScanning(line, line.length + 1, text);
    line.view.setUint8(line.length, QUOTE);
    line.view.setUint8(line.length + text.length + 1, QUOTE);
    return found;
  }

  /** Returns the text as it was written. */
  private string(given: string, place: string | number, resolver: Resolver): string {
    const { line } = this;
    const text = asString(given);
    const { redactor } = (this.shapes as Shapes).rules;
    const isShort = !resolver.isInError && text.length * MAX_UNIT_BYTES < resolver.limit - resolver.size;
    const found = isShort ? this.quote(text) : NEEDS_ESCAPE;
    let clean = text;
    if (isShort && !redactor?.isSuspect(text, found)) resolver.size += text.length + 2;
    else clean = resolver.text(text, place);
    if (clean === text && !(found & NEEDS_ESCAPE)) line.length += text.length + 2;
    else line.string(clean);
    return clean;
  }

  /** Writes `plain`, which `value` was converted to, and tells whether there was anything to write. */
  private converted(value: unknown, plain: unknown, place: string | number, resolver: Resolver): boolean {
    const { line } = this;
    if (typeof plain === "string") this.string(plain, place, resolver);
    else if (typeof plain === "number" && resolver.hidesNumber(plain))
      this.resolved(resolver.value(plain, place));
    else if (typeof plain === "number" || typeof plain === "boolean" || plain === null) {
      if (typeof plain === "number") line.number(plain);
      else line.words(plain ? TRUE : plain === null ? NULL : FALSE);
      resolver.size += 2;
    } else if (plain instanceof ErrorFields) this.error(value, resolver.whole(value, plain), place, resolver);
    else if (plain !== value || !isObject(plain) || !this.container(plain, place, resolver))
      return this.resolved(resolver.converted(value, plain, place));
    return true;
  }

  private resolved(value: unknown): boolean {
    this.hasErrorToMove ||= this.encoder.movesErrorIn(value);
    if (value !== undefined) this.line.text(toJson(value));
    return value !== undefined;
  }

  private container(source: Attrs, place: string | number, resolver: Resolver): boolean {
    const { line } = this;
    const { redactor, spare } = (this.shapes as Shapes).rules;
    const length = Array.isArray(source) && !redactor?.hidesItems ? lengthOf(source) : undefined;
    const shape = Array.isArray(source) ? undefined : this.shapeOf(source, resolver.isInError);
    if ((length === undefined && !shape) || !resolver.enter(source, source, place)) return false;
    const start = line.length;
    const opening = shape ? OPEN_BRACE : OPEN_BRACKET;
    try {
      if (shape) this.members(source, shape, spare, resolver);
      else this.items(source as unknown as unknown[], length as number, spare, resolver);
    } finally {
      resolver.leave();
    }
    this.enclose(start, opening);
    return true;
  }

  private error(value: unknown, error: ErrorFields, place: string | number, resolver: Resolver): void {
    const shape = this.shapeOf(error.fields, true);
    this.hasErrorToMove ||= !!this.encoder.layout.reshape;
    // An error with hidden values may repeat them anywhere, also in a key.
    if (!shape || resolver.gather(error, place) || !resolver.enter(value, error, place))
      return void this.resolved(resolver.converted(value, error, place));
    const start = this.line.length;
    this.members(error.fields, shape, (this.shapes as Shapes).rules.spare, resolver);
    resolver.leave();
    this.enclose(start, OPEN_BRACE);
  }

  /** Every member starts with a comma, and the first comma is here turned into the opening bracket. */
  private enclose(start: number, opening: number): void {
    const { line } = this;
    if (line.length === start) line.byte(opening);
    else line.view.setUint8(start, opening);
    // In ASCII each closing bracket stands two after its opening one.
    line.byte(opening + 2);
  }

  /** By for-in, where V8 finds each value at once, as it does not for a key from a list. */
  private members(source: Attrs, { names, json, starts }: Shape, spare: number, resolver: Resolver): void {
    const { line } = this;
    let at = 0;
    /** Where the last whole member ends. */
    let end = line.length;
    try {
      for (const name in source) {
        // A getter may have deleted a key, and for-in also lists those that are inherited.
        const index = name === names[at] ? at : names.indexOf(name, at);
        if (index < 0) continue;
        at = index + 1;
        if (resolver.size + name.length >= resolver.limit - spare) return line.text(`,"${TRUNCATED}":true`);
        resolver.size += name.length + 4;
        let value: unknown;
        try {
          value = checked(source[name], source, name);
        } catch (thrown) {
          value = failure(thrown);
        }
        line.words(json, starts[index] as number);
        const plain = isJsonScalar(value) ? value : resolver.convert(value);
        if (this.converted(value, plain, name, resolver)) end = line.length;
        else line.length = end;
      }
    } catch (thrown) {
      // A proxy that answered once, and will not again.
      line.length = end;
      line.text(`,"${UNREADABLE_KEY}":${toJson(resolver.value(failure(thrown)))}`);
    }
  }

  private items(source: unknown[], length: number, spare: number, resolver: Resolver): void {
    const { line } = this;
    const before: unknown[] = [];
    for (let index = 0; index < length; index++) {
      if (resolver.size >= resolver.limit - spare) return line.text(`,"${TRUNCATED}"`);
      resolver.size += 1;
      const item = read(source, index);
      const plain = resolver.judgeItem(source, before, item, length);
      line.byte(COMMA);
      if (!this.converted(item, plain, index, resolver)) line.words(NULL);
    }
  }
}

const isJsonScalar = (value: unknown) =>
  typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);

function lengthOf(items: unknown[]): number | undefined {
  try {
    return +items.length;
  } catch {
    return undefined;
  }
}
