import { answersAnything, fillPlaceholders, inline, isObject, toText } from "#core";
import type { MessageText } from "../../values/message.js";
import type { ValueRules } from "../../values/rules.js";

function placeholderText(kind: string, value: unknown, rules: ValueRules): MessageText | undefined {
  if (kind === "s") return isObject(value) ? inline(value, rules) : toText(value);
  if (value === undefined) return undefined;
  if (kind === "d" || kind === "f" || kind === "i") {
    if (value === null) return undefined;
    const number = typeof value === "symbol" || answersAnything(Object(value)) ? Number.NaN : Number(value);
    return String(kind === "i" ? Math.floor(number) : number);
  }
  if (typeof value === "function") return toText(value.name) || "<anonymous>";
  return typeof value === "string" ? `'${value}'` : inline(value, rules);
}

/** Fills placeholders as pino does, but redacts objects on the way, and removes what it used from `args`. */
export const formatAsPino = (
  template: string,
  args: unknown[],
  rules: ValueRules,
  shape: (value: unknown) => unknown,
): MessageText =>
  fillPlaceholders(template, args, rules, /%([sdifjoO%])/g, (kind, value) =>
    placeholderText(kind, shape(value), rules),
  );
