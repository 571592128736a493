import { createLogger, handlerFrom, type Logger, type LoggerOptions, type LogRecord } from "slogline";

export { type CapturedLogs, captureLogs } from "./capture-logs.js";
export { type ConformanceCase, type ConformanceSubject, handlerConformance } from "./conformance.js";

/**
 * A logger that keeps its records in an array, merged, resolved and redacted. It takes every level
 * and ignores the environment, unless `options` says otherwise.
 *
 * @example
 * const { log, records } = createTestLogger();
 */
export function createTestLogger<Own extends string = never>(
  options: Omit<LoggerOptions<Own>, "handler" | "sink"> = {},
): { log: Logger<Own>; records: LogRecord[] } {
  const records: LogRecord[] = [];
  const handler = handlerFrom((record) => records.push(record));
  return { log: createLogger<Own>({ level: -Infinity, env: false, ...options, handler }), records };
}
