import { TextRenderer } from "../../handlers/text/render.js";
import type { ByteBuffer } from "../encoding/bytes/byte-buffer.js";
import { JsonEncoder } from "../encoding/json.js";
import type { LineEncoder } from "../encoding/line-encoder.js";
import { LogfmtEncoder } from "../encoding/logfmt.js";
import { isObject } from "../support/checks.js";
import { escapeControls } from "../support/escape.js";
import { type Attrs, displacedKey } from "../values/attrs.js";
import type { Encoder, Place } from "../values/encoder.js";
import { KeyCache } from "../values/keys.js";
import { WIDEST_LIMITS } from "../values/limits.js";
import { Numeral } from "../values/stand-ins.js";
import type { ReadRecord } from "./dialects.js";
import type { Flags } from "./flags.js";
import { formatInstant } from "./time.js";

/** Adds a record to `out`. After a throw, `out` holds part of it. */
export type Printer = (record: ReadRecord, out: ByteBuffer) => void;

const keys = new KeyCache();

/** Data read from a log goes to the encoder as it is: the rules for values would alter it. */
function encode(place: Place, value: unknown, out: Encoder): void {
  if (typeof value === "string") out.string(place, value);
  else if (typeof value === "number") out.number(place, value);
  else if (!isObject(value) || value instanceof Numeral) out.literal(place, value as boolean);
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

function converter(makeEncoder: () => LineEncoder): Printer {
  let spare: LineEncoder | undefined;
  return ({ prefix, time, level, logger, msg, source, attrs }, out) => {
    // Not reused after a throw, which leaves it half-way through a record.
    const encoder = spare ?? makeEncoder();
    spare = undefined;
    encoder.out = out;
    const builtIn: Attrs = {
      time: time && formatInstant(time),
      level: level?.label,
      logger,
      msg,
      source,
      prefix: prefix.replace(/\s*\|?\s*$/, "") || undefined,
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

function textPrinter({ time: format }: Flags, hasColor: boolean): Printer {
  const renderer = new TextRenderer(hasColor, !!process.stdout.isTTY, { time: format });
  return ({ prefix, time, level, logger = "", msg = "", source, attrs }, out) => {
    const record = { time: time?.ms, level, logger, msg, source, prefix };
    renderer.render(record, attrs, out, process.stdout.columns ?? 0, WIDEST_LIMITS.size);
  };
}

export function printerFor(flags: Flags, hasColor: boolean): Printer {
  if (flags.format === "text") return textPrinter(flags, hasColor);
  return converter(() => (flags.format === "json" ? new JsonEncoder() : new LogfmtEncoder()));
}

/** A line that is no record, made safe for the terminal. Tabs are only layout, and stay. */
export const passThrough = (line: string): string => `${line.split("\t").map(escapeControls).join("\t")}\n`;
