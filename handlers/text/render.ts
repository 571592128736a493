import type { Source } from "../../src/record/call-site.js";
import { type Level, WARN } from "../../src/record/levels.js";
import { defuse } from "../../src/support/attempt.js";
import { escapeControls } from "../../src/support/escape.js";
import { detached, memoize } from "../../src/support/memo.js";
import { isLoggedError } from "../../src/values/error-shape.js";
import { isContainer } from "../../src/values/stand-ins.js";
import { clockText } from "./clock.js";
import { DetailPrinter, linesOf } from "./details.js";
import { ExpandedPairs } from "./expanded-pairs.js";
import type { Field, Piece } from "./fields.js";
import { InlinePrinter } from "./inline.js";
import type { TextOptions } from "./options.js";
import type { LineParts } from "./own-line.js";
import { Gutter, Page } from "./page.js";
import { type FieldPrinter, PairPrinter } from "./pairs.js";
import { withRequestFirst } from "./requests.js";
import { ScalarPrinter } from "./scalars.js";
import { takeStrays } from "./strays.js";
import { type Paint, type Palette, plain, toPalette } from "./theme.js";
import { ENDLESS, isPlainAscii, widthOf, wrap } from "./width.js";

/** What text shows of a record. The viewer meets some that have no time or level, or stand behind a prefix. */
export interface TextRecord {
  readonly prefix: string;
  readonly time: number | undefined;
  readonly level: Level | undefined;
  readonly logger: string;
  readonly msg: string;
  readonly source: Source | undefined;
  readonly fields: Field[];
  /** How many groups the call's attrs may be inside. */
  readonly groupCount: number;
  /** Whether a list under `!BADKEY` stands for several arguments. */
  readonly hasSeveralStrays: boolean;
  readonly censor: string;
}

/** How one level looks. */
interface Badge {
  readonly level: Level | undefined;
  readonly tag: Piece;
  readonly bar: string;
  readonly message: Paint;
  /** The last one made, for the margin beside it. */
  gutter?: Gutter;
}

/** On a terminal narrower than this beside the margin, wrapping would do more harm than good. */
const MIN_WRAP = 20;
const MESSAGE_WIDTH = 35;
const ROOM_FOR_PAIRS = 65;
const MAX_BADGES = 256;
/** Where details start under a layout of the user's, whose own margin is not known. */
const OWN_MARGIN = 4;

/** A column of the record's head, with the space after it. */
function pieceOf(raw: string, paint: Paint): Piece {
  const text = escapeControls(raw);
  return { text: text && detached(`${paint(text)} `), width: text ? widthOf(text) + 1 : 0 };
}

const SPACES = Array.from({ length: MESSAGE_WIDTH + 1 }, (_, count) => detached(" ".repeat(count)));
const spaces = (count: number) => SPACES[count] ?? " ".repeat(count);

const siteOf = (source: Source | undefined) =>
  source === undefined ? "" : escapeControls(`${source.file}:${source.line}`);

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
  /** By label, since a level with no name is a new object each time. */
  private readonly badges = new Map<string | undefined, Badge>();
  private readonly nameOf = memoize((logger) => pieceOf(logger, this.palette.name));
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
      this.inline = new InlinePrinter(this.palette, this.pairs, new ScalarPrinter(this.palette, this.pairs));
    this.fields = this.inline ? new ExpandedPairs(this.palette, this.inline, this.pairs.escape) : this.pairs;
    this.details = new DetailPrinter(this.palette, this.pairs, this.fields, this.inline, options);
  }

  private setClock(time: number | undefined): void {
    this.clock = pieceOf(time === undefined ? "" : clockText(this.options.time, time), this.palette.time);
    this.time = time ?? Number.NaN;
  }

  private badgeOf(level: Level | undefined): Badge {
    const known = this.badges.get(level?.label);
    // Two loggers on one handler may each define a level of this name.
    const { value, tag, color } = known?.level ?? {};
    if (known && value === level?.value && tag === level?.tag && color === level?.color) return known;
    const { palette } = this;
    const { tagWidth = 3 } = this.options;
    const badge = {
      level,
      tag: level ? pieceOf(tagOf(level, tagWidth), palette.tag(level)) : pieceOf("-".repeat(tagWidth), plain),
      bar: level ? palette.bar(level)("│") : "│",
      message: level && level.value >= WARN ? palette.urgentMessage : palette.message,
    };
    if (this.badges.size >= MAX_BADGES) this.badges.clear();
    this.badges.set(level?.label, badge);
    return badge;
  }

  /** `columns` is the terminal's width, or 0 for no wrapping. `limit` bounds the length of the text. */
  render(record: TextRecord, columns: number, limit: number): string {
    const { time, msg, source, prefix } = record;
    if (time !== this.time) this.setClock(time);
    const { clock } = this;
    const badge = this.badgeOf(record.level);
    const name = this.nameOf(record.logger);
    const margin = clock.width + badge.tag.width;
    const room = columns - prefix.length - margin;
    if (badge.gutter?.margin !== margin || badge.gutter.prefix !== prefix)
      badge.gutter = new Gutter(prefix, margin, badge.bar);
    const page = new Page(
      prefix + clock.text + badge.tag.text + name.text,
      badge.gutter,
      room >= MIN_WRAP ? room : ENDLESS,
      limit,
    );
    page.used = name.width;
    const lines = this.linesOf(msg);
    this.title(lines[0] as string, badge.message, page);

    const details: Field[] = [];
    const fields = this.fieldsAfterTitle(record, page, details);
    const title = page.current;
    if (fields.length > 0 || source !== undefined)
      this.pairsAndSource(fields, source, page, details, msg !== "" || !!record.level);
    if (msg === "" && page.current === title && title.endsWith(" ")) page.dropSpace();
    this.block(msg, lines, details, page);
    return page.toString();
  }

  /** The same pieces apart, for the `line` option. Only the details are wrapped. */
  parts(record: TextRecord, columns: number, limit: number): LineParts {
    const { time, msg, source } = record;
    if (time !== this.time) this.setClock(time);
    const badge = this.badgeOf(record.level);
    const gutter = new Gutter("", OWN_MARGIN, badge.bar);
    const room = columns - OWN_MARGIN;
    const title = new Page("", gutter, ENDLESS, limit);
    const pairs = new Page("", gutter, ENDLESS, limit);
    const block = new Page("", gutter, room >= MIN_WRAP ? room : ENDLESS, limit);
    const lines = this.linesOf(msg);
    const details: Field[] = [];
    this.title(lines[0] as string, badge.message, title);
    for (const [key, value] of this.fieldsAfterTitle(record, title, details))
      this.pair(key, value, pairs, details);
    this.block(msg, lines, details, block);
    // A column ends with a space, a page with a newline, and a pair or a lone value starts with a space.
    return {
      time: this.clock.text.slice(0, -1),
      tag: badge.tag.text.slice(0, -1),
      name: this.nameOf(record.logger).text.slice(0, -1),
      message: msg === "" ? title.current.slice(1) : title.current,
      attrs: pairs.toString().slice(1, -1),
      source: source ? this.palette.source(siteOf(source)) : "",
      details: block.toString().slice(0, -1),
    };
  }

  get escape(): (text: string) => string {
    return this.pairs.escape;
  }

  private linesOf(msg: string): string[] {
    return msg.includes("\n") ? linesOf(this.details.brief(msg)) : [msg];
  }

  /** Ends the title, and gives the fields that are still to be printed, in their order. */
  private fieldsAfterTitle(record: TextRecord, page: Page, details: Field[]): Field[] {
    const { inline } = this;
    if (!inline) return record.fields;
    inline.scalars.censor = record.censor;
    // `stringify` is promised each attr whole.
    return withRequestFirst(this.strays(inline, record, page, details), !this.options.stringify);
  }

  /** Prints what stands below the title: the message's other `lines`, and the details. */
  private block(msg: string, lines: string[], details: Field[], page: Page): void {
    // The record's error is about to say the same.
    const isRepeated =
      lines.length > 1 &&
      this.inline &&
      details.some(([, value]) => isLoggedError(value) && value.message === msg);
    if (lines.length > 1 && !isRepeated) this.restOfMessage(lines.slice(1), page);
    this.details.print(details, 0, page);
  }

  private restOfMessage(lines: string[], page: Page): void {
    if (this.details.tryFrames(lines, 0, page)) return;
    for (const line of lines)
      for (const part of wrap(this.details.safeLine(line), page.room, page.room)) page.line(part);
  }

  private title(text: string, paint: Paint, page: Page): void {
    const { room, used } = page;
    if (text !== "" && text.length <= room - used && isPlainAscii(text)) {
      page.used += text.length;
      return page.add(paint(text));
    }
    const safe = this.pairs.escape(text);
    // A long name may leave too little of the first line to start on.
    const startsBelow = room - used < MIN_WRAP && safe !== "" && widthOf(safe) > room - used;
    if (startsBelow) page.dropSpace();
    wrap(safe, startsBelow ? room : room - used, room).forEach((part, index) => {
      const isBelow = startsBelow || index > 0;
      if (isBelow) page.line(paint(part));
      else page.add(part && paint(part));
      page.used = (isBelow ? 0 : used) + widthOf(part);
    });
  }

  /** Writes the values that came with no key after the message, as `console.log` would, and returns the other fields. */
  private strays(inline: InlinePrinter, record: TextRecord, page: Page, details: Field[]): Field[] {
    const found = takeStrays(record.fields, record.groupCount);
    if (!found) return record.fields;
    const [strays, rest] = found;
    const areSeveral = record.hasSeveralStrays && Array.isArray(strays) && strays.length > 1;
    let { current, used } = page;
    for (const value of areSeveral ? strays : [strays]) {
      const piece = inline.fit(value, "cell", (isContainer(value) ? page.width : page.room) - used - 1);
      if (!piece) {
        details.push([areSeveral ? "values" : "value", strays]);
        return rest;
      }
      current += current.endsWith(" ") ? piece.text : ` ${piece.text}`;
      used += piece.width + 1;
    }
    Object.assign(page, { current, used });
    return rest;
  }

  /** A line of an access log has neither level nor message, and so no column to line up with. */
  private pairsAndSource(
    fields: Field[],
    source: Source | undefined,
    page: Page,
    details: Field[],
    linesUp: boolean,
  ): void {
    const site = siteOf(source);
    const siteWidth = site === "" ? 0 : widthOf(site) + 2;
    // On a narrow terminal the room is better spent on attrs than on lining them up.
    const {
      messageWidth = this.inline ? Math.min(MESSAGE_WIDTH, page.room - ROOM_FOR_PAIRS) : MESSAGE_WIDTH,
    } = this.options;
    const staysOnTitle = !!this.inline && site !== "" && page.used + siteWidth <= page.room;
    if (staysOnTitle) page.reserve(`  ${this.palette.source(site)}`, siteWidth);

    const title = page.current;
    const padding = linesUp ? Math.max(Math.min(messageWidth, page.room - page.reserved) - page.used, 0) : 0;
    page.add(spaces(padding));
    page.used += padding;
    const { edits } = page;
    for (const [key, value] of fields) this.pair(key, value, page, details);
    const hasPairs = page.edits !== edits;
    if (staysOnTitle) {
      if (!hasPairs && padding > 0) page.dropSpace();
      page.endLine();
    } else if (site !== "") page.flow((hasPairs ? "  " : " ") + this.palette.source(site));
    else if (!hasPairs) page.current = title;
  }

  /** Only a record's own attrs go through the `stringify` option. */
  private pair(key: string, value: unknown, page: Page, details: Field[]): void {
    const own = defuse(this.options.stringify?.(value, key));
    if (typeof own !== "string") this.fields.field(key, value, page, details);
    else if (own.includes("\n")) details.push([key, own]);
    else if (!page.isFull()) this.fields.verbatim(key, own, page);
  }
}
