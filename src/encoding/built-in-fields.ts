import type { Level } from "../record/levels.js";
import type { RawRecord } from "../record/raw-record.js";
import { isCommonTime } from "../support/iso-time.js";
import { detached, MessageSlots } from "../support/memo.js";
import type { Attrs } from "../values/attrs.js";
import type { Chunk } from "../values/encoder.js";
import { Key } from "../values/keys.js";
import type { ValueRules } from "../values/rules.js";
import type { Walk } from "../values/walk.js";
import { formatTime, type Layout } from "./layout.js";
import type { LineEncoder } from "./line-encoder.js";

const MAX_HEADS = 1024;
const MAX_KEPT_LENGTH = 200;

/** The fields between the time and the message, which depend only on logger and level. */
interface Head {
  readonly level: Level;
  readonly fragment: Chunk;
  readonly next: Head | undefined;
}

/** A message that recurs, most often with the same logger and level. */
interface Statement {
  /** Those that it has been through, since two loggers may share a handler. */
  readonly rules: ValueRules;
  readonly logger: string;
  readonly level: Level;
  readonly message: Chunk;
  readonly headAndMessage: Chunk;
}

const isSameLevel = (a: Level, b: Level) => a === b || (a.label === b.label && a.value === b.value);

/** Writes the fields that start a line of JSON or logfmt. Nearly all are pasted, not encoded. */
export class BuiltInFields {
  private readonly timeKey: Key;
  private readonly messageKey: Key;
  private readonly statements = new MessageSlots<Statement>();
  private time = Number.NaN;
  private timeFragment: Chunk | undefined = undefined;
  private readonly heads = new Map<string, Head>();
  private headCount = 0;

  constructor(private readonly layout: Layout) {
    this.timeKey = new Key(layout.keys.time, false);
    this.messageKey = new Key(layout.keys.msg, false);
  }

  write(record: RawRecord, walk: Walk, encoder: LineEncoder): void {
    const { layout } = this;
    const { rules, source } = record;
    if (record.time === this.time) encoder.paste(this.timeFragment as Chunk);
    else this.writeTime(record, walk, encoder);
    const found = this.statements.get(record.msg);
    const known = found?.rules === rules ? found : undefined;
    if (known !== undefined && known.level === record.level && known.logger === record.logger)
      encoder.paste(known.headAndMessage);
    else this.writeHeadAndMessage(record, known, walk, encoder);
    if (layout.messageFirst) walk.attrs(this.identityOf(record), rules.bare, encoder);
    if (source !== undefined)
      walk.attrs({ [layout.keys.source]: layout.source(source) }, rules.bare, encoder);
  }

  private writeHeadAndMessage(
    record: RawRecord,
    known: Statement | undefined,
    walk: Walk,
    encoder: LineEncoder,
  ): void {
    const { msg, logger, level, rules } = record;
    const headStart = encoder.out.length;
    this.writeHead(record, walk, encoder);
    if (known !== undefined) return encoder.paste(known.message);
    const start = encoder.out.length;
    walk.single(this.messageKey, msg, rules, encoder);
    const isOrdinary = Math.max(msg.length, logger.length) <= MAX_KEPT_LENGTH && rules.limits.size > 4096;
    if (!isOrdinary || !this.statements.wantsMore()) return;
    const [message, headAndMessage] = [encoder.fragmentFrom(start), encoder.fragmentFrom(headStart)];
    this.statements.set(msg, { rules, logger: detached(logger), level, message, headAndMessage });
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
    if (head !== undefined) return encoder.paste(head.fragment);
    const start = encoder.out.length;
    walk.attrs({ [layout.keys.level]: layout.level(level) }, rules.bare, encoder);
    if (!layout.messageFirst) walk.attrs(this.identityOf(record), rules.bare, encoder);
    if (++this.headCount % MAX_HEADS === 0) heads.clear();
    if (logger.length > MAX_KEPT_LENGTH) return;
    heads.set(detached(logger), { level, fragment: encoder.fragmentFrom(start), next: heads.get(logger) });
  }
}
