import type { Attrs } from "slogline";
import {
  assign,
  attrsFromArgs,
  fillPlaceholders,
  inline,
  isAttrs,
  isError,
  isObject,
  joinMessage,
  splitEntry,
  textOf,
} from "#core";
import type { LoggerState } from "../../logger/state.js";
import type { MessageText } from "../../values/message.js";
import type { ValueRules } from "../../values/rules.js";

const PLACEHOLDER = /%([sdifjoOc%])/g;

/** As `util.format` fills one, but an object is redacted, and comes out as JSON. */
function placeholderText(kind: string, value: unknown, rules: ValueRules): MessageText {
  if (kind === "c") return "";
  const shown = inline(value, rules);
  const isText = typeof value === "string";
  if (kind === "d" && typeof value !== "bigint")
    return String(Number(typeof value === "boolean" || value === null ? value : textOf(shown)));
  if (kind === "i" && typeof value !== "bigint") return String(Number.parseInt(textOf(shown), 10));
  if (kind === "f") return String(Number.parseFloat(textOf(shown)));
  if (isText && kind === "j") return JSON.stringify(value);
  return isText && kind !== "s" ? `'${value}'` : shown;
}

/** Fills the placeholders, and removes what it used from `args`. */
function fill(template: string, args: unknown[], rules: ValueRules): MessageText {
  const kept: unknown[] = [];
  const text = fillPlaceholders(template, args, rules, PLACEHOLDER, (kind, value) => {
    // The `%d0` or `%c3` of a URL must not swallow the call's meta.
    if (!"difc".includes(kind) || !isAttrs(value)) return placeholderText(kind, value, rules);
    kept.push(value);
    return undefined;
  });
  args.unshift(...kept);
  return text;
}

/** winston adds the `message` of the first meta to the text, which is how `error("failed:", err)` reads well. */
function withMetaMessage(text: MessageText, args: unknown[], state: LoggerState, rules: ValueRules) {
  let [more] = args;
  if (isAttrs(more) && "message" in more) [more, args[0]] = splitEntry(more, state);
  else if (!isError(more)) return text;
  if (isError(more) && more !== args[0]) args.push(more);
  const added = more === undefined ? "" : inline(more, rules);
  return textOf(added) === "" ? text : joinMessage([text, added], " ");
}

/** The message and the attrs of a call at the level `name`. `args` is consumed. */
export function readCall(name: unknown, args: unknown[], state: LoggerState): [MessageText, Attrs] {
  const rules = state.effective.settings.values.current();
  let first = args.shift();
  let own: Attrs | undefined;
  if (isAttrs(first)) {
    [first, own] = splitEntry(first, state);
    if (own.level === name) delete own.level;
    if (typeof first === "string" && Array.isArray(own.splat)) {
      args.unshift(...own.splat);
      delete own.splat;
    }
  }
  let text: MessageText;
  if (typeof first === "string") {
    text = fill(first, args, rules);
    if (!own && textOf(text) === first) text = withMetaMessage(text, args, state, rules);
  } else {
    if (isObject(first)) args.unshift(first);
    text = first === undefined || (isObject(first) && !isError(first)) ? "" : inline(first, rules);
  }
  return [text, attrsFromArgs(own ? [own, ...args] : args)];
}

export const withDefaults = (defaults: unknown, attrs: Attrs): Attrs =>
  isObject(defaults) ? assign(assign({}, attrsFromArgs([defaults])), attrs) : attrs;
