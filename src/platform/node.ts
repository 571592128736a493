import { fs, isMainThread, loadBuiltIn } from "./built-ins.js";
import type { Platform, UncaughtListener } from "./platform.js";
import { processWide } from "./process-wide.js";

/** The unchecked methods behind `write` and `toString`. Node, Bun and Deno all have them. */
interface RawBuffer extends Uint8Array {
  utf8Write(text: string, at: number, room: number): number;
  utf8Slice(start: number, end: number): string;
}

const LOGS_UNCAUGHT = Symbol.for("slogline.logsUncaught");
let stringWidth: ((text: string) => number) | undefined;

/** A removed directory or a sandbox can make any of these calls throw. */
function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

function drainAll(): void {
  processWide.exiting = true;
  for (const pending of processWide.pending.values()) pending.drain();
}

function onUncaught(record: UncaughtListener): () => void {
  // A worker's error must still reach its parent, so there it is only watched.
  const event = isMainThread() ? "uncaughtException" : "uncaughtExceptionMonitor";
  const listeners = () => process.listeners("uncaughtException") as unknown[];
  const listener = (error: unknown, origin: string) => {
    // With a listener of the program's own, Node would not exit either.
    const isFatal = listeners().every((each) => LOGS_UNCAUGHT in (each as object));
    const mustExit = isMainThread() && isFatal && listeners().at(-1) === listener;
    record(error, origin, mustExit ? () => process.exit(1) : undefined);
  };
  process.on(event as "uncaughtException", Object.assign(listener, { [LOGS_UNCAUGHT]: true }));
  return () => void process.off(event, listener);
}

export const platform: Platform = {
  env: (name) => orElse(() => process.env[name], undefined),
  cwd: () => orElse(() => process.cwd(), ""),
  homes() {
    const home = orElse(() => loadBuiltIn("os").homedir(), "");
    // Stack frames hold real paths, so a home behind a symbolic link has two names.
    return home ? [...new Set([home, orElse(() => fs.realpathSync.native(home), home)])] : [];
  },
  identity: () => ({ pid: process.pid, hostname: orElse(() => loadBuiltIn("os").hostname(), undefined) }),
  stylesConsole: () => false,
  warn: (line) => void orElse(() => fs.writeSync(2, `${line}\n`), 0),
  exit: (status) => process.exit(status),
  drainAtExit() {
    if (!processWide.exitHook) process.on("exit", drainAll);
    processWide.exitHook = true;
    // A listener added while `exit` is being emitted is never called.
    if ((process as { _exiting?: boolean })._exiting) processWide.exiting = true;
  },
  onUncaught,
  contextStore: () => new (loadBuiltIn("async_hooks").AsyncLocalStorage)(),
  width(text) {
    // Bundled, and required here so that its Unicode tables are built only if they are needed.
    stringWidth ??= require("string-width").default as (text: string) => number;
    return stringWidth(text);
  },
  allocate: (size) => Buffer.allocUnsafeSlow(size),
  encode: (text, into, at) => (into as RawBuffer).utf8Write(text, at, into.length - at),
  decode: (bytes, start, end) => (bytes as RawBuffer).utf8Slice(start, end),
};
