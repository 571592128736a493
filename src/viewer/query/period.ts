import { dayOf, lastMidnight, nextMidnight } from "../../sinks/days.js";
import { parseTime } from "../records/time.js";
import { refuse } from "../usage.js";
import { parseDuration } from "./durations.js";

type Flag = "since" | "until";

const CLOCK = /^\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?$/;
const DAY_MS = 864e5;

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

/** `day` is a moment in the day that a bare time of day belongs to. */
function boundOf(flag: Flag, given: string, day: number): number {
  const age = parseDuration(given);
  if (age !== undefined || given === "now") return Date.now() - (age ?? 0);
  const text = (CLOCK.test(given) ? `${dayOf(day)} ${given}` : given).replace(
    /^(?:(today)|yesterday)\b/i,
    (_, today) => dayOf(today ? Date.now() : lastMidnight(Date.now()) - 1),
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

/** The span of `--since` and `--until`. */
export class Period {
  private since = -Infinity;
  private until = Infinity;
  /** Whether a bound is a time of day, whose day the log has yet to give. */
  needsDay: boolean;
  notice: string | undefined;

  constructor(private readonly given: Record<Flag, string | undefined>) {
    this.resolve(Date.now(), Date.now());
    this.needsDay = CLOCK.test(given.since ?? "") || CLOCK.test(given.until ?? "");
  }

  private resolve(sinceDay: number, untilDay: number): void {
    const { since, until } = this.given;
    if (since !== undefined) this.since = boundOf("since", since, sinceDay);
    if (until !== undefined) this.until = boundOf("until", until, untilDay);
  }

  /** Takes the day from a log's last record, or from the first of a stream. */
  setDay(time: number, isLast: boolean): void {
    const dated = [this.since, this.until].find(
      (ms, at) => Number.isFinite(ms) && !CLOCK.test(Object.values(this.given)[at] ?? ""),
    );
    const day = dated ?? time;
    this.needsDay = false;
    this.resolve(day, day);
    // 23:00 to 01:00 runs over midnight.
    if (this.since > this.until) this.resolve(isLast ? day - DAY_MS : day, isLast ? day : day + DAY_MS);
    if (dated === undefined && dayOf(day) !== dayOf(Date.now()))
      this.notice = `a time with no date is taken for ${dayOf(day)}, the day of the ${isLast ? "last" : "first"} record`;
  }

  includes(time: number): boolean {
    if (this.needsDay) this.setDay(time, false);
    return time >= this.since && time <= this.until;
  }
}
