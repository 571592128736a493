import { clockText } from "../../../handlers/text/clock.js";
import { dayOf, lastMidnight, nextMidnight } from "../../sinks/days.js";
import { parseTime } from "../records/time.js";
import { refuse } from "../usage.js";
import { parseAge } from "./durations.js";

type Flag = "since" | "until";

/** The times of a log's first and last records, as far as it has been read. */
export interface Extent {
  readonly oldest: number;
  readonly newest: number;
  /** False for a stream that may have much more to come. */
  readonly isWhole: boolean;
  /** Whether it is still being written. It then reaches now, however old its last record. */
  readonly isLive: boolean;
}

const CLOCK = /^\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?$/;
const HOUR_MS = 36e5;

/** The last millisecond of the unit that was typed: 10:00:30 lasts until 10:00:30.999. */
function endOf(start: number, text: string): number {
  const clock = /\d:\d\d(:\d\d)?(?:[.,](\d+))?|^\d{8}[T_-]?\d{4}(?:(\d\d)(?:[.,]?(\d+))?)?(?![\d])/.exec(
    text,
  );
  const epoch = /^\d{9,11}(?:\.(\d+))?$/.exec(text);
  if (!clock && !epoch) return /^\d{9}/.test(text) ? start : nextMidnight(start) - 1;
  if (/^\d{13}$/.test(text)) return start;
  const fraction = epoch?.[1] ?? clock?.[2] ?? clock?.[4] ?? "";
  return start + (epoch || clock?.[1] || clock?.[3] ? 10 ** Math.max(3 - fraction.length, 0) : 60_000) - 1;
}

const dayBefore = (time: number) => lastMidnight(time) - 1;

/** `day` is a moment in the day that a bare time of day belongs to. */
function boundOf(flag: Flag, given: string, day = Date.now()): number {
  const age = parseAge(given);
  if (age !== undefined) return Date.now() - age;
  const text = (CLOCK.test(given) ? `${dayOf(day)} ${given}` : given).replace(
    /^(?:(today)|yesterday)\b/i,
    (_, today) => dayOf(today ? Date.now() : dayBefore(Date.now())),
  );
  const ms =
    parseTime(text)?.ms ??
    parseTime(Number(text) * 1000)?.ms ??
    refuse(
      flag,
      "a time such as 14:30, today or yesterday, an ISO 8601 or epoch time, or an age like 1h30m",
      given,
    );
  return flag === "until" ? endOf(ms, text) : ms;
}

/** The latest such `--since` up to `limit`. */
function latestSince(clock: string, limit: number): number {
  const sameDay = boundOf("since", clock, limit);
  return sameDay <= limit ? sameDay : boundOf("since", clock, dayBefore(limit));
}

/** The first such `--until` from `limit` on. */
function firstUntil(clock: string, limit: number): number {
  const sameDay = boundOf("until", clock, limit);
  return sameDay >= limit ? sameDay : boundOf("until", clock, nextMidnight(limit));
}

/** Local, and to the minute where that says it all. */
const shown = (time: number) => clockText("datetime", time).replace(/(:00)?\.000$|(:59)?\.999$/, "");

/** The span of `--since` and `--until`. */
export class Period {
  private since: number;
  private until: number;
  /** The times that missed it by least, on each side. */
  private before = -Infinity;
  private after = Infinity;
  private readonly clocks: Record<Flag, string | undefined>;
  /** Whether a bound is a time of day, whose day the log has yet to give. */
  needsExtent: boolean;
  notice: string | undefined;

  constructor(since: string | undefined, until: string | undefined) {
    this.since = since === undefined ? -Infinity : boundOf("since", since);
    this.until = until === undefined ? Infinity : boundOf("until", until);
    const clocks = { since: since?.match(CLOCK)?.[0], until: until?.match(CLOCK)?.[0] };
    this.clocks = clocks;
    this.needsExtent = !!(clocks.since ?? clocks.until);
    // A bound with a date gives the other its day.
    if (clocks.since && !clocks.until && until !== undefined)
      this.place(latestSince(clocks.since, this.until));
    if (clocks.until && !clocks.since && since !== undefined) this.place(this.since);
  }

  /** Gives a time of day its day, by how far the log reaches. */
  setExtent({ oldest, newest, isWhole, isLive }: Extent): void {
    const { since, until } = this.clocks;
    const now = Date.now();
    // An unfinished stream may yet reach any time on its first day, short of the future.
    const reach = isLive ? now : isWhole ? newest : Math.min(nextMidnight(oldest) - 1, now);
    const end = Math.max(newest, reach);
    if (since) {
      this.place(latestSince(since, end));
      // A span that is about to start is likelier to be watched for than one that is long over.
      const today = boundOf("since", since, end);
      if (isLive && today - end < end - this.until) this.place(today);
    } else if (until) this.place(-Infinity, boundOf("until", until, end));
    if (!isWhole) this.notice &&= `${this.notice} (the input had not ended, so give a date to be sure)`;
  }

  private place(
    since: number,
    until = this.clocks.until ? firstUntil(this.clocks.until, since) : this.until,
  ): void {
    const { clocks } = this;
    Object.assign(this, { since, until, needsExtent: false, notice: undefined });
    const today = dayOf(Date.now());
    const areToday = (!clocks.since || dayOf(since) === today) && (!clocks.until || dayOf(until) === today);
    if (areToday) return;
    const hours = (until - since) / HOUR_MS;
    const seemsSwapped = clocks.since && clocks.until && hours > 12 && dayOf(since) !== dayOf(until);
    const doubt = seemsSwapped ? `, which is over ${Math.floor(hours)} hours; are the two swapped?` : "";
    this.notice = `a time with no date is taken to mean ${this.span()}${doubt}`;
  }

  private span(): string {
    const { since, until } = this;
    const parts = [
      since > -Infinity && `${until < Infinity ? "from" : "since"} ${shown(since)}`,
      until < Infinity && `up to ${shown(until)}`,
    ];
    return parts.filter(Boolean).join(" ");
  }

  includes(time: number): boolean {
    if (this.needsExtent) this.setExtent({ oldest: time, newest: time, isWhole: false, isLive: false });
    return time >= this.since && time <= this.until;
  }

  /** For a record or a stack trace that passed every other filter. */
  noteMiss(time: number): void {
    if (time < this.since) this.before = Math.max(this.before, time);
    else this.after = Math.min(this.after, time);
  }

  /** Nothing if nothing has missed it. */
  whyNoMatch(otherFilters: string): string | undefined {
    const nearest = [this.before, this.after]
      .filter(Number.isFinite)
      .map((time) => clockText("datetime", time));
    if (!nearest.length) return undefined;
    if (this.since > this.until) return `--since ${shown(this.since)} is after --until ${shown(this.until)}`;
    const claim = otherFilters
      ? `nothing ${this.span()} passes ${otherFilters}`
      : `there is no record ${this.span()}`;
    return `${claim}; the closest ${nearest.length > 1 ? "are" : "is"} at ${nearest.join(" and ")}, local time`;
  }
}
