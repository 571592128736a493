import type { Flags } from "./flags.js";
import { Explainer } from "./hints/explain.js";
import { isEmptyFile } from "./input/files.js";
import type { Screen } from "./output/screen.js";
import type { Filter } from "./query/filter.js";
import { nameOf } from "./sources.js";

const REMINDER_MS = 2000;

const emptyNotice = (path: string) => `${nameOf(path)} is empty`;

/** A part of the command that looks for fields by name. */
interface AsksForKeys {
  missingKeys(): string[];
}

/** How a run ended. */
export interface Outcome {
  readonly hasShown: boolean;
  /** Whether a file could not be read, which has been said already. */
  readonly hasFailed: boolean;
  /** Whether the reader left before the input's end. */
  readonly isCutShort: boolean;
}

/** Tells the user on standard error what was hidden, and why an answer is empty. */
export class Reporter {
  /** Whether `--tail` has passed over the start of a file. */
  hasSkipped = false;
  private reminder: NodeJS.Timeout | undefined;
  private hasConcluded = false;

  constructor(
    private readonly flags: Flags,
    private readonly filter: Filter,
    /** It sees only the matches. */
    private readonly summary: AsksForKeys | undefined,
    private readonly related: AsksForKeys | undefined,
    private readonly screen: Screen,
  ) {}

  /** How the flags were understood. */
  private aboutFlags(): string[] {
    const { notice } = this.filter.period ?? {};
    return notice ? [...this.flags.notices, notice] : this.flags.notices;
  }

  /** What is said about each field that was asked for and not met. */
  private missingFields(): Map<string, string> {
    const { filter, related, summary } = this;
    const counted = filter.clauses.length || filter.period ? "record that passes the filters" : "record";
    return new Map([
      ...(summary?.missingKeys() ?? []).map((key) => [key, counted] as const),
      ...[...filter.missingKeys(), ...(related?.missingKeys() ?? [])].map((key) => [key, "record"] as const),
    ]);
  }

  /** Most runs soon have a match and every field, and from then on need no sample. */
  dropNeedlessSample(): void {
    const { hasMatched, sample } = this.filter;
    if (hasMatched && sample.length > 0 && !this.missingFields().size) sample.close();
  }

  /** Which fields no record has, and why nothing matched. These parse the sample, so they are asked for rarely. */
  private hints(): string[] {
    const { filter } = this;
    const explainer = new Explainer(filter);
    const missing = filter.hasRecords ? this.missingFields() : [];
    return [
      ...Array.from(missing, ([key, among]) => explainer.missingField(key, among)),
      ...(filter.hasMatched ? [] : explainer.whyNoMatch()),
    ];
  }

  /** Limits claims about the input to the part of it that was read. */
  private scoped(claims: string[], isCutShort = false): string[] {
    const part = isCutShort ? "was read before the output closed" : this.hasSkipped && "--tail read";
    return part ? claims.map((claim) => `in the part that ${part}, ${claim}`) : claims;
  }

  /** For a stream, which may never end. Hints come after its first lines, and after its first records if those are later. */
  startReminding(): void {
    const { flags, filter, screen } = this;
    let hintedAfter: string | undefined;
    // A pipe's writer may be slow to start, and a missing file has been mentioned.
    const hints = () =>
      filter.sample.seen ? this.scoped(this.hints()) : flags.paths.filter(isEmptyFile).map(emptyNotice);
    this.reminder = setInterval(() => {
      const read = filter.hasRecords ? "records" : filter.sample.seen ? "lines" : "nothing";
      const news = read === hintedAfter ? [] : hints().map((hint) => `so far, ${hint}`);
      hintedAfter = read;
      for (const notice of [...this.aboutFlags(), ...news, ...this.scoped(filter.notices())])
        screen.sayOnce(notice);
    }, REMINDER_MS).unref();
  }

  conclude({ hasShown, hasFailed, isCutShort }: Outcome): void {
    const { flags, filter } = this;
    if (this.hasConcluded) return;
    this.hasConcluded = true;
    clearInterval(this.reminder);
    const hasInput = filter.sample.seen > 0;
    const found = hasInput ? this.scoped([...this.hints(), ...filter.notices()], isCutShort) : [];
    if (!hasInput && !hasFailed) found.push(...flags.paths.map(emptyNotice));
    if (flags.tail === 0 && !flags.follow) found.push("--tail 0 shows nothing");
    if (!found.length && !hasShown && !hasFailed)
      found.push(`no line passes ${filter.given || "every filter"}`);
    for (const notice of new Set([...this.aboutFlags(), ...found])) this.screen.sayIfChanged(notice);
  }
}
