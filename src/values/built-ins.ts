import { isOAuthCode } from "../privacy/oauth.js";
import { isFunction, isObject } from "../support/checks.js";
import { isoTime } from "../support/iso-time.js";
import { TRUNCATED } from "../support/markers.js";
import { type Attrs, put } from "./attrs.js";
import { Sensitive } from "./stand-ins.js";

const PREVIEW_ITEMS = 16;

/** Turns a built-in object into plain data. `room` is the bytes left in the record. */
export type Converter = (value: never, room: number) => unknown;

/** Copies just enough to overflow the record, given the least that an item can take. */
function take<T>(items: Iterable<T>, room: number, leastBytes: number): T[] {
  const taken: T[] = [];
  for (const item of items) if (taken.push(item) * leastBytes > room) break;
  return taken;
}

function fromMap(map: Map<unknown, unknown>, room: number): Attrs {
  const fields: Attrs = {};
  take(map, room, 4).forEach(([key, value], index) => {
    const name = isObject(key) || isFunction(key) ? undefined : String(key);
    // An object cannot be a name, and 1 and "1" would share one: such entries are numbered.
    const ambiguous = typeof key !== "string" && map.has(name);
    if (name === undefined || ambiguous) fields[`[entry ${index}]`] = { key, value };
    else put(fields, name, value);
  });
  return fields;
}

/** A name that repeats gets an array of its values. */
function fromPairs(pairs: Iterable<[string, unknown]>, room: number): Attrs {
  const fields: Attrs = {};
  for (const [name, value] of take(pairs, room, 2)) {
    const earlier = Object.hasOwn(fields, name) ? fields[name] : undefined;
    if (Array.isArray(earlier)) earlier.push(value);
    else put(fields, name, earlier === undefined ? value : [earlier, value]);
  }
  return fields;
}

/** A query whose OAuth code is hidden, as it is in the text of its URL. */
export function fromGuardedQuery(query: URLSearchParams, room: number): Attrs {
  const fields = fromPairs(query, room);
  const { code, state } = fields;
  const text = `?code=${code}${state === undefined ? "" : "&state="}`;
  if (typeof code === "string" && isOAuthCode(text, "?code=".length, `?code=${code}`.length))
    fields.code = new Sensitive("secret");
  return fields;
}

function preview(type: string, items: Uint8Array): string {
  const isBytes = items.BYTES_PER_ELEMENT === 1 && type !== "Int8Array";
  const shown = Array.from(items.subarray(0, PREVIEW_ITEMS), (item) =>
    isBytes ? ` ${item.toString(16).padStart(2, "0")}` : ` ${item}`,
  );
  return `[${type}(${items.length})${shown.join("")}${items.length > PREVIEW_ITEMS ? " ..." : ""}]`;
}

const fromView = (view: Uint8Array) => preview(view.constructor.name, view);
const fromMemory = (memory: ArrayBuffer) => preview(memory.constructor.name, new Uint8Array(memory));
const unbox = (box: object) => box.valueOf();

const CONVERTERS = new Map(
  Object.entries<Converter>({
    Date: (date: Date) => (Number.isNaN(date.getTime()) ? "Invalid Date" : isoTime(date.getTime())),
    URL: (url: URL) => new Sensitive("url", url.href),
    RegExp: (pattern: RegExp) => String(pattern),
    Map: fromMap,
    Set: (set: Set<unknown>, room) => take(set, room, 2),
    Headers: fromPairs,
    URLSearchParams: fromPairs,
    FormData: fromPairs,
    ArrayBuffer: fromMemory,
    SharedArrayBuffer: fromMemory,
    DataView: (view: DataView) =>
      preview("DataView", new Uint8Array(view.buffer, view.byteOffset, view.byteLength)),
    String: unbox,
    Number: unbox,
    Boolean: unbox,
    BigInt: unbox,
    Symbol: unbox,
  }),
);

/** Objects whose content cannot be read, or not without using it up. */
const OPAQUE = /^(Promise|Weak\w+|\w+Stream|(Async)?Generator|[\w ]*Iterator( Helper)?)$/;

/** The converter for a built-in object. It goes by the tag, so that any realm's objects count. */
export function converterOf(value: object, tag: string): Converter | undefined {
  if (tag === "Object") return undefined;
  if (ArrayBuffer.isView(value) && tag !== "DataView") return fromView;
  return CONVERTERS.get(tag) ?? (tag !== "Array" && OPAQUE.test(tag) ? () => `[${tag}]` : undefined);
}

/** Turns what JSON has no form for into a string. Other primitives stay as they are. */
export function convertPrimitive(value: unknown, room: number): unknown {
  switch (typeof value) {
    case "number":
      return Number.isFinite(value) ? value : String(value);
    case "bigint":
      // Printing takes more than linear time, so one that cannot fit is not printed at all.
      return BigInt.asIntN(Math.max(room, 64) * 4, value) === value ? String(value) : TRUNCATED;
    case "symbol":
      return value.description ?? "";
    // A page's `document.all` has this type too, and is neither an object nor `undefined`.
    case "undefined":
      return undefined;
    case "function":
      return `[Function ${(typeof value.name === "string" && value.name) || "anonymous"}]`;
    default:
      return value;
  }
}
