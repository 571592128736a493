import { isObject } from "../support/checks.js";
import type { ContextStore, Platform } from "./platform.js";
import { originalConsole, processWide, runIdleActions } from "./process-wide.js";

type Listen = (type: string, listener: (event: Record<string, unknown>) => void) => void;

interface AsyncHooks {
  AsyncLocalStorage?: { new <T>(): ContextStore<T>; bind(action: () => void): () => void };
}

/** Where the entry for Cloudflare Workers leaves `node:async_hooks`; see scripts/bundle.ts. */
const ASYNC_HOOKS = Symbol.for("slogline.async_hooks");

/** What edge runtimes and browsers may or may not have. */
const host = globalThis as AsyncHooks & {
  process?: {
    env?: Record<string, string | undefined>;
    getBuiltinModule?(name: string): AsyncHooks | undefined;
  };
  navigator?: { userAgent?: string };
  [ASYNC_HOOKS]?: AsyncHooks;
  addEventListener?: Listen;
  removeEventListener?: Listen;
};

/** Vercel's edge has it as a global, and Cloudflare's as a module that needs no import. */
const asyncStore = () =>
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

/** Counted here because jsdom, where many tests run, has no TextEncoder. */
function byteLength(text: string): number {
  let bytes = text.length;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x80) bytes += code < 0x800 || (code >= 0xd800 && code <= 0xdfff) ? 1 : 2;
  }
  return bytes;
}

export const platform: Platform = {
  env: (name) => host.process?.env?.[name],
  now: () => Date.now(),
  cwd: () => "",
  homes: () => [],
  identity: () => ({}),
  stylesConsole: () => "document" in host || ("importScripts" in host && "location" in host),
  warn: (line) => originalConsole().error(line),
  exit() {},
  drainAtExit() {},
  watchIdle() {
    if (processWide.idleHook || !("document" in host)) return;
    processWide.idleHook = true;
    for (const type of ["visibilitychange", "pagehide"]) host.addEventListener?.(type, runIdleActions);
  },
  cancelsWork: host.navigator?.userAgent === "Cloudflare-Workers",
  checkConsole() {},
  onUncaught(record) {
    const types = ["error", "unhandledrejection"];
    const listener: Parameters<Listen>[1] = (event) =>
      record(event.reason ?? event.error ?? event.message, event.type as string);
    for (const type of types) host.addEventListener?.(type, listener);
    return () => {
      for (const type of types) host.removeEventListener?.(type, listener);
    };
  },
  contextStore() {
    const Store = asyncStore();
    return Store ? new Store() : synchronousStore();
  },
  bindToNow: (action) => {
    const Store = asyncStore();
    return Store && Object.hasOwn(Store, "snapshot") ? Store.bind(action) : action;
  },
  mapsSources: () => false,
  originalPosition: () => undefined,
  width: (text) => text.length,
  inspect: (value) => (isObject(value) ? "[Object]" : String(value)),
  byteLength,
};
