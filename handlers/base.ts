import { reportToStderr } from "../src/platform/faults.js";
import { HELD_BACK, type OwnHandler } from "../src/record/handler.js";
import { aLevel, type LevelInput, parseLevel } from "../src/record/levels.js";
import type { OwnRecord } from "../src/record/record.js";
import { Scope } from "../src/record/scope.js";
import type { Report } from "../src/support/attempt.js";
import { aBoolean, reject } from "../src/support/checks.js";
import type { Attrs } from "../src/values/attrs.js";
import type { Resolver } from "../src/values/resolve.js";

/** The options that every handler takes. */
export interface LevelOption {
  /** The lowest level that this handler takes. Default: whatever its logger's level lets through. */
  level?: LevelInput | undefined;
  /** Whether it gets the records of its `level` whatever the logger's level or `LOG_LEVEL` says, except `"off"`. Default: false. */
  independent?: boolean | undefined;
}

export const LEVEL_RULES = { level: aLevel, independent: aBoolean };

/** What differs between the handlers at the end of the line. */
export interface Writer {
  readonly destination?: string;
  readonly wantsSource?: boolean;
  write(record: OwnRecord, scope: Scope): void;
  writeDirectly?(raw: OwnRecord, scope: Scope, resolver: Resolver): boolean;
  /** Flushes, or with `isClosing` closes. Returns a promise only if there is something to wait for. */
  settle?(isClosing: boolean, report: Report): void | Promise<void>;
}

class LeafHandler implements OwnHandler {
  constructor(
    private readonly writer: Writer,
    private readonly threshold: number | undefined,
    private readonly isIndependent: boolean,
    private readonly scope: Scope,
  ) {}

  get destination(): string {
    return this.writer.destination ?? "";
  }

  get wantsSource(): boolean {
    return !!this.writer.wantsSource;
  }

  enabled(level: number, fallback = -Infinity): boolean {
    return level >= (this.threshold ?? fallback) && (fallback !== HELD_BACK || this.isIndependent);
  }

  handle(record: OwnRecord): void {
    this.writer.write(record, this.scope);
  }

  handleDirectly(raw: OwnRecord, resolver: Resolver): boolean {
    return !!this.writer.writeDirectly?.(raw, this.scope, resolver);
  }

  withAttrs(attrs: Attrs): OwnHandler {
    return new LeafHandler(this.writer, this.threshold, this.isIndependent, this.scope.withAttrs(attrs));
  }

  withGroup(name: string): OwnHandler {
    return new LeafHandler(this.writer, this.threshold, this.isIndependent, this.scope.withGroup(name));
  }

  flush(report = reportToStderr): void | Promise<void> {
    return this.writer.settle?.(false, report);
  }

  close(report = reportToStderr): void | Promise<void> {
    return this.writer.settle?.(true, report);
  }
}

/** A handler that keeps track of attrs, groups and its level, and leaves the rest to `writer`. */
export function leafHandler(writer: Writer, { level, independent = false }: LevelOption = {}): OwnHandler {
  const threshold = parseLevel(level);
  if (independent && threshold === undefined) reject('the "level" of an independent handler', "set", level);
  return new LeafHandler(writer, threshold, independent, new Scope());
}

/** What a handler that stands in front of another does. It is shared with all handlers derived from that one. */
export interface Filter {
  enabled?(inner: OwnHandler, level: number, fallback: number, logger: string | undefined): boolean;
  handle?(inner: OwnHandler, record: OwnRecord): void;
  /** Called before a flush or a close. */
  drain?(): void;
}

export class FilteringHandler implements OwnHandler {
  constructor(
    private readonly inner: OwnHandler,
    private readonly filter: Filter,
  ) {}

  get destination(): string {
    return this.inner.destination;
  }

  get wantsSource(): boolean {
    return this.inner.wantsSource;
  }

  enabled(level: number, fallback = -Infinity, logger?: string): boolean {
    const { inner, filter } = this;
    return filter.enabled
      ? filter.enabled(inner, level, fallback, logger)
      : inner.enabled(level, fallback, logger);
  }

  handle(record: OwnRecord): void {
    if (this.filter.handle) this.filter.handle(this.inner, record);
    else this.inner.handle(record);
  }

  withAttrs(attrs: Attrs): OwnHandler {
    return new FilteringHandler(this.inner.withAttrs(attrs), this.filter);
  }

  withGroup(name: string): OwnHandler {
    return new FilteringHandler(this.inner.withGroup(name), this.filter);
  }

  flush(report?: Report): void | Promise<void> {
    this.filter.drain?.();
    return this.inner.flush(report);
  }

  close(report?: Report): void | Promise<void> {
    this.filter.drain?.();
    return this.inner.close(report);
  }
}
