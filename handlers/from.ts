import type { Handler } from "../src/record/handler.js";
import { aLevel } from "../src/record/levels.js";
import { type LogRecord, type OwnRecord, publicRecord } from "../src/record/record.js";
import type { Scope } from "../src/record/scope.js";
import { attempt, type Report, settleInOrder } from "../src/support/attempt.js";
import { aFunction, check, checkOptions } from "../src/support/checks.js";
import { type LevelOption, leafHandler, type Writer } from "./base.js";
import { exposed } from "./exposed.js";

/** Options of `handlerFrom`. */
export interface HandlerFromOptions extends LevelOption {
  /** Called by `flush()`, `fatal` and `panic`, and before `close`. */
  flush?: () => void | Promise<void>;
  /** Called by `close()`. */
  close?: () => void | Promise<void>;
}

class FunctionWriter implements Writer {
  private readonly unsettled = new Set<Promise<void>>();

  constructor(
    private readonly take: (entry: LogRecord) => unknown,
    private readonly options: HandlerFromOptions,
  ) {}

  write(record: OwnRecord, scope: Scope): void {
    const entry = publicRecord(record, scope.merge(record.attrs), true);
    const running = attempt(() => this.take(entry), record.origin.report);
    if (running) this.unsettled.add(running);
    running?.then(() => this.unsettled.delete(running));
  }

  settle(isClosing: boolean, report: Report): void | Promise<void> {
    const finish = () => settleInOrder(this.options, isClosing, report);
    return this.unsettled.size ? Promise.all(this.unsettled).then(finish) : finish();
  }
}

/**
 * Makes a correct handler from one function. Each entry has all its attrs merged, resolved and
 * redacted. The function may be async: `flush()` waits for it.
 */
export function handlerFrom(take: (entry: LogRecord) => unknown, options: HandlerFromOptions = {}): Handler {
  check("the argument of handlerFrom", take, aFunction);
  checkOptions("handlerFrom", options, { level: aLevel, flush: aFunction, close: aFunction });
  return exposed(leafHandler(new FunctionWriter(take, options), options.level));
}
