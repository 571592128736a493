import { ERROR, INFO, WARN } from "../record/levels.js";

export const consoleMethod = (level: number): "error" | "warn" | "info" | "debug" =>
  level >= ERROR ? "error" : level >= WARN ? "warn" : level >= INFO ? "info" : "debug";
