import { platform } from "#platform";
import type { ContextStore } from "../platform/platform.js";
import { processWide } from "../platform/process-wide.js";
import { aFunction, anObject, check } from "../support/checks.js";
import { type Attrs, assign } from "../values/attrs.js";
import { attrsFromArgs } from "./args.js";

/** One `withContext` call. Its attrs include those of the contexts around it. */
export interface Context {
  readonly attrs: Attrs;
  readonly outer: Context | undefined;
}

type Store = ContextStore<Context>;

export const currentContext = (): Context | undefined =>
  (processWide.contextStore as Store | undefined)?.getStore();

/**
 * Runs `action`, and adds `attrs` at the top level of every record that any logger makes inside
 * it, across awaits, timers and callbacks. Contexts nest; the inner one wins on a shared key.
 */
export function withContext<T>(attrs: object, action: () => T): T {
  check("the attrs of withContext", attrs, anObject);
  check("the second argument of withContext", action, aFunction);
  const outer = currentContext();
  // Made on first use, because an AsyncLocalStorage slows every promise in the process.
  processWide.contextStore ??= platform.contextStore();
  const merged = assign(assign({}, outer?.attrs), attrsFromArgs([attrs]));
  return (processWide.contextStore as Store).run({ attrs: merged, outer }, action);
}
