import {
  aBoolean,
  anObject,
  aRegExp,
  aString,
  check,
  checkOptions,
  either,
  listOf,
  oneOf,
  reject,
} from "../support/checks.js";
import { REDACTED } from "../support/markers.js";
import { memoize } from "../support/memo.js";

/** The long form of the `redact` option. */
export interface RedactOptions {
  /** Keys to hide at any depth (`"ssn"`), and paths (`"card.number"`, `"users.*.email"`). */
  keys?: readonly string[];
  /** The same as `keys`, under pino's name for it. */
  paths?: readonly string[];
  /** Text to hide wherever it matches in a message or a string value. */
  patterns?: readonly RegExp[];
  /** What is printed instead. Default: `"[Redacted]"`. */
  censor?: string;
  /** Whether the built-in keys (password, token, cookie and the like) are hidden. Default: true. */
  defaults?: boolean;
}

export type RedactOption = boolean | readonly string[] | RedactOptions;

/** Already normalized, since every program pays for this list at start-up. */
const DEFAULT_KEYS =
  "password passwd secret token authorization proxyauthorization cookie setcookie apikey xapikey accesstoken refreshtoken clientsecret privatekey";

const normalize = (name: string): string => name.toLowerCase().replace(/[-_]/g, "");

/** A dotted key counts as the path that it spells, since logfmt and text print the two alike. */
const segmentsOf = memoize((name) => normalize(name).split("."));

function parsePath(rule: string): string[] {
  const dotted = rule.replace(/\[["']?([^\]"']*)["']?\]/g, ".$1").replace(/^\./, "");
  const segments = normalize(dotted).split(".");
  if (segments.includes("")) reject('a "redact" rule', 'a key or a path like "users.*.email"', rule);
  return segments;
}

/** Decides what is hidden. */
export class Redactor {
  readonly censor: string;
  readonly patterns: readonly RegExp[];
  readonly hasPaths: boolean;
  readonly isThorough = true;
  /** Whether a path can end at an item of an array. */
  readonly hidesItems: boolean;
  private readonly keys: Set<string>;
  private readonly paths: string[][] = [];

  constructor({ keys = [], paths = [], patterns = [], censor = REDACTED, defaults = true }: RedactOptions) {
    this.censor = censor;
    this.patterns = patterns.map(({ source, flags }) => new RegExp(source, `${flags.replace(/[gy]/g, "")}g`));
    this.keys = new Set(defaults ? DEFAULT_KEYS.split(" ") : []);
    for (const rule of [...keys, ...paths]) {
      const segments = parsePath(rule);
      if (segments.length > 1 || rule === "*") this.paths.push(segments);
      else this.keys.add(segments[0] as string);
    }
    this.hasPaths = this.paths.length > 0;
    this.hidesItems = this.paths.some((path) => /^(\*|\d+)$/.test(path.at(-1) ?? ""));
  }

  /** Whether this name is hidden wherever it stands. */
  hidesKey(name: string): boolean {
    return segmentsOf(name).some((segment) => this.keys.has(segment));
  }

  /** Whether `redacts` could be true for this name. The answer is cached with the key. */
  mayRedact(name: string): boolean {
    const last = segmentsOf(name).at(-1);
    return this.hidesKey(name) || this.paths.some((path) => path.at(-1) === "*" || path.at(-1) === last);
  }

  /**
   * Whether the value at `name` is hidden. `parents` leads to it from the top of the record, and
   * starts with `groupCount` groups. A path may start inside any of them: opening a group must not
   * expose what was hidden.
   */
  redacts(name: string, parents: readonly string[], groupCount: number): boolean {
    if (this.hidesKey(name)) return true;
    for (let start = 0; this.hasPaths && start <= groupCount; start++) {
      const actual = [...parents.slice(start), name].flatMap(segmentsOf);
      const matches = (path: string[]) =>
        path.length <= actual.length && path.every((part, at) => part === "*" || part === actual[at]);
      if (this.paths.some(matches)) return true;
    }
    return false;
  }

  /** Whether a rule names one of these nested groups, which hides every attr inside. */
  hidesGroup(groups: readonly string[]): boolean {
    return groups.some((name, depth) =>
      this.hasPaths ? this.redacts(name, groups.slice(0, depth), depth) : this.hidesKey(name),
    );
  }

  maskPatterns(text: string): string {
    return this.patterns.reduce(
      (masked, pattern) => masked.replace(pattern, (match) => match && this.censor),
      text,
    );
  }
}

export function toRedactor(option: RedactOption = true): Redactor | undefined {
  const strings = listOf(aString);
  check('option "redact"', option, either(oneOf(true, false), strings, anObject));
  if (typeof option === "boolean") return option ? new Redactor({}) : undefined;
  const options = (Array.isArray(option) ? { keys: option } : option) as RedactOptions;
  checkOptions("redact", options, {
    keys: strings,
    paths: strings,
    patterns: listOf(aRegExp),
    censor: aString,
    defaults: aBoolean,
  });
  return new Redactor(options);
}
