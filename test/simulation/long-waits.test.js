// Chosen cases that take minutes on a real clock, and that a few random runs would seldom meet.
import { describe, expect, test } from "vitest";
import { seeded } from "../../bench/seeded.ts";
import { lostIn } from "../helpers/collector.js";
import { range } from "../helpers/processes.js";
import { Collector, OUTAGES } from "./collector.js";
import { Host } from "./host.js";
import { read } from "./program.js";

/** Runs `main` to the end of its process. `write` logs the next numbered records to each sink. */
async function play(answer, main, { seed = 1, latency = 20, timeouts = [5000], ...options } = {}) {
  const host = new Host(seeded(seed).next);
  const collector = new Collector(host, { answer }, latency.call ? latency : () => latency);
  host.fetch = (...args) => collector.fetch(...args);
  const { createLogger, httpSink } = host.slogline;
  let [id, lost] = [0, 0];
  const onError = (error) => (lost += error.lost);
  const logs = timeouts.map((timeout) =>
    createLogger({
      format: "json",
      redact: false,
      onError,
      sink: httpSink("http://collector.test", { timeout, ...options }),
    }),
  );
  const write = (count) => {
    for (const last = id + count; id < last; id++) for (const log of logs) log.info("m", { id });
  };
  main(write, host, logs[0]);
  await host.run(3_600_000);
  expect(host.ending).toBe(0);
  const { requests } = collector;
  lost += lostIn(host.stderr.join());
  return {
    taken: requests.flatMap(({ taken }) => taken),
    lost,
    logged: id,
    requests,
    seconds: host.now / 1000,
  };
}

const eachSecond = (seconds, count) => async (write, host) => {
  for (const _ of range(seconds)) await host.sleep(1000, write(count));
};

test.each(OUTAGES)("ten minutes of %j drop nothing", async (fault) => {
  const { taken, lost } = await play((_, now) => (now < 600_000 ? fault : 200), eachSecond(640, 1));
  expect([taken.toSorted((a, b) => a - b), lost]).toEqual([range(640), 0]);
  // Only a probe can be early.
  expect(taken.filter((id, at) => id > taken[at + 1]).length).toBeLessThanOrEqual(1);
});

test.each([
  ["a run of 300", (id) => id >= 50 && id < 350],
  ["every third", (id) => id % 3 === 1],
])("where %s records are bad, all others arrive", { tags: "heavy" }, async (_, isBad) => {
  const { taken, lost } = await play((ids) => (ids.some(isBad) ? 500 : 200), eachSecond(150, 10));
  const good = range(1500).filter((id) => !isBad(id));
  expect([taken.toSorted((a, b) => a - b), lost]).toEqual([good, 1500 - good.length]);
});

test("a bad record with none behind it holds the program's end once", async () => {
  const { taken, lost, seconds } = await play(
    (ids) => (ids.includes(2) ? 500 : 200),
    (write) => write(3),
  );
  expect([taken, lost, seconds < 10]).toEqual([[0, 1], 1, true]);
});

test("an outage does not drop a record that is alone in it", async () => {
  const main = (write, host) => host.sleep(640_000, write(1));
  expect(await play((_, now) => (now < 600_000 ? 500 : 200), main)).toMatchObject({ taken: [0], lost: 0 });
});

test("at the program's end, a slow collector gets as long as it needs", async () => {
  const run = await play(
    () => 200,
    (write) => write(200),
    { maxBatch: 10, latency: 4000 },
  );
  expect(run).toMatchObject({ taken: range(200), lost: 0 });
});

test("so it does beside a listener that logs at each beforeExit, and the program still ends", async () => {
  const main = (write, host) => write(200, void host.process.on("beforeExit", () => write(1)));
  const { taken } = await play(() => 200, main, { maxBatch: 10, latency: 4000 });
  expect(taken.slice(0, 200)).toEqual(range(200));
});

test("the retries of several sinks that hang do not keep each other going", async () => {
  const { lost, seconds } = await play(() => "hang", eachSecond(300, 1), {
    timeouts: [47_000, 53_000, 59_000, 61_000],
  });
  expect([lost, seconds < 450]).toEqual([1200, true]);
});

describe("an unref'd timer that logs", () => {
  const beatEvery =
    (ms, seconds = 0) =>
    (write, host) => {
      host.every(ms, () => write(1)).unref();
      host.sleep(seconds * 1000, write(1));
    };

  test.each([
    ["refused", 5000, 9],
    ["hang", 10_000, 14],
    ["hang", 100, 24],
    [200, 100, 1],
  ])("lets the program end, against %j and every %i ms", async (answer, ms, mostSeconds) => {
    const { taken, lost, logged, seconds } = await play(() => answer, beatEvery(ms), { latency: 150 });
    expect(taken.length + lost).toBe(logged);
    expect(seconds).toBeLessThan(mostSeconds);
  });

  test("gets one more flush for what it logs during the first", async () => {
    const { taken } = await play(() => 200, beatEvery(100), { latency: 150 });
    expect(taken).toEqual([0, 1]);
  });

  test.each([1, 1000])("does not keep sinks sending in turns, with batches of %i", async (maxBatch) => {
    const latencies = seeded(3);
    const options = { timeouts: [5000, 5000, 5000], interval: 0, maxBatch, maxQueue: 20 };
    const run = await play(() => 200, beatEvery(50, 10), {
      ...options,
      latency: () => 300 + latencies.below(100),
    });
    expect([run.taken.length + run.lost, run.seconds < 60]).toEqual([run.logged * 3, true]);
  });

  test("lets the program end if a listener of beforeExit started it", async () => {
    const main = (write, host) => host.process.once("beforeExit", () => beatEvery(100)(write, host));
    const { taken, seconds } = await play(() => 200, main, { latency: 150 });
    expect([taken[0], seconds < 2]).toEqual([0, true]);
  });
});

test.each([200, "refused"])(
  "a listener that flushes at each beforeExit lets the program end, against %j",
  async (answer) => {
    const main = (write, host, log) => host.process.on("beforeExit", () => log.flush(write(1)));
    const { taken, lost, logged, seconds } = await play(() => answer, main);
    expect([taken.length + lost, seconds < 20]).toEqual([logged, true]);
  },
);

test.each([2, 3, 4, 5, 6])(
  "after an outage, a balancer with one of %i servers up drops nothing",
  { tags: "heavy" },
  async (servers) => {
    for (const seed of range(3)) {
      let turn = seed;
      const answer = (_, now) => (now > 120_000 || (now > 8000 && ++turn % servers === 0) ? 200 : 500);
      const { taken, lost } = await play(answer, eachSecond(140, 5), { seed });
      expect([taken.length, lost]).toEqual([700, 0]);
    }
  },
);

describe("lines that read returns in retry", () => {
  const answering = (isRefused) => (ids, now) => ({
    status: 200,
    items: ids.map((id) => (isRefused(id, now) ? 429 : 201)),
  });

  test.each([1, 40])(
    "are backed off, dropped and counted, if %i never pass while others do",
    { tags: "heavy" },
    async (bad) => {
      const { taken, lost, requests } = await play(
        answering((id) => id < bad),
        eachSecond(600, 50),
        { read },
      );
      const tries = requests.filter(({ ids }) => ids.includes(0)).map(({ startedAt }) => startedAt);
      expect([taken, lost]).toEqual([range(30_000).slice(bad), bad]);
      expect(tries.length).toBeLessThan(20);
      expect(tries.at(-1) - tries.at(-2)).toBeGreaterThan(10_000);
      // The others have not waited for them.
      const isHeldBack = ({ taken, endedAt }) => endedAt > Math.floor(taken[0] / 50) * 1000 + 1500;
      expect(requests.filter(isHeldBack)).toEqual([]);
    },
  );

  test("do not keep a flush waiting to its end", async () => {
    let took;
    const main = async (write, host, log) => {
      host.every(20, () => write(1)).unref();
      await host.sleep(2000, write(1));
      await log.flush();
      took = host.now - 2000;
    };
    const { taken, requests } = await play(
      answering((id) => id === 0),
      main,
      { read },
    );
    expect([taken.includes(0), took < 12_000, requests.length < 30]).toEqual([false, true, true]);
  });

  test("are kept through ten minutes in which the service takes none", async () => {
    const isRefused = (id, now) => now < 600_000 && (id < 3 || now > 2000);
    const { taken, lost } = await play(answering(isRefused), eachSecond(640, 5), { read });
    expect([taken.length, lost]).toEqual([3200, 0]);
  });

  test("are kept by a service that is too busy for half of all lines", async () => {
    const { next } = seeded(5);
    const { taken, lost } = await play(
      answering(() => next() < 0.5),
      async (write, host) => {
        await eachSecond(100, 100)(write, host);
        await host.sleep(200_000);
      },
      { read },
    );
    expect([taken.length, lost]).toEqual([10_000, 0]);
  });
});

describe("after a signal that the program listens for", () => {
  const shuttingDown = (listener) => (write, host, log) => {
    host.slogline.flushOnSignal(log);
    host.process.once("SIGTERM", () => listener(write, host, log));
    host.sleep(100, write(1)).then(() => host.signal("SIGTERM"));
  };

  test.each([
    [100, 5.3],
    [6000, 8.3],
  ])("a flush %i ms later gives up on a silent collector in time", async (ms, mostSeconds) => {
    const main = shuttingDown(async (write, host, log) => {
      await host.sleep(ms);
      await log.flush(write(1));
    });
    const { lost, seconds } = await play(() => "hang", main, { timeouts: [60_000] });
    expect(lost).toBe(2);
    expect(seconds).toBeLessThan(mostSeconds);
  });

  test.each([400, 3000])(
    "a long shutdown loses nothing to a collector that answers in %i ms",
    async (latency) => {
      const { taken, lost } = await play(() => 200, shuttingDown(eachSecond(20, 1)), { latency });
      expect([taken, lost]).toEqual([range(21), 0]);
    },
  );

  test("a program that lives on gets its patient flushes back", async () => {
    const main = shuttingDown(async (write, host, log) => {
      await host.sleep(60_000);
      await log.flush(write(1));
      host.exit();
    });
    const answer = (_, now) => (now > 50_000 && now < 65_000 ? 503 : 200);
    expect(await play(answer, main)).toMatchObject({ taken: [0, 1], lost: 0 });
  });
});
