import type { ValueRules } from "../../values/rules.js";
import { toJson } from "../json.js";
import { toWords, type Words } from "./bytes.js";

/** Bounds the cache, by the characters of all its keys. */
const CAPACITY = 1 << 18;
const MAX_KEYS = 128;
const MAX_KEY_LENGTH = 128;
const MAX_ALIKE = 16;

/** The keys of an object, in order. */
export interface Shape {
  readonly names: string[];
  /** `,"name":` for each. Absent if the object has to be resolved: a rule concerns a key, or the shape is new. */
  json: Words[] | undefined;
  isNew: boolean;
  /** Whether a key would collide with a built-in field at the top level. */
  readonly hasSpecial: boolean;
}

export const encodeKey = (name: string): Words => toWords(`,${toJson(name)}:`);

function hashOf(names: string[]): number {
  let hash = 0;
  for (let i = 0; i < names.length; i++) hash = (hash * 31 + (names[i] as string).length) & 0xffffff;
  return hash;
}

function isSame(a: string[], b: string[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Encodes the keys of each shape that recurs once, under one logger's rules. */
export class Shapes {
  /** By a hash of the keys' lengths. */
  private readonly known = new Map<number, Shape[]>();
  private size = 0;

  constructor(
    readonly rules: ValueRules,
    private readonly special: ReadonlySet<string>,
  ) {}

  /** Nothing for a shape that is seen for the first time, or is too large to keep. */
  of(names: string[]): Shape | undefined {
    const hash = hashOf(names);
    const alike = this.known.get(hash) ?? [];
    for (let i = 0; i < alike.length; i++) {
      const shape = alike[i] as Shape;
      if (!isSame(shape.names, names)) continue;
      if (shape.isNew) this.encode(shape);
      return shape;
    }
    if (names.length > MAX_KEYS || names.some((name) => name.length > MAX_KEY_LENGTH)) return undefined;
    this.size += names.reduce((sum, name) => sum + name.length, 16);
    if (this.size > CAPACITY) {
      this.known.clear();
      this.size = 0;
    }
    const shape = {
      names,
      json: undefined,
      isNew: true,
      hasSpecial: names.some((name) => this.special.has(name)),
    };
    this.known.set(hash, [shape, ...alike.slice(0, MAX_ALIKE - 1)]);
    return undefined;
  }

  private encode(shape: Shape): void {
    shape.isNew = false;
    const isPlain = shape.names.every((name) => name !== "stack" && this.rules.isPlainKey(name));
    if (isPlain) shape.json = shape.names.map(encodeKey);
  }
}
