import { isoTime } from "../../support/iso-time.js";
import { type Attrs, isEmpty } from "../../values/attrs.js";
import { isContainer, Numeral } from "../../values/stand-ins.js";
import { offsetOfZone, ZONE_NAMES } from "./zones.js";

export interface Instant {
  /** Whole epoch milliseconds. */
  readonly ms: number;
  /** The digits past the millisecond. */
  readonly finer: string;
  /** The time as it was written, when it names no zone and so cannot be turned into UTC for certain. */
  readonly zoneless?: string;
}

const ISO =
  /^(\d{4}-\d\d-\d\d)(?:[T _](\d\d:\d\d)(:\d\d)?(?:[.,:](\d+))? ?(Z|[a-z]{3,4}|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?)?$/i;
const EPOCH = /^(\d{10,19})(?:\.(\d+))?$/;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
/** A number outside these years is more likely a duration or an id. */
const [EARLIEST, LATEST] = [1e11, Date.UTC(2100, 0)];

const two = (digits = "") => digits.padStart(2, "0");
const monthOf = (name = "") => two(`${MONTHS.indexOf(name.slice(0, 3).toLowerCase()) + 1}`);
const withClock = (day: string, rest = "") => (rest ? `${day}T${rest.replace(/^\d:/, "0$&")}` : day);

/** Other spellings that can mean only one time, and how each becomes ISO 8601. */
const SPELLINGS: [RegExp, (...parts: string[]) => string][] = [
  // 20260102030405 and 20260102T030405.678Z
  [
    /^((?:19|20)\d\d)(0\d|1[0-2])([0-3]\d)[T_-]?([0-2]\d)([0-5]\d)(?:([0-5]\d)(?:[.,](\d+)|(\d{3}))?)?(Z|[+-]\d{4})?$/,
    (year, month, day, hour, minute, second = "00", fraction, millis, zone = "") =>
      `${year}-${month}-${day}T${hour}:${minute}:${second}${(fraction ?? millis) ? `.${fraction ?? millis}` : ""}${zone}`,
  ],
  // 2026/01/02 03:04:05
  [
    /^(\d{4})[/.-](\d\d?)[/.-](\d\d?)(?:[T ]+(.+))?$/,
    (year, month, day, rest) => withClock(`${year}-${two(month)}-${two(day)}`, rest),
  ],
  // 02/Jan/2026:03:04:05 +0000 and Fri, 02 Jan 2026 03:04:05 GMT
  [
    /^(?:[a-z]+,? )?(\d\d?)[ /-]([a-z]{3,9})[ /-](\d{4})(?:[:, ]+(.+))?$/i,
    (day, month, year, rest) => withClock(`${year}-${monthOf(month)}-${two(day)}`, rest),
  ],
  // Fri Jan 02 2026 03:04:05 GMT+0000 and January 2, 2026 03:04:05
  [
    /^(?:[a-z]+,? )?([a-z]{3,9}) +(\d\d?),? (\d{4})(?:[, ]+(.+))?$/i,
    (month, day, year, rest) => withClock(`${year}-${monthOf(month)}-${two(day)}`, rest),
  ],
  // Fri Jan  2 03:04:05 UTC 2026
  [
    /^(?:[a-z]+ )?([a-z]{3}) +(\d\d?) (\d.+) (\d{4})$/i,
    (month, day, rest, year) => withClock(`${year}-${monthOf(month)}-${two(day)}`, rest),
  ],
];

/** The number of digits tells seconds from milli-, micro- and nanoseconds. */
function fromEpoch(whole: string, fraction = ""): Instant | undefined {
  const shift = whole.length <= 11 ? 3 : whole.length <= 14 ? 0 : whole.length <= 17 ? -3 : -6;
  const digits = whole + fraction.padEnd(3, "0");
  const point = whole.length + shift;
  const ms = Number(digits.slice(0, point));
  return ms >= EARLIEST && ms < LATEST ? { ms, finer: digits.slice(point) } : undefined;
}

function offsetOf(zone: string): string | undefined {
  const signed = zone.replace(/^[A-Z]+/, "");
  if (signed) return `${signed.slice(0, 3)}:${signed.length > 3 ? signed.slice(-2) : "00"}`;
  return zone === "Z" ? zone : offsetOfZone(zone);
}

function fromIso(text: string): Instant | undefined {
  const [, day, minutes = "00:00", seconds = ":00", fraction = "", named] = ISO.exec(text) ?? [];
  if (!day) return undefined;
  const offset = named ? offsetOf(named.toUpperCase()) : "";
  if (offset === undefined) return undefined;
  const ms = Date.parse(`${day}T${minutes}${seconds}.${fraction.padEnd(3, "0").slice(0, 3)}${offset}`);
  if (Number.isNaN(ms)) return undefined;
  return named ? { ms, finer: fraction.slice(3) } : { ms, finer: "", zoneless: text };
}

function fromOtherSpelling(given: string): Instant | undefined {
  // Go, Java and JavaScript name the zone again after its offset.
  const text = given
    .replace(/([+-]\d\d:?\d\d|Z)(?: [A-Z]{3,5}(?: m=\S+)?| \(.*\)|\[.*\])$/, "$1")
    .replace(/^\[(.*)\]$/, "$1");
  for (const [pattern, toIso] of SPELLINGS) {
    const parts = pattern.exec(text);
    if (parts) return fromIso(toIso(...parts.slice(1)));
  }
  return undefined;
}

/** MongoDB's, Log4j's, Protobuf's and PHP's times. An object with more in it than a time is left as a field. */
function fromObject(value: Attrs): Instant | undefined {
  const {
    $date,
    date,
    timezone,
    timezone_type,
    epochSecond,
    seconds = epochSecond,
    nanoOfSecond,
    nanos = nanoOfSecond ?? 0,
    ...others
  } = value;
  if (!isEmpty(others)) return undefined;
  if (typeof date === "string") return fromIso(`${date} ${timezone}`);
  if (typeof $date === "string") return fromIso($date);
  const isEpoch =
    !isContainer(seconds) && !isContainer(nanos) && /^\d{10} \d{1,9}$/.test(`${seconds} ${nanos}`);
  return isEpoch ? fromEpoch(`${seconds}`, `${nanos}`.padStart(9, "0")) : undefined;
}

/** Reads a time in any spelling that can mean only one. `01/02/2026` cannot. */
export function parseTime(value: unknown): Instant | undefined {
  if (typeof value === "number" && value >= 1e12 && value < LATEST && value % 1 === 0)
    return { ms: value, finer: "" };
  if (isContainer(value)) return Array.isArray(value) ? undefined : fromObject(value);
  if (
    typeof value === "string" &&
    value.length === 24 &&
    value[23] === "Z" &&
    value[10] === "T" &&
    value[19] === "."
  ) {
    const ms = Date.parse(value);
    if (!Number.isNaN(ms)) return { ms, finer: "" };
  }
  const text =
    value instanceof Numeral && /e/i.test(value.digits) ? String(Number(value)) : String(value).trim();
  if (text.length < 8 || text.length > 80) return undefined;
  const [, whole, fraction] = EPOCH.exec(text) ?? [];
  if (!whole) return fromIso(text) ?? fromOtherSpelling(text);
  return (/^(\d{12}|\d{14}|\d{17})$/.test(whole) && fromOtherSpelling(text)) || fromEpoch(whole, fraction);
}

export const TIME_IN_TEXT = new RegExp(
  String.raw`\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?(?:Z|(?: | UTC| GMT)?[+-]\d\d(?::?\d\d|\b)| (?:${ZONE_NAMES})(?![\w+-]))?`,
);
const SYSLOG_TIME = /\b([A-Z][a-z]{2} [ \d]\d) (\d\d:\d\d:\d\d(?:\.\d+)?)/;

/** The time in a tool's prefix. syslog's has no year, and is taken for the latest such day that has come. */
export function timeIn(prefix: string): Instant | undefined {
  const [found] = TIME_IN_TEXT.exec(prefix) ?? [];
  if (found) return parseTime(found);
  const [, day, clock] = SYSLOG_TIME.exec(prefix) ?? [];
  if (!day) return undefined;
  const year = new Date().getFullYear();
  const time = parseTime(`${day} ${clock} ${year}`);
  return time && time.ms > Date.now() + 864e5 ? parseTime(`${day} ${clock} ${year - 1}`) : time;
}

/** ISO 8601 in UTC, with every digit that the log had. */
export const formatInstant = ({ ms, finer, zoneless }: Instant): string =>
  zoneless ?? `${isoTime(ms).slice(0, -1)}${finer.replace(/0+$/, "")}Z`;
