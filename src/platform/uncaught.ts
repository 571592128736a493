import { isMainThread, loadBuiltIn } from "./built-ins.js";
import type { Uncaught, UncaughtListener } from "./platform.js";
import { processWide } from "./process-wide.js";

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

/** The program runs on while the record is on its way, and may end as if all were well. */
function keepFailure(): void {
  process.exitCode = 1;
  process.prependOnceListener("exit", (status) => {
    process.exitCode = Number(status) || 1;
  });
}

function recordThenExit(record: UncaughtListener, crash: Uncaught): void {
  keepFailure();
  const flushed = record({ ...crash, mayEnd: true, isUnprinted: true });
  if (flushed) flushed.then(() => process.exit(1));
  else process.exit(1);
}

/** A crashed worker takes no more jobs and reports no result. Only a handler or sink may still post to the parent. */
function leaveParent(): void {
  const { parentPort: port } = loadBuiltIn("worker_threads");
  if (!port) return;
  const post = port.postMessage.bind(port);
  port.postMessage = (...args) => void (processWide.callDepth?.getStore() && post(...args));
  port.removeAllListeners("message");
}

/** A worker's error must still reach its parent, so it is caught for now, and thrown again after the flush. */
function deferWorkerCrash(error: unknown, flushed: Promise<void>, beforeRethrow: () => void): void {
  const letThrough = () => {
    beforeRethrow();
    process.off("exit", onEarlyExit).removeAllListeners("uncaughtException");
  };
  // After `process.exit()` nothing more can be thrown, so the error is handed to Node as a throw would be.
  const onEarlyExit = () => {
    letThrough();
    (process as { _fatalException?(error: unknown): void })._fatalException?.(error);
  };
  keepFailure();
  leaveParent();
  // Later errors too: the parent is to get the first.
  process.on("uncaughtException", () => {}).on("exit", onEarlyExit);
  flushed.then(() =>
    process.nextTick(() => {
      letThrough();
      throw error;
    }),
  );
}

/**
 * Only watches, so that no other listener, which may count the listeners, behaves differently. It steps
 * in at the last moment, and only when Node is about to end the process or the worker.
 */
export function onUncaught(record: UncaughtListener): () => void {
  /** A host's listener may throw the rejection on, and it must not be logged twice. */
  let lastRejection: [reason: unknown] | undefined;
  let isRethrowing = false;
  const beforeRethrow = () => {
    isRethrowing = true;
  };
  const watch = (error: unknown, origin: string) => {
    if (isRethrowing) return;
    const crash = { error, origin, mayEnd: true, isLogged: !!lastRejection && lastRejection[0] === error };
    const isHandled =
      process.listenerCount("uncaughtException") > 0 || process.hasUncaughtExceptionCaptureCallback?.();
    if (!isHandled && isMainThread())
      return void process.once("uncaughtException", () => recordThenExit(record, crash));
    const flushed = record(crash);
    if (!isHandled && flushed) deferWorkerCrash(error, flushed, beforeRethrow);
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
