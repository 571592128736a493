import { platform } from "#platform";
import type { ContextStore } from "../platform/platform.js";
import { processWide } from "../platform/process-wide.js";
import { aFunction, anObject, check } from "../support/checks.js";
import { type Attrs, assign, copyInto } from "../values/attrs.js";
import { attrsFromArgs } from "./args.js";

/** One `withContext` call. */
export class Context {
  /** These attrs and those of the contexts around, as of `edition`. Replaced, never changed. */
  private merged: Attrs;
  private hasInner = false;
  private edition = processWide.contextEdition;

  constructor(
    private own: Attrs,
    readonly outer: Context | undefined,
    readonly isRequest = false,
  ) {
    this.merged = outer ? copyInto({ ...outer.attrs }, own) : own;
    if (outer) outer.hasInner = true;
  }

  get attrs(): Attrs {
    if (this.outer && this.edition !== processWide.contextEdition) this.catchUp();
    return this.merged;
  }

  /** A loop, since a job that starts its successor makes a line of any length. */
  private catchUp(): void {
    const stale: Context[] = [];
    for (let at: Context = this; at.outer && at.edition !== processWide.contextEdition; at = at.outer)
      stale.push(at);
    for (const context of stale.reverse()) {
      context.merged = copyInto({ ...context.outer?.merged }, context.own);
      context.edition = processWide.contextEdition;
    }
  }

  add(attrs: Attrs): void {
    this.merged = copyInto({ ...this.attrs }, attrs);
    this.own = this.outer ? copyInto({ ...this.own }, attrs) : this.merged;
    if (this.hasInner) processWide.contextEdition++;
  }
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
  return runInContext(new Context(assign({}, attrsFromArgs([attrs])), currentContext()), action);
}

/**
 * Adds `attrs` to the innermost `withContext`, for all its later records. In a request that includes
 * the request's own last record. Returns false, and does nothing, outside a context.
 */
export function addContext(attrs: object): boolean {
  check("the attrs of addContext", attrs, anObject);
  const context = currentContext();
  context?.add(assign({}, attrsFromArgs([attrs])));
  return context !== undefined;
}
