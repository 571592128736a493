// A random program that ships its records, and what it and the collector saw.
import { seeded } from "../../bench/seeded.ts";
import { Collector, KINDS } from "./collector.js";
import { Host } from "./host.js";

const MAX_RUN_MS = 36_000_000;
const LEVELS = ["debug", "info", "info", "info", "warn", "error"];
const ENDINGS = [
  "by itself",
  "by itself",
  "flush and exit",
  "close",
  "exit",
  "crash",
  "exitOnFatal",
  "signal",
  "signal",
];
/** What the program's own listener does about a signal. */
const SHUTDOWNS = ["none", "none", "raises it if alone", "raises it after a cleanup", "closes its server"];

/** As a recipe for a bulk API would. */
export async function read(response, lines) {
  const statuses = await response.json();
  return {
    retry: lines.filter((_, at) => statuses[at] === 429),
    lost: statuses.filter((status) => status === 400).length,
  };
}

function choosePlan(random, kind) {
  const { pick, next } = random;
  return {
    kind,
    options: {
      maxBatch: pick([5, 100, 1000]),
      maxQueue: pick([60, 100_000, 100_000, 100_000]),
      interval: pick([0, 50, 1000, 5000]),
      timeout: pick([1000, 5000, 5000, 60_000]),
    },
    latency: pick([1, 20, 20, 400]),
    onErrorOf: pick(["sink", "logger", "nobody"]),
    onErrorLogs: pick(["never", "at once", "later"]),
    isBehindFunction: next() < 0.15,
    logsFetches: next() < 0.25,
    logsAtIdle: next() < 0.15,
    logsAtExit: next() < 0.15,
    /** The period of an unref'd timer that logs while the program ends. */
    heartbeat: pick([0, 0, 0, 100, 5000]),
    /** How many times a listener of `beforeExit` finds more work. */
    jobsAtIdle: pick([0, 0, 0, 1, 5]),
    /** Whether the program is still there well after the collector has recovered. */
    outlasts: next() < 0.6,
    ending: pick(ENDINGS),
    shutdown: pick(SHUTDOWNS),
  };
}

class Program {
  /** By id: `{ level, at, sink, isEcho, isAfterClose }`. */
  records = [];
  /** For each finished flush: how many records came before it, and its times. */
  flushes = [];
  reports = [];
  requestsInContext = 0;
  sinks = 0;
  #isClosed = false;

  constructor(seed, kind) {
    const random = seeded(Math.imul(seed, 2654435761) ^ (seed << 13));
    this.random = random;
    this.plan = choosePlan(random, kind);
    this.host = new Host(seeded(seed).next);
    this.behaviour = KINDS[kind](random);
    const latency = () => this.plan.latency * (0.5 + random.next());
    this.collector = new Collector(this.host, this.behaviour, latency);
    this.span = new this.host.AsyncLocalStorage();
    this.log = this.host.slogline.log;
    this.host.fetch = (...args) => this.#fetch(...args);
  }

  async #fetch(...args) {
    if (this.span.getStore()) this.requestsInContext++;
    if (this.plan.logsFetches) this.log.info("calling", { id: 1e9 });
    try {
      return await this.collector.fetch(...args);
    } finally {
      if (this.plan.logsFetches) this.log.info("called", { id: 1e9 });
    }
  }

  #note(level, more) {
    const record = { level, at: this.host.now, sink: this.sinks, isAfterClose: this.#isClosed, ...more };
    return this.records.push(record) - 1;
  }

  #write(level, size = 0, more = {}) {
    if (this.host.ending !== undefined) return;
    this.log[level]("m", { id: this.#note(level, more), text: " ".repeat(size) });
  }

  #onError = async (error) => {
    if (this.host.ending !== undefined) return;
    // The bound stops an endless loop, which the checks then see.
    if (this.reports.push({ at: this.host.now, lost: error.lost ?? 0 }) > 20_000) return;
    if (this.plan.onErrorLogs === "later" && !this.host.process._exiting) await this.host.sleep(3);
    if (this.plan.onErrorLogs !== "never") this.#write("warn", 0, { isEcho: true });
  };

  #configure() {
    const { configure, httpSink, jsonHandler } = this.host.slogline;
    const { options, onErrorOf, isBehindFunction, ending } = this.plan;
    const http = httpSink(`http://collector.test/${this.sinks + 1}`, {
      ...options,
      ...(this.behaviour.isPartial && { read }),
      ...(onErrorOf === "sink" && { onError: this.#onError }),
    });
    const sink = isBehindFunction ? (line, level) => http.write(line, level) : http;
    configure({
      level: "debug",
      redact: false,
      handler: jsonHandler({ sink }),
      exitOnFatal: ending === "exitOnFatal",
      ...(onErrorOf === "logger" && { onError: this.#onError }),
    });
    this.sinks++;
    this.#isClosed = false;
  }

  async #flush() {
    const flush = { until: this.records.length, startedAt: this.host.now };
    await this.log.flush();
    if (this.host.ending === undefined) this.flushes.push({ ...flush, endedAt: this.host.now });
  }

  #close() {
    this.#isClosed = true;
    this.hasClosed = true;
    return this.log.close();
  }

  async #burst(count, size, pause) {
    for (let left = count; left > 0; left--) {
      this.#write(this.random.pick(LEVELS), size);
      if (pause) await this.host.sleep(pause);
    }
  }

  #step() {
    const { pick, next, below } = this.random;
    const chance = next();
    if (chance < 0.35) return this.#burst(pick([1, 3, 40, 300]), below(200), pick([0, 0, 2]));
    if (chance < 0.4) return this.#burst(pick([1, 25]), 60_000, pick([0, 10]));
    if (chance < 0.5) return this.#burst(below(12), 0, 700);
    if (chance < 0.7) return this.host.sleep(pick([1, 100, 2000]));
    if (chance < 0.8) return this.#flush();
    if (chance < 0.9) return void this.#flush();
    if (chance < 0.92) return this.#configure();
    if (chance < 0.98) return this.#burst(3, 0, 0).then(() => this.#flush(this.#configure()));
    return void this.#close();
  }

  /** Waits until the collector has recovered, and has long taken nothing more. */
  async #outlast() {
    const { host, behaviour, collector } = this;
    if (behaviour.recoversAt === undefined) return;
    await host.sleep(Math.max(behaviour.recoversAt - host.now, 0));
    const mostRest = 60_000 + this.plan.options.timeout * this.sinks * 4;
    let seen;
    do {
      seen = collector.requests.reduce((sum, { taken }) => sum + taken.length, 0);
      await host.sleep(mostRest);
    } while (seen < collector.requests.reduce((sum, { taken }) => sum + taken.length, 0));
    this.outlasted = this.records.length;
  }

  async #end() {
    const { host, plan } = this;
    this.endingAt = host.now;
    if (plan.heartbeat) host.every(plan.heartbeat, () => this.#write("info", 0, { isLate: true })).unref();
    if (plan.ending === "flush and exit") await this.#flush();
    if (plan.ending === "close") await this.#close();
    if (plan.ending.endsWith("exit")) host.exit(0);
    if (plan.ending === "exitOnFatal") this.#write("fatal");
    if (plan.ending === "crash") host.crash(Object.assign(new Error("boom"), { id: this.#note("fatal") }));
    // A server would still be listening.
    const server = ["crash", "exitOnFatal", "signal"].includes(plan.ending) && host.after(1e9, () => {});
    if (plan.ending === "signal") this.#signal(server);
  }

  #signal(server) {
    const { host, plan } = this;
    const { process } = host;
    const listener = async (signal) => {
      if (plan.shutdown !== "raises it if alone") await host.sleep(150);
      else if (process.listenerCount(signal) > 1) return;
      this.#write("info");
      if (plan.shutdown === "closes its server") return server.cancel();
      process.off(signal, listener).kill(process.pid, signal);
    };
    if (plan.shutdown !== "none") process.on("SIGTERM", listener);
    host.signal("SIGTERM");
  }

  async #job() {
    await this.host.sleep(this.random.pick([1, 300]));
    this.#write("info");
    this.endingAt = this.host.now;
  }

  async main() {
    const { host, plan, log } = this;
    const { logUncaught, flushOnSignal, withContext } = host.slogline;
    if (plan.logsAtIdle) host.process.on("beforeExit", () => this.#write("info", 0, { isLate: true }));
    let jobs = plan.ending === "by itself" ? plan.jobsAtIdle : 0;
    host.process.on("beforeExit", () => jobs-- > 0 && this.#job());
    this.#configure();
    logUncaught(log);
    flushOnSignal?.(log);
    for (let steps = 2 + this.random.below(10); steps > 0; steps--)
      await this.span.run("a user's request", () => withContext({ user: 1 }, () => this.#step()));
    if (plan.outlasts) await this.#outlast();
    if (plan.logsAtExit) host.process.on("exit", () => this.#write("info", 0, { isLate: true }));
    await this.#burst(this.random.pick([0, 2, 150]), 0, 0);
    await this.#end();
  }
}

export async function simulate(seed, kind) {
  const program = new Program(seed, kind);
  let fault;
  program.main().catch((error) => {
    fault = error;
  });
  await program.host.run(MAX_RUN_MS);
  if (fault) throw fault;
  return program;
}
