import { Censorship, NO_PATH, type Path } from "../privacy/censor.js";
import type { PathShortener } from "../privacy/paths.js";
import type { Redactor } from "../privacy/redact.js";
import type { Span } from "../privacy/secret-shapes.js";
import { findInUrls } from "../privacy/urls.js";

/** Says which searches a string gets. One that the user has asked to keep gets only the user's own. */
export type TextKind = "plain" | "kept" | "url" | "error text" | "frame";

/** Knows more of a text's secrets than the rules do. */
export interface Amendment {
  /** The spans to mask, given those that the rules have found. It may change `spans`. */
  amend(text: string, spans: Span[]): Span[];
}

/** What one logger does to strings. Every search reads the text as it was given, and it is masked once. */
export class TextRules {
  constructor(
    readonly redactor: Redactor | undefined,
    readonly paths: PathShortener | undefined,
    readonly censor = redactor?.censor ?? new Censorship(),
  ) {}

  find(text: string, kind: TextKind, path = NO_PATH): Span[] {
    const { redactor } = this;
    const spans: Span[] = [];
    if (kind === "kept") redactor?.findUsers(text, spans);
    else redactor?.find(text, spans, path, kind === "frame");
    // Errors quote the URLs that failed. The thorough search finds what those hold in any text.
    const isOfError = kind === "error text" || kind === "frame";
    if (kind === "url" || (isOfError && redactor?.isThorough === false))
      findInUrls(text, spans, redactor && ((name) => redactor.hidesKey(name)));
    return spans;
  }

  mask(text: string, kind: TextKind, path: Path, amendment?: Amendment): string {
    const spans = this.find(text, kind, path);
    return this.censor.mask(text, amendment ? amendment.amend(text, spans) : spans, path);
  }

  hideHome(text: string): string {
    return this.paths ? this.paths.hideHome(text) : text;
  }

  /** Errors quote the paths that failed, so in their text the home directory is hidden too. */
  clean(text: string, kind: TextKind, path: Path, amendment?: Amendment): string {
    const masked = this.mask(text, kind, path, amendment);
    return kind === "error text" ? this.hideHome(masked) : masked;
  }
}
