// Shipping runs the program's code: `fetch`, which may be wrapped, and `onError`. That code may log.

import { asyncStore, contextStore } from "../../platform/async-store.js";
import { now } from "../../platform/clock.js";
import type { ContextStore } from "../../platform/platform.js";
import { processWide } from "../../platform/process-wide.js";
import { protocol } from "../../platform/protocol.js";

/** What caused a record. One from `"sending"` is never shipped. One from `"reporting"`, an echo, never reaches `onError`. */
export type Work = "sending" | "reporting";

interface Mark {
  readonly work: Work;
  readonly until: number;
}

type Run = <T>(action: () => T) => T;

/** No API gives an empty asynchronous context. That of the import is the nearest: it has no request and no span. */
const atImport = asyncStore()?.snapshot?.();

function outsideCaller(): Run {
  try {
    if (atImport?.(() => true)) return atImport;
  } catch {
    // Cloudflare refuses a snapshot from another request.
  }
  return (action) => action();
}

const within = <V, T>(store: ContextStore<V> | undefined, value: V, action: () => T): T =>
  store ? store.run(value, action) : action();

/**
 * Runs `action` outside the caller's context, and marks the records that it causes for `ms`. The mark ends, since a
 * timer or connection that `action` happens to start keeps its context for good.
 */
export function asOwnWork<T>(work: Work, ms: number, action: () => T): T {
  processWide.ownWork ??= contextStore();
  const marked = () => within(processWide.ownWork, { work, until: now() + ms }, action);
  // At a depth above zero, a record asks no handler for another flush at exit.
  const counted = () => within(processWide.callDepth, 1, marked);
  return outsideCaller()(() => within<unknown, T>(protocol.contexts, undefined, counted));
}

export function currentWork(): Work | undefined {
  const mark = processWide.ownWork?.getStore() as Mark | undefined;
  return mark && now() <= mark.until ? mark.work : undefined;
}
