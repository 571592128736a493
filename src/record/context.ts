import { platform } from "#platform";
import type { ContextStore } from "../platform/platform.js";
import { processWide } from "../platform/process-wide.js";
import { aFunction, anObject, check } from "../support/checks.js";
import { type Attrs, assign, copyInto } from "../values/attrs.js";
import { attrsFromArgs } from "./args.js";

/** One `withContext` call. */
export interface Context {
  /** Those added by this call and by `addContext` inside it. */
  attrs: Attrs;
  outer: Context | undefined;
  isRequest: boolean;
}

/** A job that starts its own successor nests contexts without end. Only this many at each end are kept apart. */
const KEPT_AT_EACH_END = 16;

/** Merges the context in the middle of a long line into the next one in, so that it can be collected. */
function shorten(innermost: Context): void {
  let middle = innermost;
  let depth = 0;
  for (let at: Context | undefined = innermost; at; at = at.outer)
    if (++depth === KEPT_AT_EACH_END) middle = at;
  const gone = middle.outer;
  if (depth <= KEPT_AT_EACH_END * 2 || !gone) return;
  middle.attrs = copyInto({ ...gone.attrs }, middle.attrs);
  middle.isRequest ||= gone.isRequest;
  middle.outer = gone.outer;
}

export function newContext(attrs: Attrs, outer: Context | undefined, isRequest = false): Context {
  const context = { attrs, outer, isRequest };
  if (outer) shorten(context);
  return context;
}

/** The attrs of a context and of those around it. Not to be changed. */
export function attrsOf(context: Context): Attrs {
  if (!context.outer) return context.attrs;
  const addTo = (all: Attrs, { outer, attrs }: Context): Attrs =>
    copyInto(outer ? addTo(all, outer) : all, attrs);
  return addTo({}, context);
}

type Store = ContextStore<Context>;

export const currentContext = (): Context | undefined =>
  (processWide.contextStore as Store | undefined)?.getStore();

export function runInContext<T>(context: Context, action: () => T): T {
  // Made on first use, because an AsyncLocalStorage slows every promise in the process.
  processWide.contextStore ??= platform.contextStore();
  return (processWide.contextStore as Store).run(context, action);
}

/**
 * Runs `action`, and adds `attrs` at the top level of every record that any logger makes inside
 * it, across awaits, timers and callbacks. Contexts nest; the inner one wins on a shared key.
 */
export function withContext<T>(attrs: object, action: () => T): T {
  check("the attrs of withContext", attrs, anObject);
  check("the second argument of withContext", action, aFunction);
  return runInContext(newContext(assign({}, attrsFromArgs([attrs])), currentContext()), action);
}

/**
 * Adds `attrs` to the innermost `withContext`, for all its later records. In a request that includes
 * the request's own last record. Returns false, and does nothing, outside a context.
 */
export function addContext(attrs: object): boolean {
  check("the attrs of addContext", attrs, anObject);
  const context = currentContext();
  if (context) assign(context.attrs, attrsFromArgs([attrs]));
  return context !== undefined;
}
