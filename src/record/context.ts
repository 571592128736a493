import { platform } from "#platform";
import { announceChange, type Context, protocol } from "../platform/protocol.js";
import { aBoolean, aFunction, anObject, check, checkOptions } from "../support/checks.js";
import { type Attrs, assign, copyInto } from "../values/attrs.js";
import { attrsFromArgs, withSpreadsOpened } from "./args.js";
import type { AttrsArg, ContextAttrs } from "./fields.js";
import { aLevel, type LevelInput, parseLevel } from "./levels.js";

export type { Context };

/** The third argument of `withContext`. */
export interface ContextOptions {
  /** With false it starts from no outer context, as a job that a request happened to start should. Default: true. */
  inherit?: boolean | undefined;
  /** Inside it every logger also writes from this level up, unless it is `"off"`. Default: that of the outer context. */
  level?: LevelInput | undefined;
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

export function newContext(
  attrs: Attrs,
  outer: Context | undefined,
  { isRequest = false, level = outer?.level, traceId = outer?.traceId }: Partial<Context>,
): Context {
  if (level !== undefined && level < protocol.lowestLevel) {
    protocol.lowestLevel = level;
    announceChange();
  }
  const context = { attrs, outer, isRequest, level, traceId };
  if (outer) shorten(context);
  return context;
}

const addAttrs = (all: Attrs, { outer, attrs }: Context): Attrs =>
  copyInto(outer ? addAttrs(all, outer) : all, attrs);

/** The attrs of a context and of those around it, for one record. Not to be changed. */
export function attrsOf(context: Context, hasTraceId: boolean): Attrs {
  const attrs = withSpreadsOpened(context.outer ? addAttrs({}, context) : context.attrs);
  return context.traceId === undefined || hasTraceId
    ? attrs
    : { ...attrs, trace_id: attrs.trace_id ?? context.traceId };
}

export const currentContext = (): Context | undefined => protocol.contexts?.getStore();

/**
 * A copy of the attrs of the current context and those around it, or `undefined` outside one. The values are the ones
 * that were given, and so are NOT redacted.
 *
 * @example
 * const reqId = getContext()?.reqId;
 */
export function getContext(): ContextAttrs | undefined {
  const context = currentContext();
  if (!context) return undefined;
  const attrs = withSpreadsOpened(addAttrs({}, context), (_, value) => value);
  if (context.traceId) attrs.trace_id ??= context.traceId;
  return attrs as ContextAttrs;
}

export function runInContext<T>(context: Context, action: () => T): T {
  // Made on first use, because an AsyncLocalStorage slows every promise in the process.
  protocol.contexts ??= platform.contextStore();
  return protocol.contexts.run(context, action);
}

/**
 * Runs `action`, and adds `attrs` at the top level of every record that any logger makes inside
 * it, across awaits, timers and callbacks. Contexts nest; the inner one wins on a shared key.
 *
 * @example
 * await withContext({ jobId }, () => runJob(), { level: "debug" });
 */
export function withContext<T>(attrs: AttrsArg, action: () => T, options?: ContextOptions): T {
  check("the attrs of withContext", attrs, anObject);
  check("the second argument of withContext", action, aFunction);
  if (options !== undefined) checkOptions("withContext", options, { inherit: aBoolean, level: aLevel });
  const outer = options?.inherit === false ? undefined : currentContext();
  const own = assign({}, attrsFromArgs([attrs], true));
  return runInContext(newContext(own, outer, { level: parseLevel(options?.level) }), action);
}

/**
 * Adds `attrs` to the innermost `withContext`, for all its later records. In a request that includes
 * the request's own last record. Returns false, and does nothing, outside a context.
 *
 * @example
 * addContext({ userId: session.userId });
 */
export function addContext(attrs: AttrsArg): boolean {
  check("the attrs of addContext", attrs, anObject);
  const context = currentContext();
  if (context) assign(context.attrs, attrsFromArgs([attrs], true));
  return context !== undefined;
}
