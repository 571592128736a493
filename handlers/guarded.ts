import { reportToStderr } from "../src/platform/faults.js";
import { UserCalls } from "../src/platform/user-calls.js";
import { aHandler, type Handler, type OwnHandler } from "../src/record/handler.js";
import { type OwnRecord, publicRecord } from "../src/record/record.js";
import { defuse } from "../src/support/attempt.js";
import { check } from "../src/support/checks.js";
import { internalSymbol } from "../src/support/symbols.js";
import type { Attrs } from "../src/values/attrs.js";

/** Stands in front of a user's handler: it hands out copies, and reports a throw or a rejection. */
class GuardedHandler implements OwnHandler {
  readonly destination = "";
  readonly wantsSource = false;
  private handler: Handler | undefined = undefined;

  /** `derive` runs at the first record, so that a throw in it costs only the records that need it. */
  constructor(
    private readonly root: Handler,
    private readonly calls: UserCalls,
    private readonly derive: () => Handler,
    private readonly bound: readonly Attrs[] = [],
  ) {}

  private target(): Handler {
    this.handler ??= defuse(this.derive());
    return this.handler;
  }

  enabled(level: number, fallback = -Infinity): boolean {
    return level >= fallback && defuse(this.root.enabled(level));
  }

  handle(record: OwnRecord): void {
    const handle = () => this.target().handle(publicRecord(record, { ...record.attrs }, this.bound));
    this.calls.take(handle, record.origin.report);
  }

  withAttrs(attrs: Attrs): OwnHandler {
    const derive = () => this.target().withAttrs({ ...attrs });
    return new GuardedHandler(this.root, this.calls, derive, [...this.bound, attrs]);
  }

  withGroup(name: string): OwnHandler {
    return new GuardedHandler(this.root, this.calls, () => this.target().withGroup(name), this.bound);
  }

  flush(report = reportToStderr): void | Promise<void> {
    return this.calls.settle(false, report);
  }

  close(report = reportToStderr): void | Promise<void> {
    return this.calls.settle(true, report);
  }
}

/** On a handler from `exposed`: gives the built-in one behind it, unless it is a copy or has been changed. */
export const UNWRAP = internalSymbol("unwrap");

/** The handler that a user gave as `name`, safe to call. */
export function guarded(handler: Handler, name = "a handler"): OwnHandler {
  check(name, handler, aHandler);
  const unwrap = (handler as unknown as Record<symbol, ((face: Handler) => OwnHandler) | undefined>)[UNWRAP];
  return unwrap?.(handler) ?? new GuardedHandler(handler, new UserCalls(handler, false), () => handler);
}
