import { NO_ATTRS } from "../../src/record/args.js";
import type { Bindings } from "../../src/record/bindings.js";
import { hasOrdinaryHead, type RawRecord } from "../../src/record/raw-record.js";
import type { Attrs } from "../../src/values/attrs.js";
import type { ValueRules } from "../../src/values/rules.js";
import { Walk } from "../../src/values/walk.js";
import { type Item, NO_ITEMS } from "./item.js";
import { ItemEncoder } from "./item-encoder.js";

/** Past this many, a key that may repeat is looked up and not searched for. */
const FEW_FIELDS = 16;

/** The items of one link of bindings. */
interface BoundItems {
  readonly rules: ValueRules;
  readonly items: Item[];
}

function forgetBytes(item: Item): void {
  item.bytes = undefined;
  item.members.forEach(forgetBytes);
}

/** Adds `more` to `fields`. Of two with one key, the later takes the place of the earlier. */
function merge(fields: Item[], more: Item[]): void {
  const count = fields.length;
  const places = count > FEW_FIELDS ? new Map(fields.map(({ name }, at) => [name, at])) : undefined;
  for (let i = 0; i < more.length; i++) {
    const item = more[i] as Item;
    const { name } = item;
    let at = places === undefined ? 0 : (places.get(name) ?? count);
    while (at < count && (fields[at] as Item).name !== name) at++;
    if (at < count) fields[at] = item;
    else fields.push(item);
  }
}

let spare: Collector | undefined;

/** Walks a raw record's attrs straight into items, which spares the plain copy that `resolve` makes. */
export class Collector {
  private readonly walk = new Walk();
  private readonly encoder = new ItemEncoder();
  private readonly newlyBound: Item[] = [];

  /** Groups, renamed keys and a message that may be cut are left to `resolve`. */
  static takes(record: RawRecord): boolean {
    const { bindings, rules } = record;
    return (
      !record.isResolved && bindings.outer === undefined && !rules.replaceAttr && hasOrdinaryHead(record)
    );
  }

  /** A getter may log while its object is being read, so each caller has one to itself until `release`. */
  static borrow(): Collector {
    const collector = spare ?? new Collector();
    spare = undefined;
    return collector;
  }

  /** The items are valid until then. */
  release(): void {
    const { newlyBound } = this;
    while (newlyBound.length > 0) forgetBytes(newlyBound.pop() as Item);
    this.encoder.clear();
    spare = this;
  }

  fieldsOf({ bindings, context, attrs, rules }: RawRecord): Item[] {
    if (bindings.attrs === NO_ATTRS && context === undefined) return this.take(attrs, rules);
    const fields: Item[] = [];
    this.addBound(fields, bindings, rules);
    if (context !== undefined) merge(fields, this.take(context, rules));
    merge(fields, this.take(attrs, rules));
    return fields;
  }

  private take(attrs: Attrs, rules: ValueRules): Item[] {
    if (attrs === NO_ATTRS) return NO_ITEMS;
    const items = this.encoder.begin();
    this.walk.begin(rules);
    this.walk.attrs(attrs, rules, this.encoder);
    return items;
  }

  /** Each link is walked once, unless it holds a `lazy`. */
  private addBound(fields: Item[], bindings: Bindings, rules: ValueRules): void {
    if (bindings.base !== undefined) this.addBound(fields, bindings.base, rules);
    if (bindings.attrs === NO_ATTRS) return;
    const known = bindings.noteOf<BoundItems>(Collector);
    if (known?.rules === rules) return merge(fields, known.items);
    const items = this.take(bindings.attrs, rules);
    merge(fields, items);
    if (known || bindings.isDynamic) return;
    for (const item of items) {
      item.extra ??= { printer: undefined, printed: undefined };
      this.newlyBound.push(item);
    }
    bindings.addNote(Collector, { rules, items });
  }
}
