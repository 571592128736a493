import type { AsyncStore, ContextStore } from "./platform.js";

interface AsyncStoreClass {
  new <T>(): AsyncStore<T>;
  bind(action: () => void): () => void;
  snapshot?(): <T>(action: () => T) => T;
}

interface AsyncHooks {
  AsyncLocalStorage?: AsyncStoreClass;
}

/** Where the entry for Cloudflare Workers leaves `node:async_hooks`; see scripts/bundle.ts. */
const ASYNC_HOOKS = Symbol.for("slogline.async_hooks");

const host = globalThis as AsyncHooks & {
  process?: { getBuiltinModule?(name: string): AsyncHooks | undefined };
  [ASYNC_HOOKS]?: AsyncHooks;
};

/** `AsyncLocalStorage`, found with no import. Vercel's edge has it as a global, and browsers not at all. */
export const asyncStore = (): AsyncStoreClass | undefined =>
  host.AsyncLocalStorage ??
  (host[ASYNC_HOOKS] ?? host.process?.getBuiltinModule?.("async_hooks"))?.AsyncLocalStorage;

/** Without AsyncLocalStorage a context lasts until the first `await`. */
function synchronousStore<T>(): ContextStore<T> {
  let current: T | undefined;
  return {
    getStore: () => current,
    run(value, action) {
      const outer = current;
      current = value;
      try {
        return action();
      } finally {
        current = outer;
      }
    },
  };
}

export function contextStore<T>(): ContextStore<T> {
  const Store = asyncStore();
  return Store ? new Store() : synchronousStore();
}
