import { isHeldByLibrary } from "../../privacy/libraries.js";
import { KeyKind, type ValueRules } from "../../values/rules.js";
import { toJson } from "../json.js";
import { toWords, type Words } from "./bytes.js";

/** Bounds the cache, by the characters of all its keys. */
const CAPACITY = 1 << 18;
const MAX_KEYS = 128;
const MAX_KEY_LENGTH = 128;
const BUCKETS = 1024;
const MAX_ALIKE = 16;

/** The keys of an object, in order. */
export interface Shape {
  readonly names: string[];
  /** `,"name":` for each, side by side. Filled in when the shape is seen again, as are the next three. */
  json: Words;
  /** Where each is in `json`. */
  readonly starts: number[];
  /** Whether no rule concerns any key. Inside an error the rules are others. */
  isPlain: boolean;
  isPlainInError: boolean;
  isNew: boolean;
  /** Whether a key would be moved or renamed at the top level. */
  readonly isArranged: boolean;
}

export const encodeKey = (name: string): Words => toWords(`,${toJson(name)}:`);

/** By the lengths of the keys. */
function bucketOf(names: string[]): number {
  let hash = 0;
  for (let i = 0; i < names.length; i++) hash = (Math.imul(hash, 31) + (names[i] as string).length) | 0;
  return hash & (BUCKETS - 1);
}

function isSame(a: string[], b: string[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Encodes the keys of each shape that recurs once, under one logger's rules. */
export class Shapes {
  private readonly buckets: Shape[][] = new Array(BUCKETS).fill([]);
  private size = 0;

  constructor(
    readonly rules: ValueRules,
    private readonly arranges: (key: string) => boolean,
  ) {}

  /** Nothing for a shape that is seen for the first time, or is too large to keep. */
  of(names: string[]): Shape | undefined {
    const bucket = bucketOf(names);
    const alike = this.buckets[bucket] as Shape[];
    for (let i = 0; i < alike.length; i++) {
      const shape = alike[i] as Shape;
      if (!isSame(shape.names, names)) continue;
      if (shape.isNew) this.encode(shape);
      return shape;
    }
    this.add(names, bucket, alike);
    return undefined;
  }

  private add(names: string[], bucket: number, alike: Shape[]): void {
    if (names.length > MAX_KEYS || names.some((name) => name.length > MAX_KEY_LENGTH)) return;
    this.size += names.reduce((sum, name) => sum + name.length, 16);
    if (this.size > CAPACITY) {
      this.buckets.fill([]);
      this.size = 0;
    }
    const isArranged = names.some(this.arranges);
    const shape = {
      names,
      json: [],
      starts: [],
      isPlain: false,
      isPlainInError: false,
      isNew: true,
      isArranged,
    };
    this.buckets[bucket] = [shape, ...alike.slice(0, MAX_ALIKE - 1)];
  }

  private encode(shape: Shape): void {
    const { names } = shape;
    shape.isNew = false;
    if (names.some((name) => this.rules.kindOf(name) === KeyKind.Concerned)) return;
    const json: number[] = [];
    for (const name of names) {
      shape.starts.push(json.length);
      json.push(...encodeKey(name));
    }
    shape.json = json;
    shape.isPlain = !names.includes("stack") && !names.some((name) => isHeldByLibrary(name, false, names));
    shape.isPlainInError = !names.some((name) => isHeldByLibrary(name, true, names));
  }
}
