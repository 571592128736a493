import { isObject } from "../support/checks.js";
import { messageOf } from "../support/thrown.js";
import { isError } from "../values/errors.js";
import { resolveValue } from "../values/resolve.js";
import type { ValueRules } from "../values/rules.js";

/** A value as part of a message. An object is redacted on the way, which `util.format` would not do. */
export function inline(value: unknown, rules: ValueRules): string {
  if (typeof value === "string" || value === undefined) return `${value}`;
  if (isError(value)) return rules.cleanErrorText(messageOf(value));
  const plain = resolveValue(value, rules);
  return isObject(plain) ? JSON.stringify(plain) : String(plain);
}

/** Fills each match of `pattern`, and removes what it used from `args`. A placeholder that gets no text stays. */
export function fillPlaceholders(
  template: string,
  args: unknown[],
  rules: ValueRules,
  pattern: RegExp,
  textOf: (kind: string, value: unknown, rules: ValueRules) => string | undefined,
): string {
  if (!args.length || !template.includes("%")) return template;
  const errors: unknown[] = [];
  let used = 0;
  const text = template.replace(pattern, (placeholder, kind) => {
    if (kind === "%") return "%";
    if (used === args.length) return placeholder;
    const value = args[used++];
    if (isError(value)) errors.push(value);
    return textOf(kind, value, rules) ?? placeholder;
  });
  // An error's message is in the text now, but its stack is still to be logged.
  args.splice(0, used);
  for (const error of errors) args.push(error);
  return text;
}

function consoleText(kind: string, value: unknown, rules: ValueRules): string {
  const shown = kind === "c" ? "" : inline(value, rules);
  if (kind === "i") return String(Number.parseInt(shown, 10));
  return kind === "j" && typeof value === "string" ? JSON.stringify(value) : shown;
}

/** Fills the placeholders that `console` understands. */
export const interpolate = (template: string, args: unknown[], rules: ValueRules): string =>
  fillPlaceholders(template, args, rules, /%([sdifjoOc%])/g, consoleText);
