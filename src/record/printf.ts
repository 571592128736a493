import type { Censor } from "../privacy/censor.js";
import type { Span } from "../privacy/secret-shapes.js";
import { isObject } from "../support/checks.js";
import { escapeRegExp } from "../support/escape.js";
import { messageOf } from "../support/thrown.js";
import { isError } from "../values/errors.js";
import { joinMessage, Message, type MessageText, textOf } from "../values/message.js";
import { resolveValue } from "../values/resolve.js";
import type { ValueRules } from "../values/rules.js";

/** A value as part of a message. An object is redacted on the way, which `util.format` would not do. */
export function inline(value: unknown, rules: ValueRules): MessageText {
  if (typeof value === "string" || value === undefined) return `${value}`;
  if (isError(value)) return new Message(messageOf(value), "error text");
  const { censor } = rules.text;
  const masks = new Set<unknown>();
  const noting: Censor = (hidden, path) => {
    const mask = censor.ofValue(hidden, path);
    masks.add(mask);
    return mask;
  };
  const plain = resolveValue(value, censor.custom ? rules.withCensor(noting) : rules);
  const text = isObject(plain) ? JSON.stringify(plain) : String(plain);
  return masks.size > 0 ? new Message(text, "plain", placesOf(masks, text)) : text;
}

/** Where these results of a censor function stand in `text`, as they are or as JSON has them. */
function placesOf(masks: Set<unknown>, text: string): Span[] {
  const forms = [...masks].filter((mask) => mask !== "" && !isObject(mask)).map(String);
  const sources = forms.flatMap((form) => [JSON.stringify(form).slice(1, -1), form]).map(escapeRegExp);
  const pattern = new RegExp(sources.sort((a, b) => b.length - a.length).join("|") || "(?!)", "g");
  return Array.from(text.matchAll(pattern), ({ 0: mask, index }) => [index, index + mask.length]);
}

/** Fills each match of `pattern`, and removes what it used from `args`. A placeholder that gets no text stays. */
export function fillPlaceholders(
  template: string,
  args: unknown[],
  rules: ValueRules,
  pattern: RegExp,
  fill: (kind: string, value: unknown, rules: ValueRules) => MessageText | undefined,
): MessageText {
  if (!args.length || !template.includes("%")) return template;
  const errors: unknown[] = [];
  let used = 0;
  // The pattern's one group puts the letter of each placeholder at the odd places.
  const parts = template.split(pattern).map((part, at) => {
    if (at % 2 === 0 || part === "%") return part;
    if (used === args.length) return `%${part}`;
    const value = args[used++];
    if (isError(value)) errors.push(value);
    return fill(part, value, rules) ?? `%${part}`;
  });
  // An error's message is in the text now, but its stack is still to be logged.
  args.splice(0, used);
  for (const error of errors) args.push(error);
  const filled = joinMessage(parts);
  // As a string, a `%s` that a value has brought would draw the warning about placeholders.
  return typeof filled === "string" && filled.includes("%") ? new Message(filled) : filled;
}

function consoleText(kind: string, value: unknown, rules: ValueRules): MessageText {
  const shown = kind === "c" ? "" : inline(value, rules);
  if (kind === "i") return String(Number.parseInt(textOf(shown), 10));
  return kind === "j" && typeof value === "string" ? JSON.stringify(value) : shown;
}

/** Fills the placeholders that `console` understands. */
export const interpolate = (template: string, args: unknown[], rules: ValueRules): MessageText =>
  fillPlaceholders(template, args, rules, /%([sdifjoOc%])/g, consoleText);
