import { ERROR, INFO, levelOf } from "../record/levels.js";
import { dispose } from "../support/symbols.js";
import { assign } from "../values/attrs.js";
import { isAttrs } from "../values/classify.js";
import { isError } from "../values/errors.js";
import type { LoggerState } from "./state.js";
import { write } from "./write.js";

/** From `logger.timer`. */
export interface Timer extends Disposable {
  /** Logs the record, with `durationMs` and these arguments. Only the first call counts. */
  end(...args: unknown[]): void;
}

/** Milliseconds since `start`, a reading of `performance.now()`, to the microsecond. */
export const millisSince = (start: number) => Math.round((performance.now() - start) * 1000) / 1000;

const holdsError = (arg: unknown) =>
  isError(arg) || (isAttrs(arg) && Object.values(assign({}, arg)).some(isError));

export function startTimer(state: LoggerState, message: unknown, attrs: object | undefined): Timer {
  const start = performance.now();
  let isEnded = false;
  function end(...args: unknown[]): void {
    if (isEnded) return;
    isEnded = true;
    const durationMs = millisSince(start);
    const level = levelOf(args.some(holdsError) ? ERROR : INFO);
    write(state, level, message, [attrs, { durationMs }, ...args], end);
  }
  return { end, [dispose]: end } as unknown as Timer;
}
