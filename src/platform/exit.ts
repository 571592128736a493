import { isMainThread } from "./built-ins.js";
import type { UncaughtListener } from "./platform.js";
import { processWide } from "./process-wide.js";

function drainAll(): void {
  processWide.exiting = true;
  for (const pending of processWide.pending.values()) pending.drain();
}

export function drainAtExit(): void {
  if (!processWide.exitHook) process.on("exit", drainAll);
  processWide.exitHook = true;
  // A listener added while `exit` is being emitted is never called.
  if ((process as { _exiting?: boolean })._exiting) processWide.exiting = true;
}

/**
 * Only watches, so that no other listener, which may count the listeners, behaves differently. It steps
 * in at the last moment, and only when Node is about to print the error and exit.
 */
export function onUncaught(record: UncaughtListener): () => void {
  const watch = (error: unknown, origin: string) => {
    const isHandled =
      process.listenerCount("uncaughtException") > 0 || process.hasUncaughtExceptionCaptureCallback?.();
    // A worker's error must still reach its parent.
    if (isHandled || !isMainThread()) return record(error, origin);
    process.once("uncaughtException", () => {
      // Should the event loop run dry while the record is on its way.
      process.exitCode = 1;
      record(error, origin, () => process.exit(1));
    });
  };
  // Bun ends the process over a rejection without treating it as an uncaught exception.
  const watchRejection = (reason: unknown) => {
    if (process.listenerCount("unhandledRejection") === 1)
      record(reason, "unhandledRejection", () => process.exit(1));
  };
  process.on("uncaughtExceptionMonitor", watch);
  if (process.versions.bun && isMainThread()) process.on("unhandledRejection", watchRejection);
  return () => void process.off("uncaughtExceptionMonitor", watch).off("unhandledRejection", watchRejection);
}
