import type { Level } from "../record/levels.js";
import type { RawRecord } from "../record/raw-record.js";
import { isCommonTime } from "../support/iso-time.js";
import { detached } from "../support/memo.js";
import type { Attrs } from "../values/attrs.js";
import type { Chunk } from "../values/encoder.js";
import { Key } from "../values/keys.js";
import type { Walk } from "../values/walk.js";
import { formatTime, type Layout } from "./layout.js";
import type { LineEncoder } from "./line-encoder.js";
import { MAX_MESSAGE_LENGTH, MessageCache } from "./message-cache.js";

const MAX_HEADS = 1024;

/** The fields between the time and the message, which depend only on logger and level. */
interface Head {
  readonly logger: string;
  readonly level: Level;
  readonly fragment: Chunk;
  readonly next: Head | undefined;
}

const isSameLevel = (a: Level, b: Level) => a === b || (a.label === b.label && a.value === b.value);

/** Writes the fields that start a line of JSON or logfmt. Nearly all are pasted, not encoded. */
export class BuiltInFields {
  private readonly timeKey: Key;
  private readonly messageKey: Key;
  private readonly messages: MessageCache;
  private time = Number.NaN;
  private timeFragment: Chunk | undefined = undefined;
  private readonly heads = new Map<string, Head>();
  private headCount = 0;
  private lastHead: Head | undefined = undefined;

  constructor(private readonly layout: Layout) {
    this.timeKey = new Key(layout.keys.time, false);
    this.messageKey = new Key(layout.keys.msg, false);
    this.messages = new MessageCache(this.messageKey);
  }

  write(record: RawRecord, walk: Walk, encoder: LineEncoder): void {
    const { layout, lastHead } = this;
    const { msg, rules, source } = record;
    if (record.time === this.time) encoder.paste(this.timeFragment as Chunk);
    else this.writeTime(record, walk, encoder);
    if (lastHead !== undefined && lastHead.level === record.level && lastHead.logger === record.logger)
      encoder.paste(lastHead.fragment);
    else this.writeHead(record, walk, encoder);
    const isOrdinary = msg.length <= MAX_MESSAGE_LENGTH && rules.limits.size > 4096;
    if (isOrdinary) this.messages.write(msg, rules, walk, encoder);
    else walk.single(this.messageKey, msg, rules, encoder);
    if (layout.messageFirst) walk.attrs(this.identityOf(record), rules.bare, encoder);
    if (source !== undefined)
      walk.attrs({ [layout.keys.source]: layout.source(source) }, rules.bare, encoder);
  }

  private writeTime(record: RawRecord, walk: Walk, encoder: LineEncoder): void {
    const { time, rules } = record;
    if (this.layout.time === "iso" && isCommonTime(time)) encoder.date(this.timeKey, Math.floor(time));
    else walk.single(this.timeKey, this.formatted(record), rules.bare, encoder);
    this.time = time;
    this.timeFragment = encoder.fragmentFrom(encoder.out.start);
  }

  private formatted({ time, report }: RawRecord): unknown {
    const format = this.layout.time;
    try {
      return formatTime(format, time) ?? (typeof format === "function" ? null : undefined);
    } catch (error) {
      report(error);
      return time;
    }
  }

  private identityOf({ logger }: RawRecord): Attrs {
    return { ...this.layout.constants, [this.layout.keys.logger]: logger || undefined };
  }

  private writeHead(record: RawRecord, walk: Walk, encoder: LineEncoder): void {
    const { logger, level, rules } = record;
    const { layout, heads } = this;
    let head = heads.get(logger);
    while (head !== undefined && !isSameLevel(head.level, level)) head = head.next;
    if (head) {
      encoder.paste(head.fragment);
    } else {
      const start = encoder.out.length;
      walk.attrs({ [layout.keys.level]: layout.level(level) }, rules.bare, encoder);
      if (!layout.messageFirst) walk.attrs(this.identityOf(record), rules.bare, encoder);
      if (++this.headCount % MAX_HEADS === 0) heads.clear();
      if (logger.length > MAX_MESSAGE_LENGTH) return;
      head = {
        logger: detached(logger),
        level,
        fragment: encoder.fragmentFrom(start),
        next: heads.get(logger),
      };
      heads.set(head.logger, head);
    }
    this.lastHead = head;
  }
}
