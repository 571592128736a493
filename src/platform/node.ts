import { fs, loadBuiltIn } from "./built-ins.js";
import { drainAtExit } from "./ending.js";
import type { Platform } from "./platform.js";
import { onSignal } from "./signals.js";
import { originalPosition, sourceMapPeriod } from "./source-maps.js";
import { checkConsole, warnOnStderr } from "./stdio.js";
import { onUncaught } from "./uncaught.js";

let asyncHooks: typeof import("node:async_hooks") | undefined;
let stringWidth: ((text: string) => number) | undefined;

/** A removed directory or a sandbox can make any of these calls throw. */
function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

// The global is a getter, and this is asked for every stack.
const host = process;
const readCwd = () => host.cwd();

let lastSeenNow: unknown;
let realNow: (() => number) | undefined;

/**
 * Next.js replaces `Date.now` with a function that fails a prerender, so there the clock of a fresh realm is read.
 * Any other replacement is heeded, such as that of fake timers.
 */
function now(): number {
  if (Date.now !== lastSeenNow) {
    lastSeenNow = Date.now;
    const isOfNext = Date.now.name === "bound now" && !!platform.env("NEXT_RUNTIME");
    realNow = isOfNext ? loadBuiltIn("vm").runInNewContext("Date").now : undefined;
  }
  return realNow ? realNow() : Date.now();
}

export const platform: Platform = {
  env: (name) => orElse(() => process.env[name], undefined),
  now,
  cwd: () => orElse(readCwd, ""),
  homes() {
    const home = orElse(() => loadBuiltIn("os").homedir(), "");
    // Stack frames hold real paths, so a home behind a symbolic link has two names.
    return home ? [...new Set([home, orElse(() => fs.realpathSync.native(home), home)])] : [];
  },
  identity: () => ({ pid: process.pid, hostname: orElse(() => loadBuiltIn("os").hostname(), undefined) }),
  stylesConsole: () => false,
  warn: (line) => orElse(() => warnOnStderr(line), undefined),
  exit: (status) => process.exit(status),
  drainAtExit,
  cancelsWork: false,
  checkConsole,
  onUncaught,
  onSignal,
  contextStore: () => new (loadBuiltIn("async_hooks").AsyncLocalStorage)(),
  bindToNow(action) {
    asyncHooks ??= loadBuiltIn("async_hooks");
    const resource = new asyncHooks.AsyncResource("slogline");
    return () => resource.runInAsyncScope(action);
  },
  sourceMapPeriod: () => sourceMapPeriod(now),
  originalPosition,
  width(text) {
    // Bundled, and required here so that its Unicode tables are built only if they are needed.
    stringWidth ??= require("string-width").default as (text: string) => number;
    return stringWidth(text);
  },
  inspect: (value, options) => loadBuiltIn("util").inspect(value, options),
  byteLength: Buffer.byteLength,
};
