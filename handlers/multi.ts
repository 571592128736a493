import { reportToStderr } from "../src/platform/faults.js";
import type { Handler, OwnHandler } from "../src/record/handler.js";
import type { OwnRecord } from "../src/record/record.js";
import { attemptAll } from "../src/support/attempt.js";
import { reject } from "../src/support/checks.js";
import type { Attrs } from "../src/values/attrs.js";
import type { Resolver } from "../src/values/resolve.js";
import { exposed } from "./exposed.js";
import { guarded } from "./guarded.js";

function wants(handler: OwnHandler, level: number, fallback: number, logger: string | undefined): boolean {
  try {
    return handler.enabled(level, fallback, logger);
  } catch {
    // It will throw again in `handle`, which reports it.
    return level >= fallback;
  }
}

export class MultiHandler implements OwnHandler {
  constructor(readonly handlers: OwnHandler[]) {}

  get destination(): string {
    return this.handlers.map((handler) => handler.destination).join("");
  }

  get wantsSource(): boolean {
    return this.handlers.some((handler) => handler.wantsSource);
  }

  enabled(level: number, fallback = -Infinity, logger?: string): boolean {
    return this.handlers.some((handler) => wants(handler, level, fallback, logger));
  }

  handle(record: OwnRecord): void {
    const { fallback, isSourceForTerminal, report } = record.origin;
    for (const handler of this.handlers) {
      try {
        if (!handler.enabled(record.level, fallback, record.logger)) continue;
        const hidesSource = record.source && isSourceForTerminal && !handler.wantsSource;
        handler.handle(hidesSource ? { ...record, source: undefined } : record);
      } catch (error) {
        report(error);
      }
    }
  }

  /** Most records are wanted by one handler alone, which can then write them as it would with no other beside it. */
  handleDirectly(raw: OwnRecord, resolver: Resolver): boolean {
    let only: OwnHandler | undefined;
    for (const handler of this.handlers) {
      if (!wants(handler, raw.level, raw.origin.fallback, raw.logger)) continue;
      if (only || !handler.handleDirectly) return false;
      only = handler;
    }
    return !!only?.handleDirectly?.(raw, resolver);
  }

  withAttrs(attrs: Attrs): OwnHandler {
    return new MultiHandler(this.handlers.map((handler) => handler.withAttrs(attrs)));
  }

  withGroup(name: string): OwnHandler {
    return new MultiHandler(this.handlers.map((handler) => handler.withGroup(name)));
  }

  flush(report = reportToStderr): void | Promise<void> {
    return attemptAll(this.handlers, (handler) => handler.flush(report), report);
  }

  close(report = reportToStderr): void | Promise<void> {
    return attemptAll(this.handlers, (handler) => handler.close(report), report);
  }
}

/**
 * Gives each record to every handler that wants its level. One that throws does not stop the others.
 *
 * @example
 * configure({ handler: multiHandler(textHandler(), jsonHandler({ sink: fileSink("app.log") })) });
 */
export function multiHandler(...handlers: Handler[]): Handler {
  if (!handlers.length) reject("the number of handlers in multiHandler", "at least 1", 0);
  return exposed(new MultiHandler(handlers.map((each) => guarded(each, "each argument of multiHandler"))));
}
