import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { createLogger, fileSink, handlerFrom, withContext } from "slogline";
import { fetchLogger } from "slogline/fetch";
import { createTestLogger } from "slogline/testing";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { capture } from "../helpers/capture.js";
import { linesOf, program, range, recordsOf, run, scratch, start } from "../helpers/processes.js";

const env = { LOG_FORMAT: "json" };

describe("size", () => {
  test("50,000 errors in one call each get a key", () => {
    const { log, records } = createTestLogger({ limits: { size: 64 << 20 } });
    const error = Object.assign(new Error("e"), { stack: "" });
    log.info("m", ...Array(50_000).fill(error));
    expect(Object.keys(records[0].attrs)).toHaveLength(50_000);
  });

  test.each([
    ["", "log", ""],
    ["addContext", "log", "addContext({ more: i });"],
    [
      "fingersCrossedHandler",
      "createLogger({ handler: fingersCrossedHandler(jsonHandler()) })",
      'logger.debug("held");',
    ],
  ])("a job that starts its successor 200,000 times stays small %s", { tags: "heavy" }, (_, make, step) => {
    const code = `const logger = ${make}; let i = 0;
      const tick = () => withContext({ i }, () => { ${step}
        if (++i < 200_000) return void (i % 1000 ? queueMicrotask : setImmediate)(tick);
        gc(); logger.info("m", { isSmall: process.memoryUsage().heapUsed < 12e6 });
      });
      withContext({ job: 1 }, tick);`;
    const { stdout } = run(code, { env, flags: ["--expose-gc"] });
    expect(recordsOf(stdout)).toMatchObject([{ job: 1, i: 199_999, isSmall: true }]);
  });

  test("no attr is lost from a context 300 deep", () => {
    const { log, records } = createTestLogger();
    range(300).reduce(
      (inner, i) => () => withContext({ [`k${i}`]: i, last: i }, inner),
      () => log.info("m"),
    )();
    expect([Object.keys(records[0].attrs).length, records[0].attrs.last]).toEqual([301, 0]);
  });

  test("calls that never end take no memory, and a flush gives up on them", { tags: "heavy" }, () => {
    const code = `const log = createLogger({ handler: handlerFrom(() => new Promise(() => {})), onError: (e) => console.log(e.lost) });
      for (let i = 0; i < 500_000; i++) log.info("m"); await log.flush(); console.log("done");`;
    expect(run(code, { flags: ["--max-old-space-size=32"] })).toMatchObject({
      stdout: "500000\ndone\n",
      status: 0,
    });
  });
});

describe("code of the user's that rejects ends no process", () => {
  const PRELUDE = `const no = async () => { throw new Error("no"); };
    const rpc = new Proxy({}, { get: () => no });
    const callable = new Proxy(() => {}, { get: () => callable, apply: no });
    const byName = new Proxy({}, { get: (_, key) => (typeof key === "string" ? no : undefined) });
    const { toPino } = await import("slogline/pino");`;

  test.each([
    'log.info("m", { rpc, callable, byName }, rpc, callable, byName)',
    "log.info(rpc)",
    "log.with({ rpc }, callable).info(callable)",
    'toPino(log).info("%s %d %j", callable, rpc, byName)',
    'log.info("m", { a: lazy(no), b: { toJSON: no }, c: { [logValue]: no } })',
    'log.with({ get a() { return no(); } }).info("m", { get b() { return no(); } })',
    'log.error(Object.assign(new Error("e"), { toJSON: no }))',
    'createLogger({ replaceAttr: no }).info("m", { a: 1 })',
    'createLogger({ clock: no, onError: no }).info("m")',
    'createLogger({ handler: jsonHandler({ time: no }) }).info("m")',
    'createLogger({ handler: textHandler({ stringify: no, color: true, theme: { key: no } }) }).info("m", { a: 1 })',
    'toPino(log).child({}, { serializers: { a: no }, redact: { paths: ["b"], censor: no } }).info({ a: 1, b: 2 })',
    'const { fetchLogger } = await import("slogline/fetch"); await fetchLogger(log, () => new Response(), { level: no, generateId: no })(new Request("http://h.test"))',
    'const l = createLogger({ handler: multiHandler(jsonHandler(), { enabled: no, handle: no, withAttrs: no, withGroup: no, flush: no, close: no }) }); l.with({ a: 1 }).info("m"); await l.close()',
  ])("%s", (code) => {
    const { stdout, status, stderr } = run(`${PRELUDE} ${code}; setTimeout(() => console.log("alive"), 20)`, {
      env,
    });
    expect([status, linesOf(stdout).length, linesOf(stdout).at(-1)], stderr).toEqual([0, 2, "alive"]);
  });

  test("but a rejection of the program's own is not swallowed by being logged", () => {
    expect(run('log.info("m", { job: Promise.reject(new Error("mine")) })').status).toBe(1);
  });
});

describe("code of the user's that logs does not loop", () => {
  const rejecting = 'handlerFrom(async () => { calls++; await null; throw new Error("down"); })';

  test.each([
    ["onError", `const l = createLogger({ handler: ${rejecting}, onError: (e) => l.error(e) })`],
    [
      "an async onError",
      `const l = createLogger({ handler: ${rejecting}, onError: async (e) => { await null; l.error(e); } })`,
    ],
    [
      "a handler that calls the captured console",
      'const l = createLogger({ handler: handlerFrom(async () => { calls++; await null; console.error("down"); }) }); captureConsole(l)',
    ],
    [
      "a sink that logs later, twice",
      'const l = createLogger({ sink: () => { calls++; setImmediate(() => l.info("a") ?? l.info("b")); } })',
    ],
  ])("%s", (_, setUp) => {
    const { stdout, stderr, status } = run(
      `let calls = 0; ${setUp}; l.info("m"); process.on("exit", () => process.stdout.write(String(calls)))`,
    );
    expect([status, Number(stdout) < 600, linesOf(stderr).length]).toEqual([0, true, 1]);
  });

  test("consoleSink on a closed pipe, with a listener that logs what is uncaught", async () => {
    const { child, ended } = start(
      program(`const l = createLogger({ sink: consoleSink() }); let errors = 0;
        process.on("uncaughtException", (e) => { if (++errors > 50) process.exit(9); l.info("uncaught", e); });
        let left = 30; const timer = setInterval(() => { l.info("m"); if (!--left) clearInterval(timer); }, 5);`),
    );
    child.stdout.destroy();
    expect((await ended)[0]).toBe(0);
  });
});

test.each([
  "handler: handlerFrom(take, { flush })",
  "sink: { write: take, flush }",
  "handler: { enabled: () => true, handle: take, withAttrs() {}, withGroup() {}, flush }",
])("%s is flushed once when the program ends by itself", (option) => {
  const code = `let held = 0; const take = () => void held++;
    const flush = async () => { await new Promise((done) => setTimeout(done, 10)); console.log(held); l.info("flushed"); };
    const l = createLogger({ ${option} }); l.info("a"); l.info("b");`;
  expect(run(code)).toMatchObject({ stdout: "2\n", status: 0 });
});

test.each([
  ["goes on", "() => {}", 0],
  ["exits", "() => process.exit(5)", 5],
  ["throws it on", "(e) => { throw e; }", 1],
  ["exits if it is alone", '() => process.listenerCount("unhandledRejection") === 1 && process.exit(6)', 6],
])("logUncaught logs a rejection once where the host listens and %s", (_, listener, status) => {
  const result = run(
    `logUncaught(log); process.on("unhandledRejection", ${listener}); Promise.reject(new Error("boom"))`,
    { env },
  );
  expect([recordsOf(result.stdout).map(({ msg }) => msg), result.status]).toEqual([
    ["unhandled rejection"],
    status,
  ]);
});

test("a rotated file that cannot be deleted is named once, and the rest go", async () => {
  const folder = scratch();
  mkdirSync(join(folder, "app.2020-01-01.001.log/inside"), { recursive: true });
  const errors = [];
  const sink = fileSink(join(folder, "app.log"), {
    maxSize: 100,
    maxFiles: 2,
    onError: (error) => errors.push(error.message),
  });
  for (const i of range(20)) sink.write(`${"x".repeat(80)}${i}\n`);
  await sink.close();
  expect([readdirSync(folder).length, errors]).toEqual([
    4,
    [expect.stringMatching(/cannot delete .*app\.2020-01-01\.001\.log/)],
  ]);
});

test.each([
  ["info", 'jsonHandler({ level: "debug" })', 1],
  ["info", "fingersCrossedHandler(jsonHandler())", 1],
  ["debug", "fingersCrossedHandler(jsonHandler())", 0],
  ["error", 'jsonHandler({ level: "warn" })', 0],
])("LOG_LEVEL=%s with %s gives %i warnings", (LOG_LEVEL, handler, count) => {
  const { stderr } = run(`for (const _ of [1, 2]) createLogger({ handler: ${handler} }).debug("m")`, {
    env: { LOG_LEVEL },
  });
  expect(linesOf(stderr).filter((line) => line.includes("LOG_LEVEL"))).toHaveLength(count);
});

test("fake timers set a record's time", () => {
  onTestFinished(() => void vi.useRealTimers());
  const { log, records } = capture({ clock: undefined });
  log.info("real");
  vi.useFakeTimers({ now: 5000 });
  log.info("fake");
  expect(records()[1].time).toBe("1970-01-01T00:00:05.000Z");
});

test("fetchLogger hands its flush to waitUntil", async () => {
  const [sent, waits] = [[], []];
  const log = createLogger({
    handler: handlerFrom(({ msg }) => new Promise(setImmediate).then(() => sent.push(msg))),
  });
  await fetchLogger(log, () => new Response("a"))(
    new Request("http://h.test"),
    {},
    { waitUntil: (work) => waits.push(work) },
  );
  await waits[0];
  expect(sent).toEqual(["request completed"]);
});

test.each([String.raw`\\?\C:\Users\me\a\b.js`, "/C:/Users/me/a/b.js"])("%s is shortened", (path) => {
  const HOME = String.raw`C:\Users\me`;
  expect(
    run(`console.log(shortenPath(${JSON.stringify(path)}))`, { env: { HOME, USERPROFILE: HOME } }).stdout,
  ).toBe("~/a/b.js\n");
});
