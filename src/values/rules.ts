import { secretRegistry } from "../platform/secret-registry.js";
import { type Censor, Censorship } from "../privacy/censor.js";
import { isHeldByLibrary } from "../privacy/libraries.js";
import { PathShortener } from "../privacy/paths.js";
import { Redactor } from "../privacy/redact.js";
import { hasWholePairs } from "../support/escape.js";
import { TRUNCATED } from "../support/markers.js";
import { DEFAULT_LIMITS, type Limits } from "./limits.js";
import { StackCleaner } from "./stacks.js";
import { TextRules } from "./text-rules.js";

/** One key and its value, as `replaceAttr` sees them. */
export interface Attr {
  key: string;
  value: unknown;
}

/**
 * Rewrites an attr, or drops it by returning nothing. It is called for every key at every depth,
 * outermost first; `groups` holds the names of the groups and objects around it.
 */
export type ReplaceAttr = (groups: readonly string[], attr: Attr) => Attr | null | undefined;

/** How closely a key must be looked at, from the least. */
export enum KeyKind {
  /** No rule concerns it, so it and its value are copied as any other. */
  Plain,
  /** A library's row may, inside an error. */
  HeldInError,
  Held,
  Concerned,
}

const MAX_KEYS = 4096;
const MAX_KEY_LENGTH = 128;

/** What one logger does to values on their way out. */
export class ValueRules {
  readonly text: TextRules;
  readonly stacks: StackCleaner;
  /** The fixed text that stands for a hidden value. */
  readonly censor: string;
  /** Bytes that long strings and nested values leave free, so that the attrs after them still show. */
  readonly spare: number;
  /** The same limits and nothing else, for values that have already been through these rules. */
  readonly bare: ValueRules;
  /** Whether masking a string needs to know where it stands. */
  readonly needsPath: boolean;
  /** Whether a function of the user's is given the caller's own values. */
  readonly callsUser: boolean;
  /** Whether no option has changed them. */
  isDefault = false;
  /** Whether a number could print as a known secret. */
  readonly searchesNumbers: boolean;
  private readonly keyKinds = new Map<string, KeyKind>();
  private version = secretRegistry.version;
  private latest: ValueRules = this;

  constructor(
    readonly limits: Required<Limits>,
    readonly redactor?: Redactor,
    readonly paths?: PathShortener,
    readonly replaceAttr?: ReplaceAttr,
    censor?: Censorship,
  ) {
    this.text = new TextRules(redactor, paths, censor);
    this.stacks = new StackCleaner(this.text);
    this.censor = this.text.censor.text;
    this.spare = Math.min(4096, limits.size >> 2);
    this.bare = redactor || paths || replaceAttr ? new ValueRules(limits) : this;
    this.needsPath = !!(this.text.censor.custom || redactor?.personal);
    this.searchesNumbers = !!redactor?.known.hasNumbers;
    this.callsUser = !!(this.text.censor.custom || replaceAttr);
  }

  withCensor(censor: Censor): ValueRules {
    return new ValueRules(this.limits, this.redactor, this.paths, this.replaceAttr, new Censorship(censor));
  }

  /** Whether clients are summarized, and `util.inspect.custom` is heeded. */
  get guardsInternals(): boolean {
    return !!this.redactor?.isThorough;
  }

  /** These rules, with nothing remembered from before the last change of the known secrets. Ask for each record. */
  current(): ValueRules {
    if (this.version !== secretRegistry.version) {
      this.version = secretRegistry.version;
      this.latest = new ValueRules(this.limits, this.redactor, this.paths, this.replaceAttr);
      this.latest.isDefault = this.isDefault;
    }
    return this.latest;
  }

  kindOf(key: string): KeyKind {
    let kind = this.keyKinds.get(key);
    if (kind === undefined) {
      kind = this.judgeKey(key);
      if (this.keyKinds.size >= MAX_KEYS) this.keyKinds.clear();
      if (key.length <= MAX_KEY_LENGTH) this.keyKinds.set(key, kind);
    }
    return kind;
  }

  private judgeKey(key: string): KeyKind {
    const isOdd = key === "__proto__" || key === TRUNCATED || !hasWholePairs(key);
    if (isOdd || this.redactor?.concerns(key) || this.text.find(key, "plain").length > 0)
      return KeyKind.Concerned;
    if (!isHeldByLibrary(key, true)) return KeyKind.Plain;
    return isHeldByLibrary(key, false) ? KeyKind.Held : KeyKind.HeldInError;
  }
}

let usual: ValueRules | undefined;

/** The rules of a logger with no options. */
export function defaultRules(): ValueRules {
  usual ??= new ValueRules(DEFAULT_LIMITS, new Redactor({}), new PathShortener());
  usual.isDefault = true;
  return usual;
}
