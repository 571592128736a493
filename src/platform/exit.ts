import { isMainThread } from "./built-ins.js";
import type { UncaughtListener } from "./platform.js";
import { processWide, runIdleActions } from "./process-wide.js";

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

function onIdle(): void {
  // What the actions resolve may have more to wait for, so the event loop gets another turn.
  if (processWide.atIdle.size > 0) setImmediate(() => {});
  runIdleActions();
}

export function watchIdle(): void {
  if (!processWide.idleHook) process.on("beforeExit", onIdle);
  processWide.idleHook = true;
}

/** Sees the rejections that a host listens for, as Next.js and Lambda do, without being counted as a listener. */
function watchHandledRejections(record: (reason: unknown) => void): () => void {
  const { emit } = process;
  let isActive = true;
  function watching(this: unknown, ...args: unknown[]) {
    if (isActive && args[0] === "unhandledRejection" && process.listenerCount("unhandledRejection") > 0)
      record(args[1]);
    return Reflect.apply(emit, this, args);
  }
  process.emit = watching as typeof emit;
  return () => {
    isActive = false;
    if (process.emit === watching) process.emit = emit;
  };
}

/**
 * Only watches, so that no other listener, which may count the listeners, behaves differently. It steps
 * in at the last moment, and only when Node is about to print the error and exit.
 */
export function onUncaught(record: UncaughtListener): () => void {
  /** A host's listener may throw the rejection on, and it must not be logged twice. */
  let lastRejection: [reason: unknown] | undefined;
  const watch = (error: unknown, origin: string) => {
    const isLogged = !!lastRejection && lastRejection[0] === error;
    const isHandled =
      process.listenerCount("uncaughtException") > 0 || process.hasUncaughtExceptionCaptureCallback?.();
    // A worker's error must still reach its parent.
    if (isHandled || !isMainThread()) return record(error, origin, undefined, isLogged);
    process.once("uncaughtException", () => {
      // Should the event loop run dry while the record is on its way.
      process.exitCode = 1;
      record(error, origin, () => process.exit(1), isLogged);
    });
  };
  const noteRejection = (reason: unknown) => {
    lastRejection = [reason];
    record(reason, "unhandledRejection");
  };
  process.on("uncaughtExceptionMonitor", watch);
  const stop = process.versions.bun
    ? watchBunRejections(record, noteRejection)
    : watchHandledRejections(noteRejection);
  return () => {
    process.off("uncaughtExceptionMonitor", watch);
    stop();
  };
}

/** Bun ends the process over a rejection without treating it as an uncaught exception. */
function watchBunRejections(record: UncaughtListener, noteHandled: (reason: unknown) => void): () => void {
  const listener = (reason: unknown) => {
    if (process.listenerCount("unhandledRejection") > 1) noteHandled(reason);
    else record(reason, "unhandledRejection", () => process.exit(1));
  };
  if (isMainThread()) process.on("unhandledRejection", listener);
  return () => void process.off("unhandledRejection", listener);
}
