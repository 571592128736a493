import type { ByteBuffer } from "../../src/encoding/bytes/byte-buffer.js";
import { ISO_LENGTH, isoTime } from "../../src/support/iso-time.js";
import type { Chunk, Trace } from "../../src/values/encoder.js";
import { isLoggedError } from "../../src/values/error-shape.js";
import type { Key } from "../../src/values/keys.js";
import { NO_RULES } from "../../src/values/rules.js";
import { isContainer } from "../../src/values/stand-ins.js";

export type ItemKind = "scalar" | "object" | "list" | "error";

/** Painted text, and the columns that it takes. */
export interface Piece {
  readonly chunk: Chunk;
  readonly width: number;
}

/** Cut from a list of objects, so that its copies need no change of kind at their first item. */
export const NO_ITEMS: Item[] = [{} as Item].slice(1);

/** Not a literal: after one large value V8 would make each among old objects, which would keep its items alive. */
const newList = (): Item[] => NO_ITEMS.slice();

/** One value of a record, resolved and redacted, in the form that text is laid out from. */
export class Item {
  members = NO_ITEMS;
  /** The fewest columns that it could take on one line. Of a string, its length. */
  least = 1;
  /** Where a string's bytes are, if the search for secrets has left them, and its marks. */
  bytes: ByteBuffer | undefined = undefined;
  start = 0;
  marks = 0;
  /** For the rare item that has more to it. */
  extra: Extra | undefined = undefined;

  constructor(
    /** Absent in a list. */
    readonly key: Key | undefined,
    public kind: ItemKind,
    /** A scalar's value, or the time of a Date. Of other kinds, the plain data if they were made from it. */
    readonly source: unknown,
    readonly isDate = false,
  ) {
    if (kind !== "scalar") {
      this.members = newList();
      this.least = 0;
    } else if (typeof source === "string") this.least = source.length;
    else if (isDate) this.least = ISO_LENGTH;
  }

  /** Of an item that is in no list. */
  get name(): string {
    return (this.key as Key).name;
  }

  get value(): unknown {
    return this.isDate ? isoTime(this.source as number) : this.source;
  }

  get isString(): boolean {
    return typeof this.source === "string" || this.isDate;
  }

  add(member: Item): void {
    this.members.push(member);
    this.least += member.least + (member.key === undefined ? 2 : member.key.name.length + 4);
  }

  member(name: string): Item | undefined {
    const { members } = this;
    for (let i = 0; i < members.length; i++) if ((members[i] as Item).name === name) return members[i];
    return undefined;
  }

  /** An object with a `stack` and a `message` is an error. */
  noteIfError(): void {
    if (this.member("stack")?.isString && this.member("message")?.isString) this.kind = "error";
  }

  renamed(name: string): Item {
    return Object.assign(new Item(undefined, "scalar", null), this, {
      key: NO_RULES.keys.get(name),
      extra: undefined,
    });
  }
}

interface Extra {
  /** A stack, in its two parts. */
  readonly head?: string;
  readonly trace?: Trace;
  /** A bound attr, as the last printer printed it. */
  printer?: object;
  printed?: Piece;
}

export const needsBlock = ({ kind, source }: Item): boolean =>
  typeof source === "string" ? source.includes("\n") : kind === "error";

/** From plain data that is already redacted. `parent` foretells the keys inside. */
export function toItem(key: Key | undefined, value: unknown, parent = key ?? NO_RULES.keys.top): Item {
  if (!isContainer(value)) return new Item(key, "scalar", value);
  const item = new Item(
    key,
    Array.isArray(value) ? "list" : isLoggedError(value) ? "error" : "object",
    value,
  );
  if (Array.isArray(value)) {
    for (const each of value) item.add(toItem(undefined, each, parent));
    return item;
  }
  const { keys } = NO_RULES;
  let last = keys.openingOf(parent);
  for (const name in value) {
    if (!Object.prototype.hasOwnProperty.call(value, name)) continue;
    last = keys.after(last, name);
    item.add(toItem(last, value[name]));
  }
  return item;
}
