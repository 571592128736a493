import { platform } from "#platform";
import { originalConsole } from "../platform/process-wide.js";
import { WARN } from "../record/levels.js";
import { consoleMethod } from "./console-method.js";
import { FunctionSink } from "./function.js";
import type { Sink } from "./sink.js";

export function printToConsole(level: number, ...args: unknown[]): void {
  platform.checkConsole(level >= WARN ? "stderr" : "stdout");
  originalConsole()[consoleMethod(level)](...args);
}

/** Writes each record with `console.debug`, `info`, `warn` or `error`, by its level. */
export function consoleSink(): Sink {
  return new FunctionSink((line, level) => printToConsole(level, line.replace(/\n$/, "")));
}

/** Exported as `fileSink`, so that code shared with a server still bundles. */
export function noFileSink(): never {
  throw new Error("slogline: fileSink needs a file system, and this is the browser build");
}
