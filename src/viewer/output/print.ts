import { TextRenderer } from "../../../handlers/text/render.js";
import { COLOR_SEQUENCE, escapeControls, escapeRegExp, withoutColor } from "../../support/escape.js";
import { REDACTED } from "../../support/markers.js";
import { detached } from "../../support/memo.js";
import type { Attrs } from "../../values/attrs.js";
import { WIDEST_LIMITS } from "../../values/limits.js";
import type { Flags } from "../flags.js";
import type { Criteria } from "../query/filter.js";
import type { Entry } from "../query/matches.js";
import { momentOf, type ReadRecord } from "../records/record.js";
import type { Output } from "../streams.js";
import { Abridger, CONTROLS } from "./abridge.js";
import { convert } from "./convert.js";
import { type Shown, selector } from "./select.js";

type RecordPrinter = (record: Shown, label: string) => string;

/** A match as it will be written. It holds none of the input, so many can wait. */
export interface Printed {
  readonly text: string | Uint8Array;
  readonly time: number | undefined;
}

/** Larger output stays out of the heap. */
const MAX_TEXT = 1 << 20;
/** A log does not say which of its objects were groups. */
const MAX_GROUPS = 3;

/** Lines that are no record, made safe for the terminal a part at a time. */
function passThrough(line: string): string {
  let safe = "";
  for (let start = 0; start < line.length; ) {
    const end = start + 65_536 + (/[\udc00-\udfff]/.test(line[start + 65_536] ?? "") ? 1 : 0);
    safe += line.slice(start, end).replace(CONTROLS, escapeControls);
    start = end;
  }
  return `${safe}\n`;
}

/** Shows each text in inverse, between the colour sequences that are there already. */
function marker({ grep = [], ignoresCase }: Criteria): (output: string) => string {
  const pattern = new RegExp(grep.map(escapeRegExp).join("|"), ignoresCase ? "gi" : "g");
  return (output) =>
    output
      .split(COLOR_SEQUENCE)
      .map((part, index) =>
        index % 2 ? part : part.replace(pattern, (found) => found && `\x1b[7m${found}\x1b[27m`),
      )
      .join("");
}

/** Line by line, since a pager starts each with no style. */
const dimmed = (output: string) => withoutColor(output).replace(/.+/g, "\x1b[2m$&\x1b[22m");

function textPrinter(
  { time: format, expand, showsAll }: Flags,
  to: Output,
  hasColor: boolean,
): RecordPrinter {
  const all = showsAll ? "all" : undefined;
  const renderer = new TextRenderer(hasColor, !!to.isTTY, {
    time: format,
    expand,
    frames: all,
    values: all,
  });
  return ({ prefix, time, level, logger = "", msg = "", source, attrs }, label) => {
    const record = {
      time: time?.ms,
      level,
      logger,
      msg,
      source,
      prefix: label + (prefix && escapeControls(prefix.replaceAll("\t", " "))),
      fields: Object.entries(attrs),
      groupCount: MAX_GROUPS,
      hasSeveralStrays: true,
      censor: REDACTED,
    };
    return renderer.render(record, to.columns ?? 0, WIDEST_LIMITS.size);
  };
}

/** Turns matches into the output format. */
export class Printer {
  private readonly printRecord: RecordPrinter;
  private readonly select: (record: ReadRecord) => Shown;
  private readonly mark: ((output: string) => string) | undefined;
  private readonly dimsContext: boolean;

  constructor(
    private readonly flags: Flags,
    to: Output,
    hasColor: boolean,
    private readonly onNotice: (notice: string) => void,
  ) {
    const { format, criteria } = flags;
    this.printRecord =
      format === "text" ? textPrinter(flags, to, hasColor) : (record) => convert(record, format);
    this.select = selector(flags.hide, flags.only);
    this.mark = format === "text" && hasColor && criteria.grep?.length ? marker(criteria) : undefined;
    this.dimsContext = format === "text" && hasColor && !!flags.around;
  }

  /** `label` names the entry's file. */
  print({ record, text, before, verdict }: Entry, label: string): Printed {
    const asItCame = () => label + passThrough(label ? text.replaceAll("\n", () => `\n${label}`) : text);
    const output = (record && this.tryRecord(record, text.length > MAX_TEXT, label)) || asItCame();
    const timed = record ?? before;
    const time = timed && momentOf(timed);
    if (output.length > MAX_TEXT) return { text: Buffer.from(output), time };
    const styled = this.dimsContext && verdict === "no" ? dimmed(output) : output;
    return { text: detached(this.mark ? this.mark(styled) : styled), time };
  }

  private tryRecord(record: ReadRecord, isHuge: boolean, label: string): string | undefined {
    try {
      const shown = this.select(record);
      return this.printRecord(isHuge && this.flags.format === "text" ? this.abridged(shown) : shown, label);
    } catch {
      // A record that cannot be shown in this format is still worth seeing as it is.
      return undefined;
    }
  }

  private abridged({ prefix, time, level, logger, msg, source, attrs }: Shown): Shown {
    const abridger = new Abridger();
    const rest = {
      logger: logger && abridger.text(logger),
      msg: msg && abridger.text(msg),
      attrs: abridger.value(attrs) as Attrs,
    };
    if (abridger.hasCut)
      this.onNotice("a record is too large to show as text, and was cut; --format json shows all of it");
    return { prefix, time, level, source, ...rest };
  }
}
