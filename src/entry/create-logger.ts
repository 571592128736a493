import { LoggerFace } from "../logger/logger.js";
import type { Logger } from "../logger/types.js";
import type { LoggerOptions } from "./options.js";
import { rootFromOptions } from "./set-up.js";

/**
 * Makes a logger. With no options it writes text to stdout from info up, and obeys `LOG_FORMAT`
 * and `LOG_LEVEL`. A bad option throws here, never later.
 *
 * @example
 * const log = createLogger({ name: "api", level: "debug" });
 */
export function createLogger<Own extends string = never>(options: LoggerOptions<Own> = {}): Logger<Own> {
  return new LoggerFace(rootFromOptions("createLogger", options)) as unknown as Logger<Own>;
}
