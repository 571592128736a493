export { lazy, secret } from "../../values/wrappers.js";
export { jsonHandler } from "./json.js";
export { logUncaught } from "./log-uncaught.js";
export { log } from "./logger.js";
export { configure, createLogger } from "./options.js";
export type { Logger, LoggerOptions } from "./types.js";
