// Random programs against random collectors. SEEDS=5000 runs more of them, and SEED=17 runs one.
import { expect, test } from "vitest";
import { range } from "../helpers/processes.js";
import { KINDS } from "./collector.js";
import { simulate } from "./program.js";

const { SEED, SEEDS = 20 } = process.env;
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const LAST_FLUSH_MS = { crash: 2000, exitOnFatal: 2000, signal: 5000 };

/** A run, with the books of both sides. */
function audit(run) {
  const { host, collector, records, reports, plan } = run;
  const { requests } = collector;
  const takenAt = new Map(requests.flatMap(({ taken, endedAt }) => taken.map((id) => [id, endedAt])));
  const onStderr = host.stderr.map((line) => Number(/lost (\d+)/.exec(line)?.[1] ?? 0));
  return {
    ...run,
    requests,
    takenAt,
    missing: range(records.length).filter((id) => !takenAt.has(id)),
    counted: sum(onStderr) + sum(reports.map(({ lost }) => lost)),
    /** Whether nothing that the program itself did can cost a record. */
    isCareful: plan.options.maxQueue > records.length && !run.hasClosed,
    lastFlushAt: plan.ending in LAST_FLUSH_MS ? run.endingAt : Infinity,
    bySink: range(run.sinks).map((at) => requests.filter(({ url }) => url.endsWith(`/${at + 1}`))),
  };
}

const INVARIANTS = {
  "each record is taken once, or counted as lost once"({ missing, counted, requests, takenAt }) {
    expect(counted).toBe(missing.length);
    expect(sum(requests.map(({ taken }) => taken.length))).toBe(takenAt.size);
  },

  "a healthy collector loses nothing"({ behaviour, isCareful, plan, missing, records, host, endingAt }) {
    const hasTime = plan.ending in LAST_FLUSH_MS ? plan.latency === 1 : plan.ending !== "exit";
    if (!behaviour.isHealthy || !isCareful || !hasTime) return;
    // A flush waits for 25 s at most.
    if (plan.ending === "flush and exit" && host.now - endingAt > 24_999) return;
    // No logger can flush what it knows only as a function.
    if (plan.isBehindFunction && plan.ending === "flush and exit") return;
    expect(missing.filter((id) => !records[id].isLate && !records[id].isEcho)).toEqual([]);
  },

  "an outage drops nothing, and a bad record costs only itself"(run) {
    const { behaviour, isCareful, missing, outlasted = 0 } = run;
    if (isCareful) expect(missing.filter((id) => id < outlasted && !behaviour.isBad?.(id))).toEqual([]);
  },

  "a flush waits for all before it, in replaced outputs too"({
    behaviour,
    isCareful,
    plan,
    flushes,
    takenAt,
  }) {
    for (const { until, startedAt, endedAt } of flushes) {
      // One flush may wait behind another.
      expect(endedAt - startedAt).toBeLessThan(51_000);
      if (behaviour.isHealthy && isCareful && !plan.isBehindFunction && plan.latency < 100)
        expect(range(until).filter((id) => !(takenAt.get(id) <= endedAt))).toEqual([]);
    }
  },

  "the record of a crash does not wait behind others"({ behaviour, records, takenAt, host }) {
    const id = records.findIndex(({ level, isAfterClose }) => level === "fatal" && !isAfterClose);
    if (id < 0 || behaviour.isBad || !(behaviour.recoversAt <= records[id].at)) return;
    expect([takenAt.get(id) - records[id].at <= 600, host.ending]).toEqual([true, 1]);
  },

  "order is kept"({ bySink, behaviour, lastFlushAt }) {
    if (behaviour.isPartial) return;
    for (const requests of bySink) {
      const before = requests.filter(({ startedAt }) => startedAt < lastFlushAt);
      // To tell a bad record from an outage, a single later one is sent past a record that has failed alone.
      const isProbe = ({ ids }, at) => {
        const last = before[at - 1];
        return ids.length === 1 && last?.ids.length === 1 && !last.taken.length && last.ids[0] < ids[0];
      };
      const ids = before.flatMap((request, at) => (isProbe(request, at) ? [] : request.taken));
      expect(ids.filter((id, at) => id < ids[at - 1])).toEqual([]);
    }
  },

  "requests are bounded in size, and go one at a time"({ bySink, plan, lastFlushAt }) {
    for (const requests of bySink) {
      const isTooLarge = ({ ids, size }) => ids.length > plan.options.maxBatch || size > 1.1e6;
      const isTooEarly = ({ startedAt }, at) => {
        const { endedAt = Infinity, retryAfter = 0 } = requests[at - 1] ?? { endedAt: 0 };
        return startedAt < Math.min(endedAt + retryAfter * 1000, lastFlushAt);
      };
      expect([requests.filter(isTooLarge), requests.filter(isTooEarly)]).toEqual([[], []]);
    }
  },

  "requests are bounded in number"({ requests, records, missing, behaviour, host, sinks }) {
    const fruitless = requests.filter(({ taken }) => !taken.length).length;
    if (behaviour.isHealthy) expect(requests.length).toBeLessThanOrEqual(records.length);
    else if (behaviour.isFlaky) expect(fruitless).toBeLessThan(requests.length * 0.9 + sinks * 100);
    else if (behaviour.recoversAt && !behaviour.isBad)
      expect(fruitless).toBeLessThan(sinks * (30 + (behaviour.recoversAt / 1000) * 2));
    else expect(fruitless).toBeLessThan(missing.length * 60 + sinks * (30 + (host.now / 1000) * 2));
  },

  "memory is bounded"({ plan, records, reports, takenAt, host, sinks }) {
    expect(host.mostTimers).toBeLessThan(1100);
    if (plan.onErrorOf === "nobody" || plan.onErrorLogs !== "never" || plan.isBehindFunction) return;
    // A loss is told within a second, so what is neither taken nor told by then is still held.
    const { maxQueue } = plan.options;
    for (const [id, { at, isLate }] of records.entries()) {
      // From here on, a loss may be told on stderr.
      if (isLate) break;
      if (id % 50 || at + 1100 > host.now) continue;
      const told = sum(reports.filter((report) => report.at <= at + 1100).map(({ lost }) => lost));
      const taken = [...takenAt.values()].filter((time) => time <= at + 1100).length;
      expect(id - told - taken).toBeLessThanOrEqual(sinks * maxQueue * 2);
    }
  },

  "reports are rate-limited"({ reports, host, records, flushes, sinks }) {
    const late = records.filter(({ isLate }) => isLate).length;
    const allowed = sinks * (6 + host.now / 1000 + flushes.length) + late;
    expect(Math.max(reports.length, host.stderr.length)).toBeLessThan(allowed);
  },

  "requests are outside the caller's context, and cause no others"({ requestsInContext, requests }) {
    expect([requestsInContext, requests.filter(({ ids }) => ids.includes(1e9))]).toEqual([0, []]);
  },

  "it ends"({ host, plan, endingAt, requests, behaviour }) {
    // Docker waits for ten seconds.
    if (plan.ending === "signal" && plan.shutdown === "closes its server")
      return expect([host.ending, host.now - endingAt < 10_000]).toEqual([0, true]);
    expect(host.ending).toBe({ crash: 1, exitOnFatal: 1, signal: "SIGTERM" }[plan.ending] ?? 0);
    if (plan.ending in LAST_FLUSH_MS)
      return expect(host.now - endingAt).toBeLessThanOrEqual(LAST_FLUSH_MS[plan.ending] + 1e-6);
    // Only a collector that is still dealing with records may hold the program longer.
    if (behaviour.isBad || plan.kind === "any answer") return;
    const lastAt = Math.max(endingAt, ...requests.map((each) => (each.isFinal ? each.endedAt : 0)));
    expect(host.now - lastAt).toBeLessThan(30_000 + plan.options.timeout * 4);
  },
};

test.each(Object.keys(KINDS))("%s", { timeout: 3_600_000, tags: "heavy" }, async (kind) => {
  let requests = 0;
  for (const seed of SEED ? [Number(SEED)] : range(Number(SEEDS))) {
    const run = audit(await simulate(seed * 31 + kind.length, kind));
    requests += run.requests.length;
    for (const [name, check] of Object.entries(INVARIANTS)) {
      try {
        check(run);
      } catch (error) {
        error.message = `SEED=${seed} breaks "${name}": ${error.message}\n${JSON.stringify(run.plan)}`;
        throw error;
      }
    }
  }
  expect(requests).toBeGreaterThan(0);
});
