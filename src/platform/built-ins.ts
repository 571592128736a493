import { createRequire } from "node:module";

interface BuiltIns {
  async_hooks: typeof import("node:async_hooks");
  fs: typeof import("node:fs");
  module: typeof import("node:module");
  os: typeof import("node:os");
  tty: typeof import("node:tty");
  util: typeof import("node:util");
  vm: typeof import("node:vm");
  worker_threads: typeof import("node:worker_threads");
  zlib: typeof import("node:zlib");
}

/**
 * Loads a module of Node's when it is needed. An `import` would load it at start-up, and evaluate
 * its lazy exports too: for `fs`, all of streams.
 */
export function loadBuiltIn<Name extends keyof BuiltIns>(name: Name): BuiltIns[Name] {
  return (process.getBuiltinModule ?? createRequire(process.execPath))(`node:${name}`) as BuiltIns[Name];
}

export const fs = loadBuiltIn("fs");

export const isMainThread = (): boolean => loadBuiltIn("worker_threads").isMainThread;
