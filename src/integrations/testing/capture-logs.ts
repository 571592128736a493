import { handlerFrom, type Logger, type LogRecord, log } from "slogline";
import { dispose, guarded, ownDefaultState, stateOf } from "#core";
import type { LoggerState } from "../../logger/state.js";
import type { OwnHandler } from "../../record/handler.js";

/** From `captureLogs`. */
export interface CapturedLogs extends Disposable {
  /** Each with its attrs merged, resolved and redacted. */
  readonly records: LogRecord[];
  /** Sends records where they went before. */
  restore(): void;
}

/** The captures in force on each logger, innermost last, so that they can be restored in any order. */
const captures = new WeakMap<LoggerState, OwnHandler[]>();

function divert(top: LoggerState, handler: OwnHandler): () => void {
  const active = captures.get(top) ?? [];
  captures.set(top, [...active, handler]);
  top.override({ diversion: handler });
  return () => {
    const others = (captures.get(top) ?? []).filter((each) => each !== handler);
    captures.set(top, others);
    top.override({ diversion: others.at(-1) });
  };
}

/**
 * Diverts a logger and all its relatives, at every level, into `records` until `restore()`.
 *
 * @example
 * using logs = captureLogs();
 */
export function captureLogs(logger: Logger = log): CapturedLogs {
  const tops = new Set([stateOf(logger, "captureLogs").top]);
  // After `setDefault`, the children that `log` had before are still its relatives.
  if (logger === log) tops.add(ownDefaultState());
  const records: LogRecord[] = [];
  const handler = guarded(handlerFrom((record) => records.push(record)));
  const undos = [...tops].map((top) => divert(top, handler));
  const restore = () => {
    for (const undo of undos) undo();
  };
  return { records, restore, [dispose]: restore } as unknown as CapturedLogs;
}
