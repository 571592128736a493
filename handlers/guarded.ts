import { reportToStderr } from "../src/platform/faults.js";
import { processWide } from "../src/platform/process-wide.js";
import { UserCalls } from "../src/platform/user-calls.js";
import { aHandler, type Handler, type OwnHandler } from "../src/record/handler.js";
import { type Origin, type OwnRecord, publicRecord } from "../src/record/record.js";
import { defuse } from "../src/support/attempt.js";
import { check } from "../src/support/checks.js";
import { internalSymbol } from "../src/support/symbols.js";
import type { Attrs } from "../src/values/attrs.js";

/** What a user's handler has been given. If it passes that on to one of ours, it needs no second judging. */
export interface HandedOut {
  readonly origin: Origin;
  readonly attrs: Attrs;
  readonly msg?: string;
}

function whileHandingOut<T>(handedOut: HandedOut, action: () => T): T {
  const outer = processWide.handedOut;
  processWide.handedOut = handedOut;
  try {
    return action();
  } finally {
    processWide.handedOut = outer;
  }
}

/** Stands in front of a user's handler: it hands out copies, and reports a throw or a rejection. */
class GuardedHandler implements OwnHandler {
  readonly destination = "";
  readonly wantsSource = false;
  private handler: Handler | undefined = undefined;

  /** `derive` runs at the first record, so that a throw in it costs only the records that need it. */
  constructor(
    private readonly root: Handler,
    private readonly calls: UserCalls,
    private readonly derive: (origin: Origin) => Handler,
  ) {}

  private target(origin: Origin): Handler {
    this.handler ??= defuse(this.derive(origin));
    return this.handler;
  }

  enabled(level: number, fallback = -Infinity): boolean {
    return level >= fallback && defuse(this.root.enabled(level));
  }

  handle(record: OwnRecord): void {
    const { origin, attrs } = record;
    const handle = () => this.target(origin).handle(publicRecord(record, { ...attrs }, false));
    this.calls.take(() => whileHandingOut(record, handle), origin.report);
  }

  withAttrs(attrs: Attrs): OwnHandler {
    return new GuardedHandler(this.root, this.calls, (origin) =>
      whileHandingOut({ origin, attrs }, () => this.target(origin).withAttrs({ ...attrs })),
    );
  }

  withGroup(name: string): OwnHandler {
    return new GuardedHandler(this.root, this.calls, (origin) => this.target(origin).withGroup(name));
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
