import { type ByteBuffer, encodeChunk } from "../../src/encoding/bytes/byte-buffer.js";
import { writeIfPlain } from "../../src/encoding/bytes/quote.js";
import type { Source } from "../../src/record/call-site.js";
import { type Level, WARN } from "../../src/record/levels.js";
import { escapeControls } from "../../src/support/escape.js";
import { memoize } from "../../src/support/memo.js";
import type { Attrs } from "../../src/values/attrs.js";
import type { Chunk } from "../../src/values/encoder.js";
import { clockText } from "./clock.js";
import { DetailPrinter, linesOf } from "./details.js";
import type { TextOptions } from "./options.js";
import { type Gutter, Page } from "./page.js";
import { type Detail, PairPrinter } from "./pairs.js";
import { type Paint, type Palette, plain, toPalette } from "./theme.js";
import { widthOf, wrap } from "./width.js";

/** A record of plain data. The viewer meets some that have no time or level, or stand behind a prefix. */
export interface TextRecord {
  readonly time: number | undefined;
  readonly level: Level | undefined;
  readonly logger: string;
  readonly msg: string;
  readonly source: Source | undefined;
  readonly prefix?: string;
}

/** Coloured text, and the columns that it takes. */
interface Piece {
  readonly chunk: Chunk;
  readonly width: number;
}

/** How one level looks. The gutter is the last one made, for the margin beside it. */
interface Badge {
  readonly tag: Piece;
  readonly bar: string;
  readonly message: Paint;
  /** A short message of one line, painted and measured; null for any other. */
  readonly titleOf: (msg: string) => Piece | null;
  gutter: Gutter;
  margin: number;
  prefix: string;
}

/** On a terminal narrower than this beside the margin, wrapping would do more harm than good. */
const MIN_WRAP = 20;
const MAX_CACHED_TITLE = 200;
const NO_LINES: string[] = [];

/** A column of the record's head, with the space after it. */
function pieceOf(raw: string, paint: Paint): Piece {
  const text = escapeControls(raw);
  return { chunk: encodeChunk(text && `${paint(text)} `), width: text ? widthOf(text) + 1 : 0 };
}

function tagOf({ tag, label }: Level, width: number): string {
  // The offset of an unnamed level is never cut off.
  const [, name = label, offset = ""] = /^(.*?)([+-][\d.]+)?$/.exec(label) ?? [];
  const short = offset && tag.endsWith(offset) ? tag.slice(0, -offset.length) : tag;
  const text = width > 3 && (name.length <= width || short.length <= 3) ? name : short;
  return (text.slice(0, width) + offset).padEnd(width);
}

/** Lays records out as text. */
export class TextRenderer {
  private readonly palette: Palette;
  private readonly pairs: PairPrinter;
  private readonly details: DetailPrinter;
  private readonly badges = new WeakMap<object, Badge>();
  private readonly nameOf: (logger: string) => Piece;
  private readonly noName = pieceOf("", plain);
  private time: number | undefined = undefined;
  private clock = pieceOf("", plain);

  constructor(
    hasColor: boolean,
    private readonly options: TextOptions,
  ) {
    this.palette = toPalette(hasColor, options.theme);
    this.pairs = new PairPrinter(this.palette, options);
    this.details = new DetailPrinter(this.palette, this.pairs);
    this.nameOf = memoize((logger) => pieceOf(logger, this.palette.name));
  }

  private badgeOf(level: Level | undefined): Badge {
    let badge = this.badges.get(level ?? this);
    if (badge !== undefined) return badge;
    const { palette } = this;
    const { tagWidth = 3 } = this.options;
    const message = level && level.value >= WARN ? palette.urgentMessage : palette.message;
    badge = {
      tag: level ? pieceOf(tagOf(level, tagWidth), palette.tag(level)) : pieceOf("-".repeat(tagWidth), plain),
      bar: level ? palette.bar(level)("│") : "│",
      message,
      titleOf: memoize((msg) => {
        if (!msg || msg.length > MAX_CACHED_TITLE || msg.includes("\n")) return null;
        const text = this.pairs.escape(msg);
        return { chunk: encodeChunk(message(text)), width: widthOf(text) };
      }),
      gutter: { text: "", chunk: encodeChunk("") },
      margin: -1,
      prefix: "",
    };
    this.badges.set(level ?? this, badge);
    return badge;
  }

  private gutterOf(badge: Badge, margin: number, prefix: string): Gutter {
    if (badge.margin !== margin || badge.prefix !== prefix) {
      const text = `\n${prefix}${" ".repeat(Math.max(margin - 2, 1))}${badge.bar} `;
      Object.assign(badge, { gutter: { text, chunk: encodeChunk(text) }, margin, prefix });
    }
    return badge.gutter;
  }

  /** `columns` is the terminal's width, or 0 for no wrapping. `limit` bounds the bytes written. */
  render(record: TextRecord, attrs: Attrs, out: ByteBuffer, columns: number, limit: number): void {
    const { time, msg, source, prefix = "" } = record;
    if (time !== this.time)
      this.clock = pieceOf(time === undefined ? "" : clockText(this.options.time, time), this.palette.time);
    this.time = time;
    const { clock } = this;
    const badge = this.badgeOf(record.level);
    const name = record.logger === "" ? this.noName : this.nameOf(record.logger);
    const margin = clock.width + badge.tag.width;
    const room = columns - prefix.length - margin;
    const page = new Page(
      out,
      this.gutterOf(badge, margin, prefix),
      room - name.width >= MIN_WRAP ? room : Infinity,
      limit,
    );
    if (prefix !== "") out.text(prefix);
    out.chunk(clock.chunk);
    out.chunk(badge.tag.chunk);
    out.chunk(name.chunk);

    page.used = name.width;
    const rest = this.title(msg, badge, page);
    const titleEnd = out.length;
    const padding = Math.max((this.options.messageWidth ?? 35) - page.used, 0);
    out.spaces(padding);
    page.used += padding;

    const details: Detail[] = [];
    const pairsStart = out.length;
    this.pairs.attrs(attrs, page, details);
    if (source !== undefined) {
      const start = out.length;
      const place = this.palette.source(escapeControls(`${source.file}:${source.line}`));
      out.text((start === pairsStart ? " " : "  ") + place);
      page.flow(start);
    }
    if (out.length === pairsStart) out.length = msg === "" ? titleEnd - 1 : titleEnd;

    for (const line of rest)
      for (const part of wrap(this.details.safeLine(line), page.room, page.room)) page.line(part);
    if (details.length > 0) this.details.print(details, 0, page);
    out.byte(10);
  }

  /** Writes the first line of a message, and returns the others. */
  private title(msg: string, badge: Badge, page: Page): string[] {
    const paint = badge.message;
    const { out, room, used } = page;
    if (paint === plain && msg.length <= room - used && writeIfPlain(out, msg)) {
      page.used += msg.length;
      return NO_LINES;
    }
    const whole = badge.titleOf(msg);
    if (whole !== null && whole.width <= room - used) {
      out.chunk(whole.chunk);
      page.used += whole.width;
      return NO_LINES;
    }
    const lines = linesOf(msg);
    wrap(this.pairs.escape(lines[0] ?? ""), room - used, room).forEach((part, index) => {
      if (index) page.line(paint(part));
      else out.text(part && paint(part));
      page.used = (index ? 0 : used) + widthOf(part);
    });
    return lines.slice(1);
  }
}
