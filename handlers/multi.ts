import { type Handler, type RawHandler, rawHandlerOf } from "../src/record/handler.js";
import { type RawRecord, resolve } from "../src/record/raw-record.js";
import { attemptAll, type Report } from "../src/support/attempt.js";
import { reject } from "../src/support/checks.js";
import { toHandler } from "./base.js";

class MultiHandler implements RawHandler {
  constructor(private readonly handlers: RawHandler[]) {}

  get destination(): string {
    return this.handlers.map((handler) => handler.destination).join("");
  }

  enabled(level: number, fallback: number, logger?: string): boolean {
    return this.handlers.some((handler) => {
      try {
        return handler.enabled(level, fallback, logger);
      } catch {
        // It will throw again in `handle`, which reports it.
        return level >= fallback;
      }
    });
  }

  handle(raw: RawRecord): void {
    // Resolved first, so that a `lazy` runs once and every handler sees the same values.
    const record = resolve(raw);
    for (const handler of this.handlers) {
      try {
        if (!handler.enabled(record.level.value, record.fallback, record.logger)) continue;
        const hidesSource = record.source && record.isSourceForTerminal && !handler.wantsSource();
        handler.handle(hidesSource ? { ...record, source: undefined } : record);
      } catch (error) {
        record.report(error);
      }
    }
  }

  wantsSource(): boolean {
    return this.handlers.some((handler) => handler.wantsSource());
  }

  settle(isClosing: boolean, report: Report): void | Promise<void> {
    return attemptAll(this.handlers, (handler) => handler.settle(isClosing, report), report);
  }
}

/** Gives each record to every handler that wants its level. One that throws does not stop the others. */
export function multiHandler(...handlers: Handler[]): Handler {
  if (!handlers.length) reject("the number of handlers in multiHandler", "at least 1", 0);
  return toHandler(
    new MultiHandler(handlers.map((each) => rawHandlerOf(each, "each argument of multiHandler"))),
  );
}
