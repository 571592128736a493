export { winstonHandler } from "./handler.js";
export { toWinston } from "./logger.js";
export type { WinstonLogger } from "./types.js";
