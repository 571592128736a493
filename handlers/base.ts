import { reportToStderr } from "../src/platform/faults.js";
import { bind } from "../src/record/bind.js";
import { Bindings } from "../src/record/bindings.js";
import { type Handler, RAW_HANDLER, type RawHandler } from "../src/record/handler.js";
import { parseLevel, type Threshold } from "../src/record/levels.js";
import type { RawRecord } from "../src/record/raw-record.js";
import { type LogRecord, toRawRecord } from "../src/record/record.js";
import { attempt, type Report } from "../src/support/attempt.js";
import type { Attrs } from "../src/values/attrs.js";
import { WIDEST_LIMITS } from "../src/values/limits.js";
import { ValueRules } from "../src/values/rules.js";

/** The option that every handler takes. */
export interface LevelOption {
  /** The lowest level that this handler takes. Default: whatever its logger's level lets through. */
  level?: Threshold;
}

/** Attrs bound to a handler are only copied here. The record's limits apply when it is written. */
const COPY_ONLY = /* @__PURE__ */ new ValueRules(WIDEST_LIMITS);

/** The public `Handler` for one of our raw handlers. */
export function toHandler(inner: RawHandler, bindings?: Bindings): Handler {
  const bound = bindings ?? new Bindings();
  const handle = (record: LogRecord) => inner.handle(toRawRecord(record, bound.forRecord()));
  const enabled = (level: number) => inner.enabled(level, -Infinity);
  const settle = (isClosing: boolean) =>
    attempt(() => inner.settle(isClosing, reportToStderr), reportToStderr);
  const handler: Handler = {
    enabled,
    handle,
    withAttrs: (attrs: Attrs) => toHandler(inner, bound.withAttrs(bind(attrs, COPY_ONLY))),
    withGroup: (name: string) => toHandler(inner, bound.withGroup(name)),
    flush: () => settle(false),
    close: () => settle(true),
  };
  // A logger may skip the public methods, unless this is a copy or someone has replaced one of them.
  const direct = (face: Handler) =>
    !bindings && face === handler && face.handle === handle && face.enabled === enabled ? inner : undefined;
  return Object.assign(handler, { [RAW_HANDLER]: direct });
}

/** A handler at the end of the line, with a threshold of its own. */
export abstract class LeafHandler implements RawHandler {
  destination = "";
  private readonly threshold: number | undefined;

  constructor({ level }: LevelOption) {
    this.threshold = parseLevel(level);
  }

  enabled(level: number, fallback: number): boolean {
    return level >= (this.threshold ?? fallback);
  }

  abstract handle(record: RawRecord): void;

  wantsSource(): boolean {
    return false;
  }

  settle(_isClosing: boolean, _report: Report): void | Promise<void> {}
}

/** A handler that stands in front of one other. */
export abstract class WrappingHandler implements RawHandler {
  constructor(protected readonly inner: RawHandler) {}

  get destination(): string {
    return this.inner.destination;
  }

  enabled(level: number, fallback: number, logger?: string): boolean {
    return this.inner.enabled(level, fallback, logger);
  }

  abstract handle(record: RawRecord): void;

  wantsSource(): boolean {
    return this.inner.wantsSource();
  }

  settle(isClosing: boolean, report: Report): void | Promise<void> {
    return this.inner.settle(isClosing, report);
  }
}
