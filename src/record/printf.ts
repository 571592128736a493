import { isObject } from "../support/checks.js";
import { messageOf } from "../support/thrown.js";
import { isError } from "../values/errors.js";
import type { ValueRules } from "../values/rules.js";
import { snapshotOf } from "../values/snapshot.js";

/** A value as part of a message. An object is redacted on the way, which `util.format` would not do. */
export function inline(value: unknown, rules: ValueRules): string {
  if (typeof value === "string" || value === undefined) return `${value}`;
  if (isError(value)) return rules.cleanErrorText(messageOf(value));
  const plain = snapshotOf(value, rules);
  return isObject(plain) ? JSON.stringify(plain) : String(plain);
}

/** Fills the placeholders that `console` and pino understand, and removes what it used from `args`. */
export function interpolate(template: string, args: unknown[], rules: ValueRules): string {
  if (!args.length) return template;
  const errors: unknown[] = [];
  const text = template.replace(/%([sdifjoOc%])/g, (placeholder, kind) => {
    if (kind === "%") return "%";
    if (!args.length) return placeholder;
    const value = args.shift();
    if (isError(value)) errors.push(value);
    const shown = kind === "c" ? "" : inline(value, rules);
    if (kind === "i") return String(Number.parseInt(shown, 10));
    return kind === "j" && typeof value === "string" ? JSON.stringify(value) : shown;
  });
  // An error's message is in the text now, but its stack is still to be logged.
  args.push(...errors);
  return text;
}
