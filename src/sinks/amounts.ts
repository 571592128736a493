import type { Rule } from "../support/checks.js";

/** A positive integer as it is, or text such as `"1.5g"` by its unit. */
function readAmount(given: unknown, units: Record<string, number>): number | undefined {
  const [, digits, unit = ""] =
    (typeof given === "string" && /^(\d+(?:\.\d+)?) ?([a-z]{1,2})$/i.exec(given)) || [];
  const amount = digits ? Math.round(Number(digits) * (units[unit.toLowerCase()] ?? 0)) : given;
  return Number.isInteger(amount) && (amount as number) > 0 ? (amount as number) : undefined;
}

const [K, M, G] = [2 ** 10, 2 ** 20, 2 ** 30];

export const toBytes = (size: unknown) => readAmount(size, { k: K, kb: K, m: M, mb: M, g: G, gb: G });

/** There is no `m`, which one reader would take for months and another for minutes. */
export const toMillis = (age: unknown) => readAmount(age, { s: 1000, h: 36e5, d: 864e5, w: 7 * 864e5 });

export const aSize: Rule = [
  'an integer from 1 up, or a size such as "500k", "20m" or "1g"',
  (value) => toBytes(value) !== undefined,
];

export const anAge: Rule = [
  'milliseconds, or an age such as "30s", "12h", "14d" or "2w"',
  (value) => toMillis(value) !== undefined,
];
