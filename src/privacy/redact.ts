import { anObject, aRegExp, aString, check, checkOptions, either, listOf, oneOf } from "../support/checks.js";
import { REDACTED } from "../support/markers.js";
import { memoize } from "../support/memo.js";
import { KeyList } from "./key-list.js";
import { AT_SIGN, scan } from "./scan.js";
import { EXACT_NAMES, hides, judgeName, mayNameSecret, type Verdict } from "./secret-names.js";
import { findAfterWords, findPairs, type Judge } from "./secret-pairs.js";
import { findShapes, type Span } from "./secret-shapes.js";
import { findUserinfo } from "./secret-userinfo.js";
import { NAME, prepareScans, SEPARATOR, SHAPE, WORD } from "./telltales.js";

/** The long form of the `redact` option. */
export interface RedactOptions {
  /** Keys to hide at any depth (`"ssn"`), and paths (`"card.number"`, `"users.*.email"`). */
  keys?: readonly string[];
  /** The same as `keys`, under pino's name for it. */
  paths?: readonly string[];
  /** Text to hide wherever it matches in a message, a key or a string value. */
  patterns?: readonly RegExp[];
  /** What is printed instead. Default: `"[Redacted]"`. */
  censor?: string;
  /** Keys and paths that the built-in rules leave alone. */
  keep?: readonly string[];
  /** The built-in rules: all of them, `"exact"` for a few whole keys and no look inside strings, or none. Default: true. */
  defaults?: boolean | "exact";
}

export type RedactOption = boolean | readonly string[] | RedactOptions;

const EVERY_TELLTALE = -1;
const MAY_HOLD_WORD = /(?:^|[\s'"])-[a-z-]|(?:bearer|basic)[ %]|[dy] '|valid JSON/i;

/** Decides what is hidden. */
export class Redactor {
  readonly censor: string;
  readonly patterns: readonly RegExp[];
  /** Whether names are judged by their words, and strings and objects are looked into. */
  readonly isThorough: boolean;
  readonly hasPaths: boolean;
  /** Whether a path can end at an item of an array. */
  readonly hidesItems: boolean;
  /** The scan does not know the user's own names, so with any of them every text may hold one. */
  private readonly assumed: number;
  private readonly own: KeyList;
  private readonly kept: KeyList;
  private readonly exact: KeyList;
  /** What a name says of its value, wherever it stands. */
  readonly judge: Judge = memoize((name) => this.verdictOn(name));

  constructor(options: RedactOptions) {
    const { keys = [], paths = [], keep = [], patterns = [], censor = REDACTED, defaults = true } = options;
    this.censor = censor;
    this.patterns = patterns.map(({ source, flags }) => new RegExp(source, `${flags.replace(/[gy]/g, "")}g`));
    this.own = new KeyList([...keys, ...paths]);
    this.kept = new KeyList(keep);
    this.exact = new KeyList(defaults ? EXACT_NAMES.split(" ") : []);
    this.isThorough = defaults === true;
    this.assumed = this.own.names.size > 0 ? NAME : 0;
    if (!IS_BROWSER) prepareScans();
    const allPaths = [...this.own.paths, ...this.kept.paths];
    this.hasPaths = allPaths.length > 0;
    this.hidesItems = allPaths.some((path) => /^(\*|\d+)$/.test(path.at(-1) ?? ""));
  }

  private verdictOn(given: string): Verdict {
    // Forms write nested fields as `user[password]`.
    const name = given.replace(/\[(\w+)\]/g, ".$1");
    if (this.own.hasName(name)) return "always";
    if (this.kept.hasName(name) || this.kept.hasPath(name, [], 0, true)) return "never";
    if (this.exact.hasName(name)) return "always";
    return this.isThorough ? judgeName(name) : "never";
  }

  /** Whether this name is hidden wherever it stands, whatever it holds. */
  hidesKey(name: string): boolean {
    return this.judge(name) === "always";
  }

  /** Whether a name may be that of a secret. Unlike `judge` it fills no cache, so it suits ids and items of lists. */
  mayNameSecret(name: string): boolean {
    return mayNameSecret(name) || name.includes("[") ? this.judge(name) !== "never" : this.own.hasName(name);
  }

  /** Whether any rule could apply to the value under this key. */
  concerns(name: string): boolean {
    const { own, kept } = this;
    if (this.mayNameSecret(name) || own.mayEndAt(name) || kept.mayEndAt(name) || kept.hasName(name))
      return true;
    return this.isThorough && /^value$/i.test(name);
  }

  /** What the rules say of the value at `name`. For `parents` and `groupCount`, see `KeyList.hasPath`. */
  verdictAt(name: string, parents: readonly string[], groupCount: number): Verdict | "keep" {
    if (this.own.hasName(name) || this.own.hasPath(name, parents, groupCount)) return "always";
    if (this.kept.hasName(name) || this.kept.hasPath(name, parents, groupCount, true)) return "keep";
    return this.judge(name);
  }

  /** Whether a rule names one of these nested groups, which hides every attr inside. */
  hidesGroup(groups: readonly string[]): boolean {
    return groups.some((name, depth) => {
      const verdict = this.hasPaths ? this.verdictAt(name, groups.slice(0, depth), depth) : this.judge(name);
      return verdict !== "keep" && hides(verdict, groups);
    });
  }

  /** Replaces the secret parts of any text. */
  maskSecrets(text: string): string {
    return this.isThorough ? this.maskScanned(text, IS_BROWSER ? EVERY_TELLTALE : scan(text)) : text;
  }

  /** `maskSecrets` for text in which a scan has found these bits. */
  maskScanned(text: string, scanned: number): string {
    const found = scanned | this.assumed;
    const isSuspect =
      (found & (SHAPE | WORD)) !== 0 ||
      ((found & SEPARATOR) !== 0 && (found & NAME) !== 0) ||
      ((found & AT_SIGN) !== 0 && text.includes(":"));
    return isSuspect && this.isThorough ? this.search(text, found) : text;
  }

  /** Runs the searches that these telltales call for, and masks what they find. */
  search(text: string, found: number): string {
    const spans: Span[] = [];
    if (found & AT_SIGN) findUserinfo(text, spans);
    if (found & SHAPE && text.length >= 12) findShapes(text, spans);
    if (found & NAME && found & SEPARATOR) findPairs(text, spans, this.judge);
    if (found & (SHAPE | WORD) && MAY_HOLD_WORD.test(text)) findAfterWords(text, spans, this.judge);
    if (!spans.length) return text;
    let masked = "";
    let done = -1;
    for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
      // Text may come here twice, as an error's message does.
      const isMasked =
        this.censor !== "" && text.startsWith(this.censor, start) && end - start <= this.censor.length;
      if (isMasked || end <= start) continue;
      if (start > done) masked += text.slice(Math.max(done, 0), start) + this.censor;
      done = Math.max(done, end);
    }
    return masked + text.slice(Math.max(done, 0));
  }

  maskPatterns(text: string): string {
    if (this.patterns.length === 0) return text;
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
    keep: strings,
    defaults: oneOf(true, false, "exact"),
  });
  return new Redactor(options);
}
