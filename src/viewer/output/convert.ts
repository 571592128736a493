import { toJson } from "../../../handlers/text/fields.js";
import { escapePastAscii } from "../../encoding/json.js";
import { bareOrQuoted, LogfmtLine } from "../../encoding/logfmt.js";
import { type Attrs, displacedKey, put } from "../../values/attrs.js";
import { WIDEST_LIMITS } from "../../values/limits.js";
import { ALWAYS_TEXT, typedValue } from "../records/parse-logfmt.js";
import { formatInstant } from "../records/time.js";
import type { Shown } from "./select.js";

/** logfmt that reads back as it was: a string that looks like another type is quoted, and no key is dropped. */
class FaithfulLogfmt extends LogfmtLine {
  protected override string(value: string, name: string): string {
    if (ALWAYS_TEXT.test(name) || typeof typedValue(value, false) === "string") return bareOrQuoted(value);
    // Quotes alone do not tell a string from an array, since those are quoted too.
    return JSON.stringify(value).replace(/^"\[/, '"\\u005b');
  }

  protected override json(list: unknown[]): string {
    return toJson(list);
  }

  protected override isProtected(key: string): boolean {
    return this.has(key);
  }
}

function toLogfmt(builtIn: Attrs, attrs: Attrs): string {
  const line = new FaithfulLogfmt(WIDEST_LIMITS.size * 2);
  line.add(builtIn);
  line.add(attrs);
  if (line.isTooLong) throw new RangeError("the record grows too large in this format");
  return line.toString();
}

/** In two parts, or an integer key would move in front of the time. */
function toJsonLine(builtIn: Attrs, attrs: Attrs): string {
  const parts = [builtIn, attrs].map((part) => toJson(part).slice(1, -1));
  return `{${parts[0]}${parts.every(Boolean) ? "," : ""}${parts[1]}}\n`;
}

/** The prefix as a field. */
export const barePrefix = (prefix: string): string | undefined =>
  prefix.trim().replace(/ {0,99}\|$/, "") || undefined;

/** A record as a line in our own layout. Its data is written as it is: the rules for values would alter it. */
export function convert(
  { prefix, time, level, logger, msg, source, attrs }: Shown,
  format: "json" | "logfmt",
): string {
  const builtIn: Attrs = {
    time: time && formatInstant(time),
    level: level?.label,
    logger,
    msg,
    source,
    prefix: barePrefix(prefix),
  };
  const rest: Attrs = {};
  for (const key of Object.keys(attrs)) {
    const isBuiltIn = Object.hasOwn(builtIn, key) && builtIn[key] !== undefined;
    put(rest, isBuiltIn ? displacedKey(key, (name) => name in attrs) : key, attrs[key]);
  }
  return escapePastAscii((format === "json" ? toJsonLine : toLogfmt)(builtIn, rest));
}
