import { NO_ATTRS } from "../record/args.js";
import type { Bindings } from "../record/bindings.js";
import { mergeAttrs, type RawRecord, resolve } from "../record/raw-record.js";
import { type Attrs, assign, put } from "../values/attrs.js";
import type { Chunk } from "../values/encoder.js";
import type { ValueRules } from "../values/rules.js";
import { Walk } from "../values/walk.js";
import { BuiltInFields } from "./built-in-fields.js";
import type { ByteBuffer } from "./bytes/byte-buffer.js";
import { Collisions } from "./collisions.js";
import type { Layout } from "./layout.js";
import type { LineEncoder } from "./line-encoder.js";

/** Fastify's `reqId` is both bound and in the context, and that alone should not cost every record a merge. */
function withoutRepeatedContext(record: RawRecord, context: Attrs): RawRecord {
  const { bindings } = record;
  if (bindings.outer) return record;
  const rest: Attrs = {};
  for (const key of Object.keys(context)) {
    if (typeof context[key] !== "string" || bindings.valueAt(key) !== context[key])
      put(rest, key, context[key]);
  }
  return { ...record, context: rest };
}

/** Writes one record at a time as JSON or logfmt, straight from the caller's values into a buffer. */
export class LineWriter {
  /** For a sink that has no buffer to lend. */
  readonly buffer: ByteBuffer;
  private readonly walk = new Walk();
  private mustMerge = false;

  constructor(
    private readonly layout: Layout,
    private readonly encoder: LineEncoder,
    private readonly builtIns = new BuiltInFields(layout),
    private readonly collisions = new Collisions(layout),
  ) {
    this.buffer = encoder.out;
  }

  /** Another writer with the same caches, for a record that starts while this one is in use. */
  twin(encoder: LineEncoder): LineWriter {
    return new LineWriter(this.layout, encoder, this.builtIns, this.collisions);
  }

  /** The record to pass to `write`: the same one, or a resolved copy if its keys collide. */
  prepare(raw: RawRecord): RawRecord {
    const { reshape, maxSize = Infinity } = this.layout;
    // A layout that looks at the values gets a copy, so that no getter runs twice.
    let record =
      reshape && !raw.isResolved && raw.attrs !== NO_ATTRS ? { ...raw, attrs: assign({}, raw.attrs) } : raw;
    this.mustMerge = !this.collisions.areAbsent(record);
    if (this.mustMerge && record.context) {
      record = withoutRepeatedContext(record, record.context);
      this.mustMerge = record === raw || !this.collisions.areAbsent(record);
    }
    if (this.mustMerge) record = resolve(record);
    return record.rules.limits.size > maxSize ? { ...record, rules: record.rules.within(maxSize) } : record;
  }

  write(record: RawRecord, out: ByteBuffer): void {
    const { walk, encoder } = this;
    if (encoder.out !== out) encoder.out = out;
    walk.begin(record.rules);
    this.builtIns.write(record, walk, encoder);
    const attrsStart = out.length;
    if (this.mustMerge) walk.attrs(this.collisions.settle(mergeAttrs(record), record), record.rules, encoder);
    else if (record.bindings.outer === undefined) this.writeInnermost(record);
    else this.writeInGroups(record);
    encoder.finish(attrsStart);
  }

  private writeInGroups(record: RawRecord): void {
    const { walk, encoder } = this;
    const levels = [record.bindings];
    for (let outer = record.bindings.outer; outer; outer = outer.outer) levels.unshift(outer);
    const keys = record.bindings.groups.map((name) => record.rules.keys.get(name));
    const marks = keys.map((key, depth) => {
      this.writeBindings(levels[depth] as Bindings, record);
      walk.enterGroup(key);
      return encoder.openObject(key);
    });
    this.writeInnermost(record);
    for (const key of keys.reverse()) {
      encoder.closeObject(key, marks.pop() as number, true);
      walk.leaveGroup();
    }
  }

  private writeInnermost(record: RawRecord): void {
    this.writeBindings(record.bindings, record);
    if (record.attrs !== NO_ATTRS) this.walk.attrs(record.attrs, record.rules, this.encoder);
  }

  private writeBindings(bindings: Bindings, { rules, context }: RawRecord): void {
    if (bindings.attrs !== NO_ATTRS) this.writeBound(bindings, rules.forBound);
    if (context !== undefined && bindings.outer === undefined) this.walk.attrs(context, rules, this.encoder);
  }

  /** Bound attrs are encoded once, unless they hold a `lazy` or the record is running out of room. */
  private writeBound(bindings: Bindings, rules: ValueRules): void {
    const { walk, encoder } = this;
    const known = bindings.noteOf<Chunk>(this.builtIns);
    if (known !== undefined && known.length + rules.spare < walk.room(encoder)) return encoder.paste(known);
    const start = encoder.out.length;
    if (bindings.base !== undefined) this.writeBound(bindings.base, rules);
    walk.attrs(bindings.attrs, rules, encoder);
    const isWorthKeeping = !known && !bindings.isDynamic && walk.isRepeatable;
    if (isWorthKeeping) bindings.addNote(this.builtIns, encoder.fragmentFrom(start));
  }
}
