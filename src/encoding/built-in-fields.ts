import type { Level } from "../record/levels.js";
import type { RawRecord } from "../record/raw-record.js";
import { detached } from "../support/memo.js";
import type { Attrs } from "../values/attrs.js";
import { Key } from "../values/keys.js";
import type { Walk } from "../values/walk.js";
import { formatTime, type Layout } from "./layout.js";
import type { Fragment, LineEncoder } from "./line-encoder.js";
import { MAX_MESSAGE_LENGTH, MessageCache } from "./message-cache.js";

const MAX_HEADS = 1024;

/** The fields between the time and the message, which depend only on logger and level. */
interface Head {
  readonly logger: string;
  readonly level: Level;
  readonly fragment: Fragment;
  readonly next: Head | undefined;
}

/** Writes the fields that start a line of JSON or logfmt. Nearly all are pasted, not encoded. */
export class BuiltInFields {
  private readonly messageKey: Key;
  private readonly messages: MessageCache;
  private time = Number.NaN;
  private timeFragment: Fragment | undefined = undefined;
  private readonly heads = new Map<string, Head>();
  private headCount = 0;
  private lastHead: Head | undefined = undefined;

  constructor(private readonly layout: Layout) {
    this.messageKey = new Key(layout.keys.msg, false);
    this.messages = new MessageCache(this.messageKey);
  }

  write(record: RawRecord, walk: Walk, encoder: LineEncoder): void {
    const { layout, lastHead } = this;
    const { msg, rules, source } = record;
    if (record.time === this.time) encoder.paste(this.timeFragment as Fragment);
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

  private writeTime({ time, rules, report }: RawRecord, walk: Walk, encoder: LineEncoder): void {
    const { keys, time: format } = this.layout;
    let value: unknown;
    try {
      value = formatTime(format, time);
    } catch (error) {
      report(error);
      value = time;
    }
    if (typeof format === "function") value ??= null;
    walk.single(rules.bare.keys.get(keys.time), value, rules.bare, encoder);
    this.time = time;
    this.timeFragment = encoder.fragmentFrom(encoder.out.start);
  }

  private identityOf({ logger }: RawRecord): Attrs {
    return { ...this.layout.constants, [this.layout.keys.logger]: logger || undefined };
  }

  private writeHead(record: RawRecord, walk: Walk, encoder: LineEncoder): void {
    const { logger, level, rules } = record;
    const { layout, heads } = this;
    let head = heads.get(logger);
    while (head && (head.level.label !== level.label || head.level.value !== level.value)) head = head.next;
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
