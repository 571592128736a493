// A process on a fake clock. The package's real source runs in it, with the host's globals replaced.
import * as asyncHooks from "node:async_hooks";
import { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { setImmediate as realTurn } from "node:timers/promises";
import { buildSync } from "esbuild";
import { ROOT } from "../helpers/processes.js";

const TIMERS = ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "setImmediate"];
const GLOBALS = [...TIMERS, "globalThis", "process", "performance", "console", "fetch", "Date", "Math"];

const contents = 'export * from "slogline"; export * from "slogline/remote";';
const { outputFiles } = buildSync({
  stdin: { contents, resolveDir: ROOT, loader: "ts" },
  tsconfig: `${ROOT}/tsconfig.json`,
  define: { IS_BROWSER: "false" },
  external: ["string-width"],
  bundle: true,
  platform: "node",
  write: false,
});
const evaluate = new Function("module", "require", ...GLOBALS, outputFiles[0].text);
const require = createRequire(import.meta.url);

/** A subclass keeps `new Date()` working, and has a `now` of its own. */
const dateWith = (now) => Object.assign(class extends Date {}, { now });
const mathWith = (random) => Object.assign(Object.create(Math), { random });

export class Host {
  now = 0;
  /** How the process ended: its status, or the name of a signal. */
  ending = undefined;
  stderr = [];
  mostTimers = 0;
  /** The program may replace it. */
  fetch = undefined;
  #timers = new Set();
  #stores = [];

  constructor(random) {
    const stores = this.#stores;
    class AsyncLocalStorage extends asyncHooks.AsyncLocalStorage {
      constructor() {
        super();
        stores.push(this);
      }
    }
    this.AsyncLocalStorage = AsyncLocalStorage;
    const builtIns = {
      async_hooks: { ...asyncHooks, AsyncLocalStorage },
      worker_threads: { isMainThread: true },
    };
    const print = (text) => void (this.ending === undefined && this.stderr.push(String(text)));
    this.process = Object.assign(new EventEmitter(), {
      env: {},
      versions: {},
      pid: 2,
      nextTick: process.nextTick,
      stderr: { write: print },
      cwd: () => "/",
      uptime: () => this.now / 1000,
      exit: (status) => this.exit(status),
      kill: (_pid, signal) => this.signal(signal),
      getBuiltinModule: (name) => builtIns[name.replace("node:", "")] ?? require(name),
    });
    const clear = (timer) => void this.#timers.delete(timer);
    const globals = {
      setTimeout: (action, ms) => this.after(Math.max(ms || 0, 1), action),
      setImmediate: (action) => this.after(0, action),
      setInterval: (action, ms) => this.every(ms, action),
      clearTimeout: clear,
      clearInterval: clear,
      process: this.process,
      performance: { now: () => this.now },
      console: { error: print },
      fetch: (...args) => this.fetch(...args),
      Date: dateWith(() => 1e12 + Math.floor(this.now)),
      Math: mathWith(random),
    };
    globals.globalThis = globals;
    const module = {};
    evaluate(module, require, ...GLOBALS.map((name) => globals[name]));
    this.slogline = module.exports;
  }

  /** A timer, which keeps the process alive until its `unref` is called. */
  after(ms, action) {
    const timer = { at: this.now + ms, action: asyncHooks.AsyncResource.bind(action), holds: true };
    timer.unref = () => Object.assign(timer, { holds: false });
    timer.cancel = () => this.#timers.delete(timer);
    this.mostTimers = Math.max(this.mostTimers, this.#timers.add(timer).size);
    return timer;
  }

  every(ms, action) {
    return Object.assign(this.after(ms, action), { period: ms });
  }

  sleep(ms) {
    return new Promise((wake) => this.after(ms, wake));
  }

  exit(status = this.process.exitCode ?? 0) {
    if (this.process._exiting || this.ending !== undefined) return;
    this.process._exiting = true;
    this.process.emit("exit", status);
    this.ending = status;
  }

  signal(name) {
    if (!this.process.emit(name, name)) this.ending ??= name;
  }

  crash(error) {
    this.process.emit("uncaughtExceptionMonitor", error, "uncaughtException");
    if (!this.process.emit("uncaughtException", error)) this.exit(1);
  }

  /** The event loop. It stops when the process ends, or at the time `limit`. */
  async run(limit) {
    const isAlive = () => [...this.#timers].some(({ holds }) => holds);
    for (let turns = 0; turns < 1e6 && this.now < limit; turns++) {
      await realTurn();
      if (this.ending === undefined && !isAlive()) {
        new asyncHooks.AsyncResource("beforeExit").runInAsyncScope(() => this.process.emit("beforeExit"));
        await realTurn();
        if (!isAlive()) this.exit();
      }
      if (this.ending !== undefined) break;
      const next = [...this.#timers].reduce((first, timer) => (timer.at < first.at ? timer : first));
      this.now = next.at;
      if (next.period) next.at += next.period;
      else next.cancel();
      next.action();
    }
    // Before Node 24, each one that is left on slows every promise.
    for (const store of this.#stores) store.disable();
  }
}
