import { toItem } from "../../handlers/text/item.js";
import { TextRenderer } from "../../handlers/text/render.js";
import { ByteBuffer } from "../encoding/bytes/byte-buffer.js";
import { COLOR_SEQUENCE, escapeControls, escapeRegExp, UNSAFE } from "../support/escape.js";
import { WIDEST_LIMITS } from "../values/limits.js";
import { converter } from "./convert.js";
import { momentOf } from "./filter.js";
import type { Flags } from "./flags.js";
import type { Match } from "./matches.js";
import type { ReadRecord } from "./record.js";
import { type Shown, selector } from "./select.js";

/** Adds a record to `out`. After a throw, `out` holds part of it. */
export type RecordPrinter = (record: Shown, out: ByteBuffer, label: string) => void;

/** A match as it will be written. It holds none of the input, so many can wait. */
export interface Printed {
  readonly text: string | Uint8Array;
  readonly time: number | undefined;
}

/** Larger output stays out of the heap. */
const MAX_TEXT = 1 << 20;
const CONTROLS = new RegExp(`(?!\\t)[${UNSAFE}]`, "gu");

/** A line that is no record, made safe for the terminal a part at a time. Tabs are only layout, and stay. */
function passThrough(line: string, out: ByteBuffer): void {
  for (let start = 0; start < line.length; ) {
    const end = start + 65_536 + (/[\udc00-\udfff]/.test(line[start + 65_536] ?? "") ? 1 : 0);
    out.text(line.slice(start, end).replace(CONTROLS, escapeControls));
    start = end;
  }
  out.byte(10);
}

/** Shows each text in inverse, between the colour sequences that are there already. */
function marker(texts: readonly string[]): (output: string) => string {
  const pattern = new RegExp(texts.map(escapeRegExp).join("|"), "g");
  return (output) =>
    output
      .split(COLOR_SEQUENCE)
      .map((part, index) =>
        index % 2 ? part : part.replace(pattern, (found) => found && `\x1b[7m${found}\x1b[27m`),
      )
      .join("");
}

function textPrinter({ time: format, expand, showsAll }: Flags, hasColor: boolean): RecordPrinter {
  const all = showsAll ? "all" : undefined;
  const renderer = new TextRenderer(hasColor, !!process.stdout.isTTY, {
    time: format,
    expand,
    frames: all,
    values: all,
  });
  return ({ prefix, time, level, logger = "", msg = "", source, attrs }, out, label) => {
    const record = {
      time: time?.ms,
      level,
      logger,
      msg,
      source,
      prefix: label + (prefix && escapeControls(prefix.replaceAll("\t", " "))),
      rules: undefined,
    };
    renderer.render(
      record,
      toItem(undefined, attrs).members,
      out,
      process.stdout.columns ?? 0,
      WIDEST_LIMITS.size,
    );
  };
}

/** Turns matches into the output format. */
export class Printer {
  private readonly out = new ByteBuffer();
  private readonly printRecord: RecordPrinter;
  private readonly select: (record: ReadRecord) => Shown;
  private readonly mark: ((output: string) => string) | undefined;

  constructor(flags: Flags, hasColor: boolean) {
    const { format, criteria } = flags;
    this.printRecord = format === "text" ? textPrinter(flags, hasColor) : converter(format);
    this.select = selector(flags.hide, flags.only);
    this.mark = format === "text" && hasColor && criteria.grep.length ? marker(criteria.grep) : undefined;
  }

  /** `text` is what the match was read from, and `label` names its file. */
  print(match: Match, text: string, label: string): Printed {
    const { out } = this;
    if (typeof match === "string" || !this.tryRecord(match, label)) {
      out.text(label);
      passThrough(text, out);
    }
    const time = typeof match === "string" ? undefined : momentOf(match);
    const printed = out.length > MAX_TEXT ? new Uint8Array(out.record()) : out.toString();
    out.clear();
    return { text: this.mark && typeof printed === "string" ? this.mark(printed) : printed, time };
  }

  private tryRecord(record: ReadRecord, label: string): boolean {
    try {
      this.printRecord(this.select(record), this.out, label);
      return true;
    } catch {
      // A record that cannot be shown in this format is still worth seeing as it is.
      this.out.clear();
      return false;
    }
  }
}
