import type { Scope } from "../record/scope.js";
import { type Attrs, displacedKey, isEmpty } from "../values/attrs.js";
import { isContainer } from "../values/stand-ins.js";
import { escapePastAscii, toJson } from "./json.js";
import type { LineFormat } from "./line.js";

/** Most keys and values pass this, which is quicker than the two patterns below. */
const SURELY_BARE = /^[!#-<>-[\]-~]+$/;
const NOT_IN_A_KEY = /[\0- ="\x7f-\x9f\u2028\u2029\ufffd\ud800-\udfff]/gu;
const NEEDS_QUOTES = /[\0- ="\\\x7f-\x9f\u2028\u2029\ud800-\udfff]/u;

const keyOf = (name: string): string =>
  SURELY_BARE.test(name) ? name : name.replace(NOT_IN_A_KEY, "_") || "_";

export const bareOrQuoted = (text: string): string =>
  SURELY_BARE.test(text) || (text !== "" && !NEEDS_QUOTES.test(text)) ? text : toJson(text);

/** One line of pairs. Nested objects become dotted keys, and arrays quoted JSON. */
export class LogfmtLine {
  private readonly pairs = new Map<string, string>();
  private builtIn: Set<string> | undefined = undefined;
  private size = 0;

  /** Dotted keys can outgrow their data by far, so nothing is added past `maxSize`. */
  constructor(private readonly maxSize: number) {}

  get isTooLong(): boolean {
    return this.size > this.maxSize;
  }

  /** No later pair can replace those added so far. */
  protect(): void {
    this.builtIn = new Set(this.pairs.keys());
  }

  add(attrs: Attrs, prefix = ""): void {
    for (const name of Object.keys(attrs)) this.pair(name, attrs[name], prefix);
  }

  pair(name: string, value: unknown, prefix = ""): void {
    if (value === undefined || this.isTooLong) return;
    const key = prefix + keyOf(name);
    if (typeof value === "string") this.set(key, this.string(value, name));
    else if (!isContainer(value)) this.set(key, `${value}`);
    else if (Array.isArray(value)) this.set(key, JSON.stringify(escapePastAscii(this.json(value))));
    else if (isEmpty(value)) this.set(key, "{}");
    else this.add(value, `${key}.`);
  }

  /** Adds the attrs of a scope, and returns the prefix of its innermost group. */
  addScope(scope: Scope): string {
    const prefix = scope.outer ? `${this.addScope(scope.outer)}${keyOf(scope.group)}.` : "";
    for (const layer of scope.layers) this.add(layer, prefix);
    return prefix;
  }

  protected string(value: string, _name: string): string {
    return bareOrQuoted(value);
  }

  protected json(list: unknown[]): string {
    return JSON.stringify(list);
  }

  /** Two keys come out the same if one had to be altered, or if `"a.b"` meets `a: { b }`. The later wins. */
  protected isProtected(key: string): boolean {
    return !!this.builtIn?.has(key);
  }

  protected has(key: string): boolean {
    return this.pairs.has(key);
  }

  private set(key: string, text: string): void {
    this.size += key.length + text.length;
    this.pairs.set(this.isProtected(key) ? displacedKey(key, (name) => this.has(name)) : key, text);
  }

  toString(): string {
    let line = "";
    for (const [key, text] of this.pairs) line += line === "" ? `${key}=${text}` : ` ${key}=${text}`;
    return `${line}\n`;
  }
}

export const formatLogfmt: LineFormat =
  ({ keys }) =>
  (head, scope, attrs, maxSize) => {
    const line = new LogfmtLine(maxSize * 2);
    for (const field of ["time", "level", "logger", "msg", "source"] as const)
      line.pair(keys[field], head[field]);
    line.protect();
    line.add(attrs, line.addScope(scope));
    return line.toString();
  };
