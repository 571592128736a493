import { platform } from "#platform";
import type { PathShortener } from "../privacy/paths.js";
import type { Redactor } from "../privacy/redact.js";
import { stackShortener } from "../privacy/stack-paths.js";
import { maskUrls } from "../privacy/urls.js";
import { REDACTED } from "../support/markers.js";
import { MessageSlots, memoizeLong } from "../support/memo.js";
import type { Trace } from "./encoder.js";
import { KeyCache } from "./keys.js";
import { DEFAULT_LIMITS, type Limits } from "./limits.js";
import type { Sensitive } from "./stand-ins.js";
import { StringGuard } from "./string-guard.js";
import { WRAPPER } from "./wrappers.js";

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

const UNGUARDED_KEYS = new KeyCache();

/** What one logger does to values on their way out. */
export class ValueRules {
  readonly keys: KeyCache;
  readonly censor: string;
  readonly hasPatterns: boolean;
  /** Whether an ordinary string can come out changed. */
  readonly altersText: boolean;
  /** Present if a scan can clear a string: one outside an error, and one inside. */
  readonly guard: StringGuard | undefined;
  readonly errorGuard: StringGuard | undefined;
  /** Kept free by long strings and nested values, so that the attrs after them still show. */
  readonly spare: number;
  /** The same limits and nothing else, for values that have already been through these rules. */
  readonly bare: ValueRules;
  /** For bound attrs, which have been through every rule already if there is a `replaceAttr`. */
  readonly forBound: ValueRules;
  private traces: ((frames: string) => Trace) | undefined = undefined;
  private capturing: ValueRules | undefined = undefined;
  private narrowed: ValueRules | undefined = undefined;
  private harmless: MessageSlots<true> | undefined = undefined;
  private cwd = "";

  constructor(
    readonly limits: Required<Limits>,
    readonly redactor?: Redactor,
    readonly paths?: PathShortener,
    readonly replaceAttr?: ReplaceAttr,
    /** Whether clients are summarized, and `util.inspect.custom` is heeded. */
    readonly guardsInternals = false,
  ) {
    this.keys = redactor ? new KeyCache(redactor) : UNGUARDED_KEYS;
    this.censor = redactor?.censor ?? REDACTED;
    this.hasPatterns = !!redactor?.patterns.length;
    this.altersText = this.hasPatterns || !!redactor?.isThorough;
    const isScanned = !this.hasPatterns && redactor?.trustsScan;
    this.guard = isScanned ? new StringGuard(redactor) : undefined;
    this.errorGuard = isScanned ? new StringGuard(redactor, paths) : undefined;
    this.spare = Math.min(4096, limits.size >> 2);
    this.bare = redactor || paths || replaceAttr ? new ValueRules(limits) : this;
    this.forBound = replaceAttr ? this.bare : this;
  }

  /** Rules that only convert, for attrs that are being bound. */
  get forCapture(): ValueRules {
    this.capturing ??= new ValueRules(this.limits, undefined, undefined, undefined, this.guardsInternals);
    return this.capturing;
  }

  /** The same rules, for a destination that takes no more than `size` bytes. */
  within(size: number): ValueRules {
    if (this.narrowed?.limits.size !== size)
      this.narrowed = new ValueRules(
        { ...this.limits, size },
        this.redactor,
        this.paths,
        this.replaceAttr,
        this.guardsInternals,
      );
    return this.narrowed;
  }

  show({ [WRAPPER]: kind, text }: Sensitive): string {
    if (kind === "secret") return this.censor;
    if (kind === "kept") return this.maskPatterns(text);
    return this.maskPatterns(kind === "url" ? this.maskUrls(text) : this.cleanErrorText(text));
  }

  /** Masks the password and the secret query parameters of every URL in `text`. */
  maskUrls(text: string): string {
    return maskUrls(this.maskSecrets(text), this.redactor);
  }

  maskSecrets(text: string): string {
    return this.redactor ? this.redactor.maskSecrets(text) : text;
  }

  /** `maskSecrets` for a message, which is most often a literal that has been found harmless before. */
  maskMessage(text: string): string {
    if (!this.altersText) return text;
    this.harmless ??= new MessageSlots();
    if (this.harmless.get(text)) return text;
    const masked = this.maskSecrets(text);
    if (masked === text && text.length <= 200 && this.harmless.wantsMore()) this.harmless.set(text, true);
    return masked;
  }

  maskPatterns(text: string): string {
    return this.redactor && this.hasPatterns ? this.redactor.maskPatterns(text) : text;
  }

  /** Errors quote the paths and URLs that failed, so their text gets more care than other strings. */
  cleanErrorText(text: string): string {
    const { redactor } = this;
    const masked = redactor?.isThorough
      ? redactor.maskSecrets(text)
      : redactor
        ? maskUrls(text, redactor)
        : text;
    return this.paths ? this.paths.hideHome(masked) : masked;
  }

  /** Cleans the frames of a stack. Messages vary, but a program throws from few places. */
  traceOf(frames: string): Trace {
    const { paths } = this;
    const cwd = paths ? platform.cwd() : "";
    if (!this.traces || cwd !== this.cwd) {
      this.cwd = cwd;
      const shorten = paths && stackShortener(paths);
      this.traces = memoizeLong((long) => {
        const short = shorten ? shorten(long) : long;
        return { text: this.cleanErrorText(short), quoted: undefined, printed: undefined };
      });
    }
    return this.traces(frames);
  }
}

/** For records that reach a handler from somewhere other than a logger. */
export const NO_RULES = new ValueRules(DEFAULT_LIMITS);

/** A logger's rules, for which the redactor also decides how far to look into objects. */
export const rulesFor = (
  limits: Required<Limits>,
  redactor?: Redactor,
  paths?: PathShortener,
  replaceAttr?: ReplaceAttr,
) => new ValueRules(limits, redactor, paths, replaceAttr, !!redactor?.isThorough);
