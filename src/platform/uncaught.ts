import { isMainThread } from "./built-ins.js";
import type { Uncaught, UncaughtListener } from "./platform.js";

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

function recordThenExit(record: UncaughtListener, crash: Uncaught): void {
  // Should the event loop run dry while the record is on its way.
  process.exitCode = 1;
  const flushed = record({ ...crash, mayEnd: true, isUnprinted: true });
  if (flushed) flushed.then(() => process.exit(1));
  else process.exit(1);
}

/**
 * Only watches, so that no other listener, which may count the listeners, behaves differently. It steps
 * in at the last moment, and only when Node is about to end the process or the worker.
 */
export function onUncaught(record: UncaughtListener): () => void {
  /** A host's listener may throw the rejection on, and it must not be logged twice. */
  let lastRejection: [reason: unknown] | undefined;
  let isRethrowing = false;
  const rethrow = (error: unknown) => {
    isRethrowing = true;
    throw error;
  };
  const watch = (error: unknown, origin: string) => {
    if (isRethrowing) return;
    const crash = { error, origin, mayEnd: true, isLogged: !!lastRejection && lastRejection[0] === error };
    const isHandled =
      process.listenerCount("uncaughtException") > 0 || process.hasUncaughtExceptionCaptureCallback?.();
    if (!isHandled && isMainThread())
      return void process.once("uncaughtException", () => recordThenExit(record, crash));
    const flushed = record(crash);
    if (isHandled || !flushed) return;
    // A worker's error must still reach its parent, so it is caught for now, and thrown again after the flush.
    process.once("uncaughtException", () => flushed.then(() => process.nextTick(rethrow, error)));
  };
  const noteRejection = (error: unknown) => {
    lastRejection = [error];
    record({ error, origin: "unhandledRejection" });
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
  const listener = (error: unknown) => {
    if (process.listenerCount("unhandledRejection") > 1) noteHandled(error);
    else recordThenExit(record, { error, origin: "unhandledRejection" });
  };
  if (isMainThread()) process.on("unhandledRejection", listener);
  return () => void process.off("unhandledRejection", listener);
}
