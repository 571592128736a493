import { isInBrowser, type PageEvent, page } from "./page.js";
import type { Uncaught } from "./platform.js";

export interface PageCrash extends Uncaught {
  /** The script with its line and column. A syntax error's stack does not tell them. */
  readonly location?: string | undefined;
  /** Whether it is only a browser's notice, which nothing has thrown. */
  readonly isNotice?: boolean;
  /** Whether it follows another so closely that it gets no flush of its own. */
  readonly isInBurst?: boolean;
}

/** A page gets its worker's crash too, with no Error. On this channel, workers tell where those were that they log. */
const CHANNEL = "slogline.uncaught";
/** A page may answer a crash with `terminate()`, which cuts off the worker's record. Then this must not be told. */
const TELL_AFTER_MS = 50;
const WORKER_WAIT_MS = 500;
const MAX_PLACES = 1000;
/** An error in a render loop comes at every frame. Those that follow a flush within this time leave in a batch. */
const BURST_MS = 1000;

/** Calls `record` for each uncaught error and unhandled rejection of a browser or an edge runtime. Returns the undo. */
export function onPageError(record: (crash: PageCrash) => void): () => void {
  const channel = isInBrowser() && globalThis.BroadcastChannel ? new BroadcastChannel(CHANNEL) : undefined;
  const loggedByWorkers = new Set<unknown>();
  const waiting: PageCrash[] = [];
  let flushedAt = -Infinity;
  let isWatching = true;

  function pass(crash: PageCrash): void {
    const isInBurst = isInBrowser() && Math.abs(Date.now() - flushedAt) < BURST_MS;
    if (!isInBurst) flushedAt = Date.now();
    record({ ...crash, isInBurst });
  }

  function passWaiting(count = waiting.length): void {
    for (const crash of waiting.splice(0, count)) if (!loggedByWorkers.has(crash.location)) pass(crash);
  }

  function listener({ type, reason, error, message, filename, lineno, colno }: PageEvent): void {
    if (type === "pagehide") return passWaiting();
    const location = filename ? `${filename}:${lineno}:${colno}` : undefined;
    const isNotice = !error && /^ResizeObserver loop/.test(message as string);
    const crash = {
      error: reason ?? error ?? message,
      origin: type as string,
      location: isNotice ? undefined : location,
      isNotice,
    };
    if (location && channel && !page.document)
      setTimeout(() => isWatching && channel.postMessage(location), TELL_AFTER_MS);
    if (error || !crash.location || !channel) return pass(crash);
    waiting.push(crash);
    setTimeout(passWaiting, WORKER_WAIT_MS, 1);
  }

  if (channel) {
    channel.onmessage = (event) => {
      if (loggedByWorkers.size >= MAX_PLACES) loggedByWorkers.clear();
      loggedByWorkers.add((event as { data?: unknown }).data);
    };
    // Under jsdom the channel is Node's, and would keep the process alive.
    channel.unref?.();
  }
  const types = ["error", "unhandledrejection", "pagehide"];
  for (const type of types) page.addEventListener?.(type, listener);
  return () => {
    for (const type of types) page.removeEventListener?.(type, listener);
    passWaiting();
    isWatching = false;
    channel?.close();
  };
}
