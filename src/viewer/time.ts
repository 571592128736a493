import { Numeral } from "../values/stand-ins.js";

export interface Instant {
  /** Whole epoch milliseconds. */
  readonly ms: number;
  /** The digits past the millisecond. */
  readonly finer: string;
  /** The text as it was, when it names no zone and so cannot be turned into UTC for certain. */
  readonly zoneless?: string;
}

const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:[.,](\d+))? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/i;
const EPOCH = /^(\d{9,19})(?:\.(\d+))?$/;

/** The number of digits tells seconds from milli-, micro- and nanoseconds, for any date since 1974. */
function fromEpoch(whole: string, fraction = ""): Instant {
  const shift = whole.length <= 11 ? 3 : whole.length <= 14 ? 0 : whole.length <= 17 ? -3 : -6;
  const digits = whole + fraction.padEnd(3, "0");
  const point = whole.length + shift;
  return { ms: Number(digits.slice(0, point)), finer: digits.slice(point) };
}

/** Reads ISO 8601, or epoch seconds, milliseconds, microseconds or nanoseconds. */
export function parseTime(value: unknown): Instant | undefined {
  if (typeof value === "number" && value >= 1e11 && value < 1e14 && value % 1 === 0)
    return { ms: value, finer: "" };
  if (typeof value !== "string" && typeof value !== "number" && !(value instanceof Numeral)) return undefined;
  const text =
    value instanceof Numeral && /e/i.test(value.digits) ? String(Number(value)) : String(value).trim();
  const [, day, minutes = "00:00", seconds = ":00", fraction = "", zone] = ISO.exec(text) ?? [];
  if (!day) {
    const [, whole, rest] = EPOCH.exec(text) ?? [];
    return whole ? fromEpoch(whole, rest) : undefined;
  }
  const offset =
    zone && /\d/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : "00"}` : zone && "Z";
  const ms = Date.parse(`${day}T${minutes}${seconds}.${fraction.padEnd(3, "0").slice(0, 3)}${offset ?? ""}`);
  if (Number.isNaN(ms)) return undefined;
  return zone ? { ms, finer: fraction.slice(3) } : { ms, finer: "", zoneless: text };
}

/** ISO 8601 in UTC, with every digit that the log had. */
export const formatInstant = ({ ms, finer, zoneless }: Instant): string =>
  zoneless ?? `${new Date(ms).toISOString().slice(0, -1)}${finer.replace(/0+$/, "")}Z`;
