import { PathShortener } from "../privacy/paths.js";
import { Redactor } from "../privacy/redact.js";
import { StackShortener } from "../privacy/stack-paths.js";
import { maskUrls } from "../privacy/urls.js";
import { REDACTED, TRUNCATED } from "../support/markers.js";
import { DEFAULT_LIMITS, type Limits } from "./limits.js";
import type { RepeatedValues } from "./repeated.js";
import type { Sensitive } from "./stand-ins.js";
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

const MAX_KEYS = 4096;
const MAX_KEY_LENGTH = 128;
const END_OF_FRAMES = /\n(?! {4}at )/g;

/** Where the next frame starts, or else the stack ends. */
function nextFrame(stack: string, from: number): number {
  const at = stack.indexOf("\n    at ", from);
  return at < 0 ? stack.length : at;
}

/** What one logger does to values on their way out. */
export class ValueRules {
  readonly censor: string;
  /** Bytes that long strings and nested values leave free, so that the attrs after them still show. */
  readonly spare: number;
  /** The same limits and nothing else, for values that have already been through these rules. */
  readonly bare: ValueRules;
  /** Whether masking a string needs to know where it stands. */
  readonly needsPath: boolean;
  private readonly stacks: StackShortener | undefined;
  private unreplacing: ValueRules | undefined = undefined;
  private readonly plainKeys = new Map<string, boolean>();

  constructor(
    readonly limits: Required<Limits>,
    readonly redactor?: Redactor,
    readonly paths?: PathShortener,
    readonly replaceAttr?: ReplaceAttr,
  ) {
    this.censor = redactor?.censor.text ?? REDACTED;
    this.spare = Math.min(4096, limits.size >> 2);
    this.bare = redactor || paths || replaceAttr ? new ValueRules(limits) : this;
    this.needsPath = !!(redactor?.censor.custom || redactor?.personal);
    this.stacks = paths && new StackShortener(paths);
  }

  /** For values that `replaceAttr` has seen, or is not meant to see. */
  get withoutReplacing(): ValueRules {
    this.unreplacing ??= this.replaceAttr ? new ValueRules(this.limits, this.redactor, this.paths) : this;
    return this.unreplacing;
  }

  /** Whether clients are summarized, and `util.inspect.custom` is heeded. */
  get guardsInternals(): boolean {
    return !!this.redactor?.isThorough;
  }

  /** Whether no rule concerns a key, so that it and its value are copied as any other. */
  isPlainKey(key: string): boolean {
    let isPlain = this.plainKeys.get(key);
    if (isPlain === undefined) {
      isPlain =
        key !== "__proto__" && key !== TRUNCATED && !this.redactor?.concerns(key) && this.mask(key) === key;
      if (this.plainKeys.size >= MAX_KEYS) this.plainKeys.clear();
      if (key.length <= MAX_KEY_LENGTH) this.plainKeys.set(key, isPlain);
    }
    return isPlain;
  }

  /** Hides the secrets in ordinary text. */
  mask(text: string): string {
    const { redactor } = this;
    return redactor ? redactor.maskPatterns(redactor.maskSecrets(text)) : text;
  }

  maskPatterns(text: string): string {
    return this.redactor ? this.redactor.maskPatterns(text) : text;
  }

  /** Masks the password and the secret query parameters of every URL in `text`. */
  maskUrls(text: string): string {
    return maskUrls(this.redactor ? this.redactor.maskSecrets(text) : text, this.redactor);
  }

  /** Errors quote the paths and URLs that failed, so their text gets more care than other strings. */
  cleanErrorText(given: string, isFrames = false, repeated?: RepeatedValues): string {
    const { redactor, paths } = this;
    const text = repeated ? repeated.mask(given) : given;
    const masked = !redactor
      ? text
      : redactor.isThorough
        ? redactor.maskSecrets(text, isFrames)
        : maskUrls(redactor.maskSecrets(text, isFrames), redactor);
    return paths ? paths.hideHome(masked) : masked;
  }

  /**
   * Text and frames are cleaned apart, so that an open quote in the one cannot hide the other. They may take turns, where
   * a library has added the stack of a cause.
   */
  cleanStack(stack: string, repeated?: RepeatedValues): string {
    const { stacks } = this;
    let start = nextFrame(stack, 0);
    let clean = this.cleanErrorText(stack.slice(0, start), false, repeated);
    const plain = start < stack.length && this.cleanPlainFrames(stack.slice(start));
    if (plain) return clean + plain;
    while (start < stack.length) {
      END_OF_FRAMES.lastIndex = start;
      const end = END_OF_FRAMES.exec(stack)?.index ?? stack.length;
      const frames = stack.slice(start, end);
      clean += this.cleanPlainFrames(frames) ?? this.cleanErrorText(stacks?.shorten(frames) ?? frames, true);
      start = nextFrame(stack, end);
      const text = stack.slice(end, start);
      if (text) clean += this.cleanErrorText(stacks?.shorten(text) ?? text, false, repeated);
    }
    return clean;
  }

  private cleanPlainFrames(frames: string): string | undefined {
    if (IS_BROWSER) return undefined;
    const short = this.stacks?.shortenPlain(frames);
    return short && this.redactor ? this.redactor.maskShapes(short) : short;
  }

  show({ [WRAPPER]: kind, text }: Sensitive): string {
    if (kind === "secret") return this.censor;
    return this.maskPatterns(kind === "url" ? this.maskUrls(text) : this.cleanErrorText(text));
  }
}

/** Rules that only convert and limit. */
export const NO_RULES = new ValueRules(DEFAULT_LIMITS);

let usual: ValueRules | undefined;

/** The rules of a logger with no options. */
export function defaultRules(): ValueRules {
  usual ??= new ValueRules(DEFAULT_LIMITS, new Redactor({}), new PathShortener());
  return usual;
}
