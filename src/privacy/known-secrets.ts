import { warnOnce } from "../platform/faults.js";
import { secretRegistry } from "../platform/secret-registry.js";
import type { Span } from "./secret-shapes.js";
import { type Extent, FULL_LENGTH, ValueSet } from "./value-set.js";

/** A shorter value would turn up in ordinary text. */
export const MIN_SECRET_LENGTH = FULL_LENGTH;
const MIN_LINE_LENGTH = 16;

/** Half of a surrogate pair has no UTF-8, and is encoded as U+FFFD. */
const bytesOf = (text: string): string =>
  encodeURIComponent(text.replace(/[\ud800-\udfff]/gu, "\ufffd")).replace(/%(..)/g, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );

/** Base64 has three spellings of a text, by where it starts. Each is without the characters that its neighbours share in. */
function base64Forms(text: string): string[] {
  const bytes = bytesOf(text);
  return [0, 1, 2].flatMap((lead) => {
    const form = btoa("\0".repeat(lead) + bytes).slice(
      lead && lead + 1,
      Math.floor(((lead + bytes.length) * 4) / 3),
    );
    return [form, form.replaceAll("+", "-").replaceAll("/", "_")];
  });
}

function formsOf(given: string): [form: string, isBase64: boolean][] {
  // A file's last newline is seldom quoted, and a key of many lines is often printed line by line.
  const value = given.trim();
  const lines = value
    .split(/\s*\n\s*/)
    .filter((line) => line.length >= MIN_LINE_LENGTH && !line.startsWith("-----"));
  return [
    ...[given, value, value.replaceAll(" ", "+"), ...lines].map((form): [string, boolean] => [form, false]),
    ...base64Forms(value).map((form): [string, boolean] => [form, true]),
  ];
}

/** In base64 the character on each side holds some bits of the secret too. */
const extent: Extent<boolean> = (text, start, end, isBase64) => {
  if (!isBase64) return [start, end];
  const tail = /^[\w+/-]?={0,2}/.exec(text.slice(end, end + 3))?.[0] ?? "";
  return [/[\w+/-]/.test(text[start - 1] ?? "") ? start - 1 : start, end + tail.length];
};

/** The secrets that a logger knows by value: those of `addSecret`, and its own. */
export class KnownSecrets {
  /** Made for the first secret, so that a program with none pays nothing. */
  private forms: ValueSet<boolean> | undefined = undefined;
  private readonly registered = new Set<string>();
  private version = 0;
  private numeric = 0;
  private count = 0;

  constructor(own: Iterable<string> = []) {
    for (const value of own) this.change(value, 1);
  }

  private change(value: string, by: 1 | -1): void {
    this.forms ??= new ValueSet(FULL_LENGTH, extent);
    for (const [form, isBase64] of formsOf(value)) {
      if (by > 0) this.forms.add(form, isBase64);
      else this.forms.delete(form);
    }
    this.count += by;
    if (/^-?[\d.]+$/.test(value.trim())) this.numeric += by;
  }

  private follow(): void {
    const { registered } = this;
    const counts = secretRegistry.counts();
    this.version = secretRegistry.version;
    for (const value of registered)
      if (!counts.has(value) && registered.delete(value)) this.change(value, -1);
    if (registered.size === counts.size) return;
    for (const value of counts.keys()) {
      if (!registered.has(value)) this.change(value, 1);
      registered.add(value);
    }
  }

  get isEmpty(): boolean {
    if (this.version !== secretRegistry.version) this.follow();
    return this.count === 0;
  }

  /** Whether a number could print as one of them. */
  get hasNumbers(): boolean {
    return !this.isEmpty && this.numeric > 0;
  }

  find(text: string, spans: Span[]): void {
    if (!this.isEmpty) this.forms?.find(text, spans);
  }

  areIn(text: string): boolean {
    if (this.isEmpty || text.length < MIN_SECRET_LENGTH) return false;
    const spans: Span[] = [];
    this.forms?.find(text, spans);
    return spans.length > 0;
  }
}

/** For all loggers that have no secrets of their own. */
export const registeredSecrets = new KnownSecrets();

/**
 * Hides this text wherever it appears from now on, in every logger that redacts: also percent-encoded, JSON-escaped and
 * inside base64. It must have six characters or more. Returns a function that forgets it.
 *
 * @example
 * addSecret(process.env.API_KEY);
 */
export function addSecret(value: string | null | undefined): () => void {
  // Not through `check`, which would quote the value.
  if (typeof (value ?? "") !== "string")
    throw new TypeError(
      `slogline: the argument of addSecret must be a string; got a value of type ${typeof value}`,
    );
  if (!value || value.trim().length < MIN_SECRET_LENGTH) {
    if (value)
      warnOnce(
        `addSecret ignores a value of under ${MIN_SECRET_LENGTH} characters, which is therefore not hidden`,
      );
    return () => {};
  }
  const counts = secretRegistry.counts();
  const change = (by: number) => {
    const before = counts.get(value) ?? 0;
    if (before + by > 0) counts.set(value, before + by);
    else counts.delete(value);
    if (before === 0 || before + by === 0) secretRegistry.version++;
  };
  change(1);
  let isForgotten = false;
  return () => {
    if (!isForgotten) change(-1);
    isForgotten = true;
  };
}
