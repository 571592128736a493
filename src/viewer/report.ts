import type { Flags } from "./flags.js";
import { Explainer } from "./hints/explain.js";
import type { Screen } from "./output/screen.js";
import type { Filter } from "./query/filter.js";
import { nameOf } from "./sources.js";

const REMINDER_MS = 2000;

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
  private reminder: NodeJS.Timeout | undefined;
  private hasConcluded = false;

  constructor(
    private readonly flags: Flags,
    private readonly filter: Filter,
    private readonly others: (AsksForKeys | undefined)[],
    private readonly screen: Screen,
  ) {}

  /** How the flags were understood. */
  private aboutFlags(): string[] {
    const { notice } = this.filter.period ?? {};
    return notice ? [...this.flags.notices, notice] : this.flags.notices;
  }

  private missingKeys(): string[] {
    return [this.filter, ...this.others].flatMap((each) => each?.missingKeys() ?? []);
  }

  /** Most runs soon have a match and every field, and from then on need no sample. */
  dropNeedlessSample(): void {
    const { hasMatched, sample } = this.filter;
    if (hasMatched && sample.length > 0 && !this.missingKeys().length) sample.close();
  }

  /** Which fields no record has, and why nothing matched. These parse the sample, so they are asked for rarely. */
  private hints(): string[] {
    const { filter } = this;
    const explainer = new Explainer(filter);
    const missing = new Set(filter.hasRecords ? this.missingKeys() : []);
    return [
      ...Array.from(missing, (key) => explainer.missingField(key)),
      ...(filter.hasMatched ? [] : explainer.whyNoMatch()),
    ];
  }

  /** For a stream, which may never end. Hints come after its first lines, and after its first records if those are later. */
  startReminding(): void {
    const { filter, screen } = this;
    let hintedAfter = "nothing";
    this.reminder = setInterval(() => {
      const read = filter.hasRecords ? "records" : filter.sample.seen ? "lines" : "nothing";
      const hints = read === hintedAfter ? [] : this.hints().map((hint) => `so far, ${hint}`);
      hintedAfter = read;
      for (const notice of [...this.aboutFlags(), ...hints, ...filter.notices()]) screen.sayOnce(notice);
    }, REMINDER_MS).unref();
  }

  conclude({ hasShown, hasFailed, isCutShort }: Outcome): void {
    const { flags, filter } = this;
    if (this.hasConcluded) return;
    this.hasConcluded = true;
    clearInterval(this.reminder);
    const hasInput = filter.sample.seen > 0;
    const found = hasInput ? [...this.hints(), ...filter.notices()] : [];
    if (!hasInput && !hasFailed) found.push(...flags.paths.map((path) => `${nameOf(path)} is empty`));
    if (flags.tail === 0 && !flags.follow) found.push("--tail 0 shows nothing");
    if (!found.length && !hasShown && !hasFailed)
      found.push(`no line passes ${filter.given || "every filter"}`);
    if (found.length && isCutShort)
      found.push("the output was closed early, so that covers only the part that was read");
    for (const notice of new Set([...this.aboutFlags(), ...found])) this.screen.sayIfChanged(notice);
  }
}
