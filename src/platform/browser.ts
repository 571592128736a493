import { isObject } from "../support/checks.js";
import { asyncStore, contextStore } from "./async-store.js";
import type { Platform } from "./platform.js";
import { originalConsole } from "./process-wide.js";

type Listen = (type: string, listener: (event: Record<string, unknown>) => void) => void;

/** What edge runtimes and browsers may or may not have. */
const host = globalThis as {
  process?: { env?: Record<string, string | undefined> };
  navigator?: { userAgent?: string };
  addEventListener?: Listen;
  removeEventListener?: Listen;
};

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
  cancelsWork: host.navigator?.userAgent === "Cloudflare-Workers",
  checkConsole() {},
  onUncaught(record) {
    const types = ["error", "unhandledrejection"];
    const listener: Parameters<Listen>[1] = (event) =>
      record({ error: event.reason ?? event.error ?? event.message, origin: event.type as string });
    for (const type of types) host.addEventListener?.(type, listener);
    return () => {
      for (const type of types) host.removeEventListener?.(type, listener);
    };
  },
  onSignal: () => () => {},
  contextStore,
  bindToNow: (action) => {
    const Store = asyncStore();
    return Store && Object.hasOwn(Store, "snapshot") ? Store.bind(action) : action;
  },
  sourceMapPeriod: () => undefined,
  originalPosition: () => undefined,
  width: (text) => text.length,
  inspect: (value) => (isObject(value) ? "[Object]" : String(value)),
  byteLength,
};
