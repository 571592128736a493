import { TAKES_ON_ERROR } from "../src/platform/process-wide.js";
import { UserCalls } from "../src/platform/user-calls.js";
import type { Handler } from "../src/record/handler.js";
import { type LogRecord, publicRecord } from "../src/record/record.js";
import { aFunction, check, checkOptions } from "../src/support/checks.js";
import { LEVEL_RULES, type LevelOption, leafHandler, type Writer } from "./base.js";
import { exposed } from "./exposed.js";

/** Options of `handlerFrom`. */
export interface HandlerFromOptions extends LevelOption {
  /** Called by `flush()`, `fatal` and `panic`, before `close`, and when the program ends by itself. */
  flush?: (() => void | Promise<void>) | undefined;
  /** Called by `close()`. */
  close?: (() => void | Promise<void>) | undefined;
}

/**
 * Makes a correct handler from one function. Each entry has all its attrs merged, resolved and
 * redacted. The function may be async: `flush()` waits for it.
 *
 * @example
 * configure({ also: [handlerFrom((record) => alert(record.msg), { level: "error" })] });
 */
export function handlerFrom(take: (entry: LogRecord) => unknown, options: HandlerFromOptions = {}): Handler {
  check("the argument of handlerFrom", take, aFunction);
  checkOptions("handlerFrom", options, { ...LEVEL_RULES, flush: aFunction, close: aFunction });
  const calls = new UserCalls(options);
  const takesOnError = TAKES_ON_ERROR in take;
  const writer: Writer = {
    write(record, scope) {
      const entry = publicRecord(record, scope.merge(record.attrs));
      const { report } = record.origin;
      calls.take(() => Reflect.apply(take, undefined, takesOnError ? [entry, report] : [entry]), report);
    },
    settle: (isClosing, report) => calls.settle(isClosing, report),
  };
  return exposed(leafHandler(writer, options));
}
