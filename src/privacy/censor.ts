import { defuse, isPromise } from "../support/attempt.js";
import { REDACTED } from "../support/markers.js";
import { toText } from "../support/thrown.js";
import type { Span } from "./secret-shapes.js";

/** Gives what is logged in place of a hidden value, or of the secret part of a string. `path` leads to its key. */
export type Censor = (value: unknown, path: string[]) => unknown;

/** The groups, keys and indexes that lead from the top of a record to a value. */
export type Path = readonly string[];

export const NO_PATH: Path = [];

/** Puts something else in the place of what is hidden. */
export class Censorship {
  /** The fixed text, which with a function stands for what that cannot be asked about. */
  readonly text: string;
  readonly custom: Censor | undefined;

  constructor(censor: string | Censor = REDACTED) {
    this.text = typeof censor === "string" ? censor : REDACTED;
    this.custom = typeof censor === "string" ? undefined : censor;
  }

  ofValue(value: unknown, path: Path): unknown {
    if (!this.custom) return this.text;
    try {
      const result = defuse(this.custom(value, [...path]));
      return isPromise(result) ? REDACTED : result;
    } catch {
      return REDACTED;
    }
  }

  private ofText(secret: string, path: Path): string {
    try {
      return toText(this.ofValue(secret, path) ?? "");
    } catch {
      return REDACTED;
    }
  }

  /** Spans that overlap get one mask. A span that is a mask already stays as it is. */
  mask(text: string, spans: Span[], path: Path): string {
    if (spans.length === 0) return text;
    const isSecret = ([start, end]: Span) =>
      end > start && !(end - start <= this.text.length && text.startsWith(this.text, start));
    const joined: Span[] = [];
    for (const [start, end, quote] of spans.filter(isSecret).sort((a, b) => a[0] - b[0])) {
      const last = joined.at(-1);
      if (last && start < last[1]) last[1] = Math.max(last[1], end);
      else joined.push([start, end, quote]);
    }
    let masked = "";
    let done = 0;
    for (const [start, end, quote = ""] of joined) {
      masked += text.slice(done, start) + quote + this.ofText(text.slice(start, end), path) + quote;
      done = end;
    }
    return masked + text.slice(done);
  }
}
