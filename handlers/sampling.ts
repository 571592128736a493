import { platform } from "#platform";
import { flushAtIdle } from "../src/platform/ending.js";
import { type Pending, processWide } from "../src/platform/process-wide.js";
import type { Handler, OwnHandler } from "../src/record/handler.js";
import { aLevel, ERROR, type LevelInput, levelOf, parseLevel, WARN } from "../src/record/levels.js";
import type { OwnRecord } from "../src/record/record.js";
import { attempt } from "../src/support/attempt.js";
import { anInteger, checkOptions } from "../src/support/checks.js";
import { detached } from "../src/support/memo.js";
import { Resolver } from "../src/values/resolve.js";
import { type Filter, FilteringHandler } from "./base.js";
import { exposed } from "./exposed.js";
import { guarded } from "./guarded.js";

/** Options of `samplingHandler`. */
export interface SamplingOptions {
  /** How many records of one message pass in each interval. Default: 100. */
  first?: number | undefined;
  /** After those, every this-many-th passes; 0 for none. Default: 100. */
  thereafter?: number | undefined;
  /** In milliseconds. Default: 1000. */
  interval?: number | undefined;
  /** From this level up, everything passes. With `"off"`, errors are thinned too. Default: `"error"`. */
  passLevel?: LevelInput | undefined;
}

/** Past this many messages in an interval, new ones pass uncounted. */
const MAX_MESSAGES = 4096;
const MAX_KEY_LENGTH = 256;

interface Tally {
  seen: number;
  dropped: number;
  /** The record that will report the drops. It holds none of the caller's values. */
  summary: OwnRecord | undefined;
}

class Sampler implements Filter, Pending {
  private readonly tallies = new Map<string, Tally>();
  private intervalStart = Number.NaN;
  private lastTime = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly drainAtIdle = () => this.drain();

  constructor(
    private readonly root: OwnHandler,
    private readonly options: Record<keyof SamplingOptions, number>,
  ) {}

  handle(inner: OwnHandler, record: OwnRecord): void {
    this.lastTime = record.time;
    if (!(Math.abs(record.time - this.intervalStart) < this.options.interval)) {
      this.intervalStart = record.time;
      this.drain();
      this.tallies.clear();
    }
    if (record.level >= this.options.passLevel || this.passes(record)) inner.handle(record);
  }

  private passes(record: OwnRecord): boolean {
    const { first, thereafter } = this.options;
    const key = `${record.level} ${record.logger} ${record.msg.slice(0, MAX_KEY_LENGTH)}`;
    let tally = this.tallies.get(key);
    if (!tally) {
      if (this.tallies.size >= MAX_MESSAGES) return true;
      tally = { seen: 0, dropped: 0, summary: undefined };
      this.tallies.set(key, tally);
    }
    if (++tally.seen <= first || (tally.seen - first) % thereafter === 0) return true;
    if (tally.dropped++ === 0) this.prepareSummary(tally, record);
    // At `exit` it would be too late for an output that has to wait.
    flushAtIdle(this.drainAtIdle);
    return false;
  }

  private prepareSummary(tally: Tally, { time, logger, msg, origin }: OwnRecord): void {
    const level = origin.level.value > WARN ? origin.level : levelOf(WARN);
    tally.summary = {
      time,
      level: level.value,
      logger: detached(logger),
      msg: "records dropped by sampling",
      source: undefined,
      attrs: { sampled: detached(msg) },
      origin: { ...origin, level },
    };
    if (this.timer) return;
    // The count must come out even if nothing more is logged.
    this.timer = setTimeout(() => this.drain(), Math.min(this.options.interval, 2 ** 31 - 1));
    this.timer.unref?.();
    processWide.pending.set(this, this);
    platform.drainAtExit();
  }

  drain(): void {
    if (!this.timer) return;
    clearTimeout(this.timer);
    this.timer = undefined;
    processWide.pending.delete(this);
    processWide.atIdle.delete(this.drainAtIdle);
    for (const tally of this.tallies.values()) {
      const { summary, dropped } = tally;
      if (!summary) continue;
      tally.summary = undefined;
      tally.dropped = 0;
      const { rules, report } = summary.origin;
      const attrs = new Resolver(rules).attrs({ ...summary.attrs, dropped });
      attempt(() => this.root.handle({ ...summary, time: this.lastTime, attrs }), report);
    }
  }
}

/**
 * Thins out repeated messages: in each interval the first few of each pass, then every so many.
 * By default all errors pass. A warning, `records dropped by sampling`, gives the count for each message.
 *
 * @example
 * configure({ handler: samplingHandler(jsonHandler(), { first: 10, thereafter: 100 }) });
 */
export function samplingHandler(handler: Handler, options: SamplingOptions = {}): Handler {
  const inner = guarded(handler, "the first argument of samplingHandler");
  checkOptions("samplingHandler", options, {
    first: anInteger(0),
    thereafter: anInteger(0),
    interval: anInteger(1),
    passLevel: aLevel,
  });
  const { first = 100, thereafter = 100, interval = 1000 } = options;
  const passLevel = parseLevel(options.passLevel) ?? ERROR;
  return exposed(new FilteringHandler(inner, new Sampler(inner, { first, thereafter, interval, passLevel })));
}
