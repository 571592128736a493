import { defuse, isPromise } from "../support/attempt.js";
import { REDACTED } from "../support/markers.js";
import { toText } from "../support/thrown.js";

/** Gives what is logged in place of a hidden value, or of the secret part of a string. `path` leads to its key. */
export type Censor = (value: unknown, path: string[]) => unknown;

const MAX_REMEMBERED = 1024;

/** Puts something else in the place of what is hidden. */
export class Censorship {
  /** The fixed text, which with a function stands for what that cannot be asked about. */
  readonly text: string;
  readonly custom: Censor | undefined;
  /** Leads to the string that is being masked. Set only where a rule needs it. */
  path: string[] = [];
  /** Text may be masked twice, as an error's message is, and a hash must not then be hashed. */
  private readonly results = new Set<string>();

  constructor(censor: string | Censor = REDACTED) {
    this.text = typeof censor === "string" ? censor : REDACTED;
    this.custom = typeof censor === "string" ? undefined : censor;
  }

  ofValue(value: unknown, path: string[]): unknown {
    if (!this.custom) return this.text;
    if (typeof value === "string" && this.results.has(value)) return value;
    try {
      const result = defuse(this.custom(value, [...path]));
      if (this.results.size >= MAX_REMEMBERED) this.results.clear();
      if (typeof result === "string" && result.length <= 256) this.results.add(result);
      return isPromise(result) ? REDACTED : result;
    } catch {
      return REDACTED;
    }
  }

  ofText(secret: string): string {
    try {
      return toText(this.ofValue(secret, this.path) ?? "");
    } catch {
      return REDACTED;
    }
  }
}
