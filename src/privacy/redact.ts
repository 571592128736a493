import { memoize } from "../support/memo.js";
import { type Censor, Censorship, NO_PATH, type Path } from "./censor.js";
import { KeyList } from "./key-list.js";
import { type KnownSecrets, registeredSecrets } from "./known-secrets.js";
import type { Personal, PersonalKind } from "./personal.js";
import { findRows } from "./rows.js";
import { AT_SIGN, scan } from "./scan.js";
import { EXACT_NAMES, hides, judgeName, mayNameSecret, type Verdict } from "./secret-names.js";
import { findAfterWords, findPairs, type Judge } from "./secret-pairs.js";
import { findInPaths, findShapes, type Span } from "./secret-shapes.js";
import { findUserinfo } from "./secret-userinfo.js";
import { NAME, prepareScans, ROW_OR_STEP, SEPARATOR, SHAPE, WORD } from "./telltales.js";

/** The long form of the `redact` option. */
export interface RedactOptions {
  /** Keys to hide at any depth (`"ssn"`, `"*email*"`, `/^x-user-/`), and paths (`"card.number"`, `"users.*.email"`). */
  keys?: readonly (string | RegExp)[] | undefined;
  /** The same as `keys`, under pino's name for it. */
  paths?: readonly string[] | undefined;
  /** Text to hide wherever it matches in a message, a key or a string value. */
  patterns?: readonly RegExp[] | undefined;
  /** What is printed instead: text, or a function of the real value and its path. Default: `"[Redacted]"`. */
  censor?: string | Censor | undefined;
  /** Keys and paths that the built-in rules leave alone, written as in `keys`. */
  keep?: readonly (string | RegExp)[] | undefined;
  /** Whether the secrets in environment variables are hidden wherever they appear, as by `addSecret`. Default: false. */
  env?: boolean | undefined;
  /** Personal data to hide too: all of it, or a list of kinds. Default: none. */
  personal?: boolean | readonly PersonalKind[] | undefined;
  /** The built-in rules: all of them, `"exact"` for a few whole keys and no look inside strings, or none. Default: true. */
  defaults?: boolean | "exact" | undefined;
}

/** The `redact` option: false for none, a list of keys and paths, or the long form. */
export type RedactOption = boolean | readonly (string | RegExp)[] | RedactOptions;

const EVERY_TELLTALE = -1;
/** The browser build has no scan. */
const telltalesIn = (text: string): number => (IS_BROWSER ? EVERY_TELLTALE : scan(text));
const MAY_HOLD_WORD = /(?:^|[\s'"])-[a-z-]|(?:bearer|basic)[ %]|[dy] '|valid JSON/i;

/** Decides what is hidden. */
export class Redactor {
  readonly censor: Censorship;
  private readonly patterns: readonly RegExp[];
  /** Whether names are judged by their words, and strings and objects are looked into. */
  readonly isThorough: boolean;
  readonly hasPaths: boolean;
  /** Whether a path can end at an item of an array. */
  readonly hidesItems: boolean;
  /** The scan does not know the user's own names, so with any of them every text may hold one. */
  private readonly assumed: number;
  private readonly own: KeyList;
  readonly kept: KeyList;
  private readonly exact: KeyList;
  /** What a name says of its value, wherever it stands. */
  readonly judge: Judge = memoize((name) => this.verdictOn(name));

  constructor(
    options: RedactOptions,
    readonly personal?: Personal,
    readonly known: KnownSecrets = registeredSecrets,
  ) {
    const { keys = [], paths = [], keep = [], patterns = [], censor, defaults = true } = options;
    this.censor = new Censorship(censor);
    this.patterns = patterns.map(({ source, flags }) => new RegExp(source, `${flags.replace(/[gy]/g, "")}g`));
    this.own = new KeyList([...keys, ...paths]);
    this.kept = new KeyList(keep);
    this.exact = new KeyList(defaults ? EXACT_NAMES.split(" ") : []);
    this.isThorough = defaults === true;
    this.assumed = this.own.hasNames || personal ? NAME : 0;
    if (!IS_BROWSER) prepareScans();
    const allPaths = [...this.own.paths, ...this.kept.paths];
    this.hasPaths = allPaths.length > 0;
    this.hidesItems = allPaths.some((path) => /^[*\d]+$/.test(path.at(-1) ?? ""));
  }

  private verdictOn(given: string): Verdict {
    // Forms write nested fields as `user[password]`.
    const name = given.replace(/\[(\w+)\]/g, ".$1");
    if (this.own.hasName(name)) return "always";
    if (this.kept.hasName(name) || this.kept.hasPath(name, [], 0, true)) return "never";
    if (this.exact.hasName(name)) return "always";
    const verdict = this.isThorough ? judgeName(name) : "never";
    return verdict === "never" && this.personal ? this.personal.judge(name) : verdict;
  }

  /** Whether this name is hidden wherever it stands, whatever it holds. */
  hidesKey(name: string): boolean {
    return this.judge(name) === "always";
  }

  /** Whether a name may be that of a secret. Unlike `judge` it fills no cache, so it suits ids and items of lists. */
  mayNameSecret(name: string): boolean {
    return this.personal || mayNameSecret(name) || name.includes("[")
      ? this.judge(name) !== "never"
      : this.own.hasName(name);
  }

  /** A quicker test still, by the scan, for the items of lists. */
  mayHoldName(text: string): boolean {
    return ((telltalesIn(text) | this.assumed) & NAME) !== 0;
  }

  /** Whether any rule could apply to the value under this key. */
  concerns(name: string): boolean {
    const { own, kept } = this;
    return this.mayNameSecret(name) || own.mayEndAt(name) || kept.mayEndAt(name) || kept.hasName(name);
  }

  /** For `parents` and `groupCount`, see `KeyList.hasPath`. */
  isNamedByUser(name: string, parents: readonly string[], groupCount: number): boolean {
    return this.own.hasName(name) || this.own.hasPath(name, parents, groupCount);
  }

  /** What the rules say of the value at `name`. */
  verdictAt(name: string, parents: readonly string[], groupCount: number): Verdict | "keep" {
    if (this.isNamedByUser(name, parents, groupCount)) return "always";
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

  /** Adds the secret parts of any text to `spans`. A stack's frame holds no rows, links or personal data. */
  find(text: string, spans: Span[], path = NO_PATH, isFrame = false): void {
    const found = this.isThorough ? telltalesIn(text) : 0;
    if (this.needsSearch(text, found)) this.search(text, found, spans, path, isFrame);
    else this.known.find(text, spans);
  }

  /** The same for the user's own rules alone. */
  findUsers(text: string, spans: Span[]): void {
    this.known.find(text, spans);
    this.findPatterns(text, spans);
  }

  private findPatterns(text: string, spans: Span[]): void {
    for (const pattern of this.patterns) {
      if (text.search(pattern) < 0) continue;
      for (const { 0: match, index } of text.matchAll(pattern))
        if (match) spans.push([index, index + match.length]);
    }
  }

  /** In plain frames a secret can only be known by its form or a pattern. Known ones are sought in the whole stack. */
  findsInPlainFrames(frames: string): boolean {
    const spans: Span[] = [];
    if (this.isThorough && telltalesIn(frames) & SHAPE) findShapes(frames, spans);
    this.findPatterns(frames, spans);
    return spans.length > 0;
  }

  /** Whether masking could change text in which a scan has found these bits. */
  isSuspect(text: string, found: number): boolean {
    return this.needsSearch(text, found) || this.known.areIn(text);
  }

  private needsSearch(text: string, found: number): boolean {
    if (this.personal !== undefined || this.patterns.length > 0) return true;
    if (!this.isThorough) return false;
    if (
      (found & (SHAPE | WORD | ROW_OR_STEP)) !== 0 ||
      ((found & SEPARATOR) !== 0 && ((found | this.assumed) & NAME) !== 0)
    )
      return true;
    return (found & AT_SIGN) !== 0 && text.includes(":");
  }

  /** Runs the searches that these telltales call for. */
  search(text: string, telltales: number, spans: Span[], path: Path, isFrame: boolean): void {
    const { judge } = this;
    const found = this.isThorough ? telltales | this.assumed : 0;
    if (found & AT_SIGN) findUserinfo(text, spans);
    if (found & SHAPE && text.length >= 12) findShapes(text, spans);
    if (found & NAME && found & SEPARATOR) findPairs(text, spans, judge);
    if (found & (SHAPE | WORD) && MAY_HOLD_WORD.test(text)) findAfterWords(text, spans, judge);
    if (!isFrame && found & ROW_OR_STEP && text.length >= 16) {
      findInPaths(text, spans);
      findRows(text, spans, judge, (name) => this.kept.mayHave(name));
    }
    if (!isFrame) this.personal?.find(text, path.at(-1) ?? "", spans);
    this.findUsers(text, spans);
  }
}
