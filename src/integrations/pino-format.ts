import { inline, isError, isObject } from "#core";
import type { ValueRules } from "../values/rules.js";

function placeholderText(kind: string, value: unknown, rules: ValueRules): string | undefined {
  if (kind === "s") return isObject(value) ? inline(value, rules) : String(value);
  if (value === undefined) return undefined;
  if (kind === "d" || kind === "f" || kind === "i") {
    if (value === null) return undefined;
    const number = typeof value === "symbol" ? Number.NaN : Number(value);
    return String(kind === "i" ? Math.floor(number) : number);
  }
  if (typeof value === "function") return value.name || "<anonymous>";
  return typeof value === "string" ? `'${value}'` : inline(value, rules);
}

/** Fills placeholders as pino does, but redacts objects on the way, and removes what it used from `args`. */
export function formatAsPino(template: string, args: unknown[], rules: ValueRules): string {
  if (!args.length || !template.includes("%")) return template;
  const errors: unknown[] = [];
  const text = template.replace(/%([sdifjoO%])/g, (placeholder, kind) => {
    if (kind === "%") return "%";
    if (!args.length) return placeholder;
    const value = args.shift();
    if (isError(value)) errors.push(value);
    return placeholderText(kind, value, rules) ?? placeholder;
  });
  // An error's message is in the text now, but its stack is still to be logged.
  args.push(...errors);
  return text;
}
