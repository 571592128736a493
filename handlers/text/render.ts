import { type ByteBuffer, encodeChunk } from "../../src/encoding/bytes/byte-buffer.js";
import { writeIfPlain } from "../../src/encoding/bytes/quote.js";
import { hasOneStrayArray } from "../../src/record/args.js";
import type { Source } from "../../src/record/call-site.js";
import { type Level, WARN } from "../../src/record/levels.js";
import type { RawRecord } from "../../src/record/raw-record.js";
import { escapeControls } from "../../src/support/escape.js";
import { MessageSlots, memoize } from "../../src/support/memo.js";
import type { Key } from "../../src/values/keys.js";
import type { ValueRules } from "../../src/values/rules.js";
import { clockText } from "./clock.js";
import { DetailPrinter, linesOf } from "./details.js";
import { ExpandedPairs } from "./expanded-pairs.js";
import { InlinePrinter } from "./inline.js";
import { type Item, type Piece, toItem } from "./item.js";
import { Labels } from "./labels.js";
import type { TextOptions } from "./options.js";
import { Gutter, Page } from "./page.js";
import { type FieldPrinter, PairPrinter } from "./pairs.js";
import { ScalarPrinter } from "./scalars.js";
import { takeStrays } from "./strays.js";
import { type Paint, type Palette, plain, toPalette } from "./theme.js";
import { ENDLESS, widthOf, wrap } from "./width.js";

/** What text shows of a record beside its attrs. The viewer meets some that have no time or level, or stand behind a prefix. */
export interface TextRecord extends Pick<RawRecord, "logger" | "msg" | "source"> {
  readonly time: number | undefined;
  readonly level: Level | undefined;
  readonly prefix: string;
  /** The rules that the message has yet to pass. */
  readonly rules: ValueRules | undefined;
}

/** A short message of one line, painted and measured. */
interface Title extends Piece {
  readonly rules: ValueRules | undefined;
}

/** How one level looks. The gutter is the last one made, for the margin beside it. */
interface Badge {
  readonly level: Level | undefined;
  readonly tag: Piece;
  readonly bar: string;
  readonly message: Paint;
  readonly titles: MessageSlots<Title>;
  gutter: Gutter;
  margin: number;
  prefix: string;
}

/** On a terminal narrower than this beside the margin, wrapping would do more harm than good. */
const MIN_WRAP = 20;
const MESSAGE_WIDTH = 35;
/** A log does not say which of its objects were groups. */
const MAX_STRAY_DEPTH = 3;
const ROOM_FOR_PAIRS = 65;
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
  private readonly fields: FieldPrinter;
  /** Present when the text is expanded. */
  private readonly inline: InlinePrinter | undefined;
  private readonly details: DetailPrinter;
  private readonly badges = new WeakMap<object, Badge>();
  private readonly nameOf: (logger: string) => Piece;
  private readonly noName = pieceOf("", plain);
  private badge: Badge | undefined = undefined;
  private time = Number.NaN;
  private clock = pieceOf("", plain);

  constructor(
    hasColor: boolean,
    isTerminal: boolean,
    private readonly options: TextOptions,
  ) {
    this.palette = toPalette(hasColor, options.theme);
    this.pairs = new PairPrinter(this.palette, options);
    const { expand = "auto" } = options;
    if (expand === "auto" ? hasColor || isTerminal : expand === "always")
      this.inline = new InlinePrinter(
        new Labels(this.palette, (name) => this.pairs.quote(name)),
        new ScalarPrinter(this.palette, this.pairs.escape),
      );
    this.fields = this.inline ? new ExpandedPairs(this.palette, this.inline) : this.pairs;
    this.details = new DetailPrinter(this.palette, this.pairs, this.fields, this.inline, options);
    this.nameOf = memoize((logger) => pieceOf(logger, this.palette.name));
  }

  private setClock(time: number | undefined): void {
    this.clock = pieceOf(time === undefined ? "" : clockText(this.options.time, time), this.palette.time);
    this.time = time ?? Number.NaN;
  }

  private badgeOf(level: Level | undefined): Badge {
    let badge = this.badges.get(level ?? this);
    if (badge !== undefined) return badge;
    const { palette } = this;
    const { tagWidth = 3 } = this.options;
    const message = level && level.value >= WARN ? palette.urgentMessage : palette.message;
    badge = {
      level,
      tag: level ? pieceOf(tagOf(level, tagWidth), palette.tag(level)) : pieceOf("-".repeat(tagWidth), plain),
      bar: level ? palette.bar(level)("│") : "│",
      message,
      titles: new MessageSlots(),
      gutter: new Gutter(""),
      margin: -1,
      prefix: "",
    };
    this.badges.set(level ?? this, badge);
    return badge;
  }

  private gutterOf(badge: Badge, margin: number, prefix: string): Gutter {
    if (badge.margin !== margin || badge.prefix !== prefix) {
      const text = `\n${prefix}${" ".repeat(Math.max(margin - 2, 1))}${badge.bar} `;
      Object.assign(badge, { gutter: new Gutter(text), margin, prefix });
    }
    return badge.gutter;
  }

  /** `columns` is the terminal's width, or 0 for no wrapping. `limit` bounds the bytes written. `raw` is the record as it was logged. */
  render(
    record: TextRecord,
    fields: Item[],
    out: ByteBuffer,
    columns: number,
    limit: number,
    raw?: RawRecord,
  ): void {
    const { time, level, msg, source, prefix } = record;
    if (time !== this.time) this.setClock(time);
    const { clock } = this;
    if (this.badge === undefined || this.badge.level !== level) this.badge = this.badgeOf(level);
    const { badge } = this;
    const name = record.logger === "" ? this.noName : this.nameOf(record.logger);
    const margin = clock.width + badge.tag.width;
    const room = columns - prefix.length - margin;
    const page = new Page(
      out,
      this.gutterOf(badge, margin, prefix),
      room - name.width >= MIN_WRAP ? room : ENDLESS,
      limit,
    );
    if (prefix !== "") out.text(prefix);
    out.chunk(clock.chunk);
    out.chunk(badge.tag.chunk);
    if (name.width > 0) out.chunk(name.chunk);

    page.used = name.width;
    const rest = this.title(record, badge, page);
    const details: Item[] = [];
    const named = this.inline ? this.strays(this.inline, fields, raw, page, details) : fields;
    const titleEnd = out.length;
    if (named.length > 0 || source !== undefined) this.pairsAndSource(named, source, page, details);
    if (out.length === titleEnd && out.bytes[titleEnd - 1] === 0x20 && msg === "") out.length--;

    if (rest.length > 0) this.furtherLines(rest, page);
    if (details.length > 0) this.details.print(details, 0, page);
    out.byte(10);
  }

  /** Writes the values that came with no key after the message, as `console.log` would, and returns the other attrs. */
  private strays(
    inline: InlinePrinter,
    fields: Item[],
    raw: RawRecord | undefined,
    page: Page,
    details: Item[],
  ): Item[] {
    if (raw && !raw.isResolved) inline.scalars.censor = raw.rules.censor;
    const found = takeStrays(fields, raw ? raw.bindings.groups.length : MAX_STRAY_DEPTH);
    if (!found) return fields;
    const [strays, rest] = found;
    const isOne =
      strays.kind !== "list" ||
      strays.members.length < 2 ||
      (raw && !raw.isResolved && hasOneStrayArray(raw.attrs));
    const { out } = page;
    const [start, used] = [out.length, page.used];
    for (const value of isOne ? [strays] : strays.members) {
      if (out.bytes[out.length - 1] !== 0x20) out.byte(0x20);
      const room = (value.kind === "scalar" ? page.room : page.width) - page.used - 1;
      const width = inline.write(value, "cell", room, out);
      page.used += width + 1;
      if (width >= 0) continue;
      [out.length, page.used] = [start, used];
      details.push(strays.renamed(isOne ? "value" : "values"));
      break;
    }
    return rest;
  }

  private pairsAndSource(items: Item[], source: Source | undefined, page: Page, details: Item[]): void {
    const { out } = page;
    const site = source === undefined ? "" : escapeControls(`${source.file}:${source.line}`);
    const siteWidth = site === "" ? 0 : widthOf(site) + 2;
    // On a narrow terminal the room is better spent on attrs than on lining them up.
    const {
      messageWidth = this.inline ? Math.min(MESSAGE_WIDTH, page.room - ROOM_FOR_PAIRS) : MESSAGE_WIDTH,
    } = this.options;
    const staysOnTitle = !!this.inline && site !== "" && page.used + siteWidth <= page.room;
    if (staysOnTitle) page.reserve(`  ${this.palette.source(site)}`, siteWidth);

    const titleEnd = out.length;
    const padding = Math.max(Math.min(messageWidth, page.room - page.reserved) - page.used, 0);
    out.spaces(padding);
    page.used += padding;
    const pairsStart = out.length;
    this.writePairs(items, page, details);
    if (staysOnTitle) {
      if (out.length === pairsStart && padding > 0) out.length--;
      page.endLine();
    } else if (site !== "") {
      const start = out.length;
      out.text((start === pairsStart ? " " : "  ") + this.palette.source(site));
      page.flow(start);
    } else if (out.length === pairsStart) {
      out.length = titleEnd;
    }
  }

  /** Only a record's own attrs go through the `stringify` option. */
  private writePairs(items: Item[], page: Page, details: Item[]): void {
    const { fields } = this;
    const { stringify } = this.options;
    for (let i = 0; i < items.length; i++) {
      const item = items[i] as Item;
      const key = item.key as Key;
      const own = stringify?.(item.value, key.name);
      if (typeof own !== "string") fields.field(item, page, details);
      else if (own.includes("\n")) details.push(toItem(key, own));
      else if (!page.isFull()) fields.verbatim(key, own, page);
    }
  }

  private furtherLines(lines: string[], page: Page): void {
    for (const line of lines)
      for (const part of wrap(this.details.safeLine(line), page.room, page.room)) page.line(part);
  }

  /** Writes the first line of a message, and returns the others. */
  private title({ msg, rules }: TextRecord, badge: Badge, page: Page): string[] {
    const known = badge.titles.get(msg);
    if (known === undefined || known.rules !== rules || known.width > page.room - page.used)
      return this.newTitle(msg, rules, badge, page);
    page.out.chunk(known.chunk);
    page.used += known.width;
    return NO_LINES;
  }

  private newTitle(given: string, rules: ValueRules | undefined, badge: Badge, page: Page): string[] {
    const paint = badge.message;
    const { out, room, used } = page;
    const msg = rules ? rules.maskSecrets(given) : given;
    if (
      msg === given &&
      msg !== "" &&
      msg.length <= MAX_CACHED_TITLE &&
      badge.titles.wantsMore() &&
      !msg.includes("\n")
    ) {
      const text = this.pairs.escape(msg);
      badge.titles.set(msg, { chunk: encodeChunk(paint(text)), width: widthOf(text), rules });
    }
    if (paint === plain && msg.length <= room - used && writeIfPlain(out, msg)) {
      page.used += msg.length;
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
