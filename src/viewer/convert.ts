import { writeQuoted } from "../encoding/bytes/quote.js";
import { JsonEncoder } from "../encoding/json.js";
import type { LineEncoder } from "../encoding/line-encoder.js";
import { LogfmtEncoder } from "../encoding/logfmt.js";
import { type Attrs, displacedKey } from "../values/attrs.js";
import type { Encoder, Place } from "../values/encoder.js";
import { KeyCache } from "../values/keys.js";
import { WIDEST_LIMITS } from "../values/limits.js";
import { isContainer } from "../values/stand-ins.js";
import { ALWAYS_TEXT, typedValue } from "./parse-logfmt.js";
import type { RecordPrinter } from "./print.js";
import { formatInstant } from "./time.js";

const keys = new KeyCache();

/** Data read from a log goes to the encoder as it is: the rules for values would alter it. */
function encode(place: Place, value: unknown, out: Encoder): void {
  if (typeof value === "string") out.string(place, value);
  else if (typeof value === "number") out.number(place, value);
  else if (!isContainer(value)) out.literal(place, value as boolean);
  else if (Array.isArray(value)) {
    const mark = out.openArray(place);
    for (const item of value) encode(0, item, out.items);
    out.closeArray(place, mark);
  } else {
    const mark = out.openObject(place);
    encodeMembers(value, out);
    out.closeObject(place, mark, false);
  }
}

function encodeMembers(fields: Attrs, out: Encoder, rename = (key: string) => key): void {
  for (const key of Object.keys(fields)) {
    if (out.size() > WIDEST_LIMITS.size * 2)
      throw new RangeError("the record grows too large in this format");
    if (fields[key] !== undefined) encode(keys.get(rename(key)), fields[key], out);
  }
}

/** logfmt that reads back as it was: a string that looks like another type is quoted, and no key is dropped. */
class FaithfulLogfmt extends LogfmtEncoder {
  override string(place: Place, value: string): void {
    const isAlwaysText = typeof place !== "number" && ALWAYS_TEXT.test(place.name);
    if (isAlwaysText || typeof typedValue(value, false) === "string") return super.string(place, value);
    const out = this.before(place);
    // Quotes alone do not tell a string from an array, since those are quoted too.
    if (value[0] === "[") out.text(`"\\u005b${JSON.stringify(value).slice(2)}`);
    else writeQuoted(out, value);
  }

  protected override nameForRepeat(key: string, isTaken: (key: string) => boolean): string {
    return displacedKey(key, isTaken);
  }
}

/** The prefix as a field. */
export const barePrefix = (prefix: string): string | undefined =>
  prefix.trim().replace(/ {0,99}\|$/, "") || undefined;

export function converter(format: "json" | "logfmt"): RecordPrinter {
  let spare: LineEncoder | undefined;
  return ({ prefix, time, level, logger, msg, source, attrs }, out) => {
    // Not reused after a throw, which leaves it half-way through a record.
    const encoder = spare ?? (format === "json" ? new JsonEncoder() : new FaithfulLogfmt());
    spare = undefined;
    encoder.out = out;
    const builtIn: Attrs = {
      time: time && formatInstant(time),
      level: level?.label,
      logger,
      msg,
      source,
      prefix: barePrefix(prefix),
    };
    const isBuiltIn = (key: string) => Object.hasOwn(builtIn, key) && builtIn[key] !== undefined;
    encodeMembers(builtIn, encoder);
    const attrsStart = encoder.out.length;
    encodeMembers(attrs, encoder, (key) =>
      isBuiltIn(key) ? displacedKey(key, (name) => name in attrs) : key,
    );
    encoder.finish(attrsStart);
    spare = encoder;
  };
}
