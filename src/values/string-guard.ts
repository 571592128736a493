import type { PathShortener } from "../privacy/paths.js";
import type { Redactor } from "../privacy/redact.js";
import { scanText } from "../privacy/scan.js";
import { ANY_TELLTALE } from "../privacy/telltales.js";
import { SLASH } from "../support/marks.js";

/** Tells from what a scan found in a string whether it may be written as it is. */
export class StringGuard {
  /** A string with none of these needs no second look. */
  private readonly suspect: number;

  /** With `paths` it guards the text of an error, in which the home directory is hidden too. */
  constructor(
    private readonly redactor: Redactor,
    private readonly paths?: PathShortener,
  ) {
    this.suspect = ANY_TELLTALE | (paths ? SLASH : 0);
  }

  passes(text: string, found: number): boolean {
    return (found & this.suspect) === 0 || this.isUnchanged(text, found);
  }

  /** `passes` for an encoder that has no bytes of the text to scan. */
  passesUnscanned(text: string): boolean {
    return this.passes(text, scanText(text));
  }

  private isUnchanged(text: string, found: number): boolean {
    if (this.redactor.maskSuspect(text, found) !== text) return false;
    return (found & this.suspect & SLASH) === 0 || this.paths?.hideHome(text) === text;
  }
}
