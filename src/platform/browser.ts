import { isObject } from "../support/checks.js";
import { asyncStore, contextStore } from "./async-store.js";
import { isInBrowser, page, storedLevel } from "./page.js";
import type { Platform } from "./platform.js";
import { originalConsole } from "./process-wide.js";

/** Counted here because jsdom, where many tests run, has no TextEncoder. */
function byteLength(text: string): number {
  let bytes = text.length;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x80) bytes += code < 0x800 || (code >= 0xd800 && code <= 0xdfff) ? 1 : 2;
  }
  return bytes;
}

/** `logUncaught` imports page-errors.ts itself, so that a page without it does not carry that. */
export const platform: Omit<Platform, "onUncaught"> = {
  env: (name) => (name === "LOG_LEVEL" && storedLevel()) || page.process?.env?.[name],
  now: () => Date.now(),
  cwd: () => "",
  homes: () => [],
  identity: () => ({}),
  stylesConsole: isInBrowser,
  warn: (line) => originalConsole().error(line),
  exit() {},
  drainAtExit() {},
  cancelsWork: page.navigator?.userAgent === "Cloudflare-Workers",
  checkConsole() {},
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
