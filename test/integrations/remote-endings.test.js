// How a real process that ships its records ends. These tests mostly wait, so they run side by side.
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { collector, lostIn } from "../helpers/collector.js";
import { isWindows, program, start } from "../helpers/processes.js";

vi.setConfig({ maxConcurrency: 8 });

const hangs = () => null;
const after = (ms) => () => sleep(ms);
const SERVING = 'setInterval(() => {}, 1000); console.log("ready");';
const THROWS_AND =
  '((next, soon = setImmediate) => setTimeout(() => { soon(next); throw new RangeError("boom"); }))';
const setUpLog = (url, options = "maxQueue: 5000") => `const { httpSink } = await import("slogline/remote");
  const collectorUrl = "${url}";
  const newSink = (more) => httpSink(collectorUrl, { ...{ ${options} }, ...more });
  const ship = (more) => configure({ format: "json", sink: newSink(), ...more }); ship();`;

/** Starts `code` in a process whose `log` ships to a collector. `code` may be a function of that set-up. */
async function launch({ onTestFinished }, answer, code, { options, flags = [] } = {}) {
  const server = await collector(answer, onTestFinished);
  const setUp = setUpLog(server.url, options);
  const app = start([...flags, ...program(code.call ? code(setUp) : setUp + code)], {}, onTestFinished);
  const result = app.ended.then(([status, signal]) => ({
    status: status ?? signal,
    stdout: app.stdout,
    stderr: app.stderr,
    lost: lostIn(app.stderr),
    arrived: server.records().map(({ msg }) => msg),
  }));
  const signal = async (name) => {
    await vi.waitUntil(() => app.stdout.includes("ready"), 30_000);
    app.child.kill(name);
  };
  return { app, server, result, signal };
}

const runWith = async (...args) => (await launch(...args)).result;

describe.concurrent("the end of a process", { tags: "heavy" }, () => {
  test("against a collector that hangs, a flood stays in a small heap, and a close or an exit gives up", async (context) => {
    const flood = `for (let i = 0; i < 300; i++) { for (let j = 0; j < 1000; j++) log.info("x".repeat(500), { i, j }); await new Promise(setImmediate); }`;
    const ends = [`${flood} await log.close();`, 'log.info("a");'].map((code) =>
      runWith(context, hangs, code, { flags: ["--max-old-space-size=64"] }),
    );
    expect(await Promise.all(ends)).toMatchObject([
      { status: 0, lost: 300_000 },
      { status: 0, lost: 1 },
    ]);
  });

  test.skipIf(isWindows)("a signal waits five seconds at most, and counts what is left", async (context) => {
    const { signal, result } = await launch(
      context,
      hangs,
      `flushOnSignal(log); log.info("a"); log.info("b"); ${SERVING}`,
      { options: "timeout: 60_000" },
    );
    await signal("SIGTERM");
    expect(await result).toMatchObject({
      status: "SIGTERM",
      lost: 2,
      stderr: expect.stringContaining("2 sent and not yet"),
    });
  });

  test("a natural exit sends the rest, and process.exit counts it", async (context) => {
    const failsOnce = (_seen, _response, n) => (n === 1 ? 500 : 200);
    expect(await runWith(context, failsOnce, 'log.info("a"); log.info("b");')).toMatchObject({
      status: 0,
      stderr: "",
      arrived: ["a", "b"],
    });
    expect(await runWith(context, undefined, 'log.info("c"); process.exit();')).toMatchObject({
      status: 0,
      lost: 1,
      arrived: [],
    });
  });

  test.for([
    ["process.exit()", 200, "process.exit()", 0],
    ["a crash", 200, 'throw new Error("boom")', 1],
    ["a collector that answers 400", 400, "", 0],
  ])(
    "an onError that logs does not keep the program from ending, with %s",
    async ([, answer, end, status], context) => {
      const options = 'onError(error) { console.log(error.lost); log.warn("trouble", error); }';
      const result = await runWith(context, () => answer, `log.info("a"); ${end}`, { options });
      expect(result).toMatchObject({ status, stdout: "1\n", lost: 1 });
    },
  );

  test.for([
    [
      "a wrapped fetch that logs, with two sinks",
      `const real = fetch;
      globalThis.fetch = async (...args) => { const response = await real(...args); setImmediate(() => log.info("called")); return response; };
      ship({ also: [jsonHandler({ sink: newSink() })] }); log.info("a");`,
      ["a", "a"],
      0,
    ],
    [
      "a listener that logs at the first beforeExit",
      'process.once("beforeExit", () => log.info("bye"));',
      ["bye"],
      0,
    ],
    [
      "a listener that logs at each beforeExit",
      'log.info("a"); process.on("beforeExit", () => log.info("bye"));',
      ["a", "bye"],
      1,
    ],
    [
      "an async one",
      'log.info("a"); process.on("beforeExit", async () => { await null; await null; log.info("bye"); });',
      ["a", "bye"],
      1,
    ],
    [
      "a program that finds more work at beforeExit",
      'let jobs = 3; process.on("beforeExit", () => jobs-- > 0 && setImmediate(() => log.info("job")));',
      ["job", "job", "job"],
      0,
    ],
    [
      "one that finds work many times, each shorter than a flush",
      'let jobs = 6; log.info("a"); process.on("beforeExit", () => jobs-- > 0 && setTimeout(() => log.info("job"), 1));',
      ["a", ...Array(6).fill("job")],
      0,
    ],
    [
      "a program that awaits beforeExit, and works on",
      'log.info("a"); await new Promise((done) => process.once("beforeExit", done)); setTimeout(() => log.info("job"), 300);',
      ["a", "job"],
      0,
    ],
    [
      "a summary of sampling",
      `const inner = jsonHandler({ sink: newSink() });
      configure({ handler: samplingHandler(inner, { first: 1, thereafter: 0, interval: 600_000 }) }); log.info("a"); log.info("a");`,
      ["a", "records dropped by sampling"],
      0,
    ],
    ["a listener that logs at exit", 'process.on("exit", () => log.info("bye"));', [], 1],
    [
      "a second configure, a flush and an exit",
      'log.info("a"); ship(); log.info("b"); ship({ sink() {} }); await log.flush(); process.exit();',
      ["a", "b"],
      0,
    ],
    [
      "setDefault, a close and an exit",
      'log.info("a"); setDefault(createLogger({ sink() {} })); await log.close(); process.exit();',
      ["a"],
      0,
    ],
    [
      "an answer that comes while the program is blocked past the timeout",
      `ship({ sink: newSink({ timeout: 1000 }) });
      const real = fetch; globalThis.fetch = (...args) => { setTimeout(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1800)); return real(...args); };
      log.info("a");`,
      ["a"],
      0,
    ],
  ])("%s", async ([, code, arrived, lost], context) => {
    const result = await runWith(context, after(20), code);
    expect([result.status, result.arrived.sort(), result.lost], result.stderr).toEqual([0, arrived, lost]);
  });

  test.for([
    [
      "an uncaught exception",
      'logUncaught(log); setTimeout(() => { throw new Error("boom"); });',
      "uncaught exception",
    ],
    ["exitOnFatal", 'log.fatal("no database");', "no database"],
  ])(
    "the record of %s passes 10,000 others, a slow collector and an earlier flush",
    async ([, crash, msg], context) => {
      const code = `ship({ exitOnFatal: true }); for (let i = 0; i < 10_000; i++) log.info("m");
      log.flush(); await new Promise((done) => setTimeout(done, 100)); ${crash}`;
      const answer = ({ body }) => (body.includes("FATAL") ? 200 : null);
      const { status, arrived, lost } = await runWith(context, answer, code, { options: "" });
      expect([status, arrived.at(-1), arrived.length + lost]).toEqual([1, msg, 10_001]);
    },
  );

  const SLOW_FLUSH =
    "() => new Promise((done) => setTimeout(done, 50)).then(() => console.log(held.shift()))";

  test.for([
    ["httpSink", "", { arrived: expect.arrayContaining(["done"]) }],
    [
      "a handler with an async flush",
      `configure({ handler: handlerFrom(({ msg }) => void held.push(msg), { flush: ${SLOW_FLUSH} }) });`,
      { stdout: "done\nbeat\n" },
    ],
    [
      "a sink with an async flush",
      `ship({ sink: { write: (line) => void held.push(JSON.parse(line).msg), flush: ${SLOW_FLUSH} } });`,
      { stdout: "done\nbeat\n" },
    ],
  ])("an unref'd timer that logs to %s lets the program end", async ([, output, expected], context) => {
    const code = `const held = []; ${output} log.info("done"); setInterval(() => log.info("beat"), 10).unref();`;
    expect(await runWith(context, after(50), code)).toMatchObject({ status: 0, ...expected });
  });

  test.for([
    ["the sink", "await log.flush(log.info('first')); await call();"],
    ["the program", "await call(); await log.flush(log.info('first'));"],
  ])(
    "on a connection that %s has opened, only the program's responses are shipped",
    async ([, open], context) => {
      const code = (setUp) => `import { subscribe } from "node:diagnostics_channel";
      const sockets = new Set(), rest = (ms) => new Promise((done) => setTimeout(done, ms));
      subscribe("undici:client:sendHeaders", ({ socket }) => sockets.add(socket));
      subscribe("undici:request:headers", ({ request }) => log.info("response to " + request.method));
      ${setUp}
      const call = async () => { await rest(50); await (await fetch(collectorUrl)).text(); await rest(50); };
      ${open}
      // Past the time for which the first request's context is marked.
      for (let i = 0; i < 2; i++) { await rest(1600); await log.flush(); await call(); }
      await log.flush(); await log.flush(); console.log(sockets.size);`;
      const { arrived, stdout } = await runWith(context, undefined, code, { options: "timeout: 2000" });
      expect([arrived.sort(), stdout]).toEqual([["first", ...Array(3).fill("response to GET")], "1\n"]);
    },
  );

  test("a crash keeps its status, though the program runs on to process.exit(0)", async (context) => {
    const code = `logUncaught(log); setTimeout(() => { setTimeout(() => process.exit(0)); throw new Error("boom"); });`;
    expect(await runWith(context, hangs, code)).toMatchObject({ status: 1, lost: 1 });
  });

  test("a crash inside a wrapped fetch is shipped", async (context) => {
    const code = `logUncaught(log); const real = fetch; log.info("a");
      globalThis.fetch = (...args) => { globalThis.fetch = real; setTimeout(() => { throw new Error("boom"); }); return real(...args); };`;
    const { status, arrived } = await runWith(context, undefined, code);
    expect([status, arrived.sort()]).toEqual([1, ["a", "uncaught exception"]]);
  });

  test("a last flush reaches a handler whose earlier flush hangs, and counts the calls that are left", async (context) => {
    const code = `let flushes = 0; const never = () => new Promise(() => {});
      configure({ handler: handlerFrom(({ level }) => level > 0 && never(), { flush: () => (console.log(++flushes), never()) }) });
      logUncaught(log); log.flush(); throw new Error("boom");`;
    expect(await runWith(context, undefined, code)).toMatchObject({
      status: 1,
      stdout: "1\n2\n",
      stderr: expect.stringContaining("ended during 1 call"),
    });
  });

  test.for([
    [
      "throws",
      'logUncaught(log); log.info("a"); setTimeout(() => { throw new RangeError("boom"); });',
      ["a", "uncaught exception"],
      0,
    ],
    [
      "rejects",
      'logUncaught(log); log.info("a"); Promise.reject(new RangeError("boom"));',
      ["a", "unhandled rejection"],
      0,
    ],
    [
      "throws, and runs on to report success and exit,",
      `logUncaught(log); ${THROWS_AND}(async () => { parentPort.postMessage("success"); await log.flush(); process.exit(0); });`,
      ["uncaught exception"],
      0,
    ],
    [
      "throws, and exits before the flush is done,",
      `logUncaught(log); ${THROWS_AND}(() => process.exit(0), process.nextTick);`,
      [],
      1,
    ],
    [
      "throws twice",
      `logUncaught(log); ${THROWS_AND}(() => { throw new Error("later"); });`,
      ["uncaught exception", "uncaught exception"],
      0,
    ],
    [
      "throws with a job waiting",
      `logUncaught(log); parentPort.on("message", () => { log.info("job"); throw new RangeError("boom"); });`,
      ["job", "uncaught exception"],
      0,
    ],
    [
      "throws with no logUncaught",
      'log.info("a"); setTimeout(() => { throw new RangeError("boom"); });',
      [],
      1,
    ],
  ])("a worker that %s still gives its parent the error", async ([, crash, arrived, lost], context) => {
    const inside = (setUp) =>
      JSON.stringify(
        `import("slogline").then(async ({ configure, log, logUncaught }) => { const { parentPort } = await import("node:worker_threads"); ${setUp} ${crash} })`,
      );
    const code = (setUp) => `import { Worker } from "node:worker_threads";
      const worker = new Worker(${inside(setUp)}, { eval: true }).on("message", console.log);
      worker.on("error", (error) => console.log(String(error))).on("exit", (status) => console.log("status " + status));
      for (const job of [1, 2]) worker.postMessage(job);`;
    expect(await runWith(context, after(20), code)).toMatchObject({
      status: 0,
      stdout: "RangeError: boom\nstatus 1\n",
      arrived,
      lost,
    });
  });

  describe.skipIf(isWindows)("flushOnSignal", () => {
    const OWN = 'log.info("stopping"); setTimeout(() => process.exit(7), 4000)';

    test.for([
      ["SIGTERM", "", "SIGTERM", ["a"]],
      ["SIGINT", "flushOnSignal(log); flushOnSignal(log.child('db'))();", "SIGINT", ["a"]],
      ["SIGTERM", "undo();", "SIGTERM", []],
      ["SIGTERM", `process.on("SIGTERM", () => { ${OWN} });`, 7, ["a", "stopping"]],
      [
        "SIGINT",
        `undo(); process.once("SIGINT", () => { ${OWN} }); flushOnSignal(log);`,
        7,
        ["a", "stopping"],
      ],
      ["SIGTERM", 'ship(); process.on("SIGINT", () => {});', "SIGTERM", ["a"]],
    ])("%s after %j", async ([name, more, status, arrived], context) => {
      const code = `const undo = flushOnSignal(log); log.info("a"); ${more} ${SERVING}`;
      const { signal, result } = await launch(context, after(20), code, { options: "interval: 600_000" });
      await signal(name);
      expect(await result).toMatchObject({ status, arrived, stderr: "" });
    });

    const RAISE = 'log.info("stopping"); process.kill(process.pid, signal);';
    const CLEAN_UP = "await new Promise((done) => setImmediate(() => setTimeout(done, 200)));";

    test.for([
      ["after a cleanup", `once("SIGTERM", async (signal) => { ${CLEAN_UP} ${RAISE} })`],
      [
        "if it is the only one",
        `on("SIGTERM", function own(signal) { if (process.listenerCount(signal) > 1) return; process.off(signal, own); ${RAISE} })`,
      ],
      [
        "if it is the only one after a cleanup",
        `on("SIGTERM", async function own(signal) { ${CLEAN_UP} if (process.listenerCount(signal) > 1) return; process.off(signal, own); ${RAISE} })`,
      ],
      [
        "if none is left",
        `once("SIGTERM", (signal) => { if (process.listenerCount(signal)) return; ${RAISE} })`,
      ],
    ])("a listener that raises the signal again %s joins the flush", async ([, listen], context) => {
      const code = `flushOnSignal(log); log.info("a"); process.${listen}; ${SERVING}`;
      const { signal, result } = await launch(context, after(600), code);
      await signal("SIGTERM");
      const { status, arrived, stderr } = await result;
      expect([status, arrived.sort(), stderr]).toEqual(["SIGTERM", ["a", "stopping"], ""]);
    });

    test("a listener that undoes the call and raises the signal again ends the process", async (context) => {
      const code = `const undo = flushOnSignal(log); const { kill } = process;
        process.once("SIGTERM", (signal) => { undo(); console.log(process.kill === kill); process.kill(process.pid, signal); }); ${SERVING}`;
      const { signal, result } = await launch(context, undefined, code);
      await signal("SIGTERM");
      expect(await result).toMatchObject({ status: "SIGTERM", stdout: "ready\ntrue\n" });
    });

    test("a second signal after the flush has ended starts no other", async (context) => {
      const code = `flushOnSignal(log); log.info("a");
        process.once("SIGTERM", () => setTimeout(() => log.flush().then(() => setTimeout(() => console.log("waiting", log.info("b")), 300))));
        ${SERVING}`;
      const { app, signal, result } = await launch(context, undefined, code, {
        options: "interval: 600_000",
      });
      await signal("SIGTERM");
      await vi.waitUntil(() => app.stdout.includes("waiting"), 30_000);
      await signal("SIGTERM");
      expect(await result).toMatchObject({ status: "SIGTERM", arrived: ["a"], lost: 1 });
    });

    test("a signal that comes again while a listener of the program runs still flushes", async (context) => {
      const code = `flushOnSignal(log); log.info("a");
        process.once("SIGINT", () => { console.log("stopping"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500); }); ${SERVING}`;
      const { app, signal, result } = await launch(context, undefined, code);
      await signal("SIGINT");
      await vi.waitUntil(() => app.stdout.includes("stopping"), 30_000);
      await signal("SIGINT");
      expect(await result).toMatchObject({ status: "SIGINT", arrived: ["a"] });
    });

    test("a later flush shares the deadline, whatever it waits for", async (context) => {
      const code = `configure({ handler: handlerFrom(() => new Promise(() => {})) }); flushOnSignal(log); log.info("a");
        process.once("SIGTERM", () => log.flush().then(() => process.exit(7))); ${SERVING}`;
      const { signal, result } = await launch(context, undefined, code);
      await signal("SIGTERM");
      expect(await result).toMatchObject({
        status: 7,
        stderr: expect.stringContaining("ended during 1 call"),
      });
    });

    test('with whenFull: "drop", a stalled reader of stdout does not keep a signal out', async (context) => {
      const code = `configure({ sink: stdoutSink({ whenFull: "drop" }) }); flushOnSignal(log); setInterval(() => {}, 1000);
        for (let i = 0; i < 5000; i++) log.info("x".repeat(500)); console.error("full");`;
      const app = start(program(code), {}, context.onTestFinished);
      app.child.stdout.pause();
      await vi.waitUntil(() => app.stderr.includes("full"), 30_000);
      app.child.kill("SIGTERM");
      await vi.waitUntil(() => app.child.signalCode && /dropped \d+ records/.test(app.stderr), 30_000);
      expect(app.child.signalCode).toBe("SIGTERM");
    });

    test("a second signal does not wait for the flush", async (context) => {
      const code = `flushOnSignal(log); log.info("a"); ${SERVING}`;
      const { server, signal, result } = await launch(context, after(3000), code, {
        options: "interval: 600_000",
      });
      await signal("SIGTERM");
      await vi.waitUntil(() => server.requests.length, 30_000);
      await sleep(150);
      await signal("SIGINT");
      expect(await result).toMatchObject({ status: "SIGINT", arrived: [], lost: 1 });
    });

    test("a signal that is delivered twice, as under npm, still flushes", async (context) => {
      const code = `flushOnSignal(log); log.info("a"); ${SERVING}
        for (const _ of [1, 2]) process.kill(process.pid, "SIGINT");`;
      expect(await runWith(context, undefined, code)).toMatchObject({ status: "SIGINT", arrived: ["a"] });
    });
  });
});
