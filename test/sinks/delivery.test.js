import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import {
  exec,
  isWindows,
  linesOf,
  program,
  range,
  recordsOf,
  run,
  scratch,
  shellCommand,
  start,
} from "../helpers/processes.js";

const SETUP =
  'const log = createLogger({ format: "json" }); const burst = (n, from = 0) => { for (let i = from; i < from + n; i++) log.info("m", { i }); };';
const numbers = (text) => recordsOf(text).map((record) => record.i);
const KILL = 'process.kill(process.pid, "SIGKILL");';
const block = (ms) => `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${ms});`;

test.each([
  ["a natural end", "burst(5000)", 0],
  ["process.exit()", "burst(5000); process.exit(3)", 3],
  ["an uncaught exception", 'burst(5000); throw new Error("x")', 1],
  ["an unhandled rejection", 'burst(5000); Promise.reject(new Error("x"))', 1],
  [
    "exit listeners before and after ours",
    'process.on("exit", () => burst(500, 4000)); burst(4000); process.on("exit", () => burst(500, 4500)); process.exit()',
    0,
  ],
  ["a first burst inside an exit listener", 'process.on("exit", () => burst(5000))', 0],
  ["SIGKILL right after an error", `burst(4999); log.error("m", { i: 4999 }); ${KILL}`, null],
  ["SIGKILL after flush()", `burst(5000); log.flush(); ${KILL}`, null],
  ["SIGKILL a turn later", `burst(5000); await new Promise(setImmediate); ${KILL}`, null],
  ["SIGKILL once a busy program has gone quiet", `burst(4999); ${block(30)} burst(1, 4999); ${KILL}`, null],
])("every record survives %s", (_, code, status) => {
  const result = run(SETUP + code);
  expect(numbers(result.stdout)).toEqual(range(5000));
  // Windows has no signals, and gives a killed process a status.
  expect(result.status).toBe(status ?? (isWindows ? 1 : null));
});

test('SIGKILL in a burst costs at most one batch, and nothing with flush: "always"', () => {
  const [whole, cut] = [run(`${SETUP} burst(5000)`).stdout, run(`${SETUP} burst(5000); ${KILL}`).stdout];
  expect(whole.length - cut.length).toBeLessThanOrEqual(65536);
  expect(numbers(cut)).toEqual(range(linesOf(cut).length));
  const always = SETUP.replace('"json"', '"json", sink: stdoutSink({ flush: "always" })');
  expect(numbers(run(`${always} burst(5000); ${KILL}`).stdout)).toEqual(range(5000));
});

test.skipIf(isWindows)("SIGTERM ends a quiet program as usual, with nothing lost", async () => {
  const app = start(
    program(`${SETUP} burst(20); console.error(process.listenerCount("SIGTERM")); ${block(30_000)}`),
  );
  await vi.waitUntil(() => app.stderr, 20_000);
  app.child.kill("SIGTERM");
  expect([await app.ended, app.stderr, numbers(app.stdout)]).toEqual([[null, "SIGTERM"], "0\n", range(20)]);
});

test("a quiet program keeps its order with console.log", () => {
  const { stdout } = run(
    `${SETUP} for (let i = 0; i < 40; i += 2) { burst(1, i); console.log(JSON.stringify({ i: i + 1 })); }`,
  );
  expect(numbers(stdout)).toEqual(range(40));
});

test("a dozen loggers on stdout and stderr keep their order, with one exit listener", () => {
  const code = `const before = process.listenerCount("exit");
    const sinks = [undefined, stderrSink(), process.stdout, stdoutSink({ flush: "always" }), stdoutSink({ onError() {} }), splitSink()];
    const logs = [...sinks, ...sinks].map((sink) => createLogger({ format: "json", sink }));
    for (let i = 0; i < 6000; i++) logs[(i >> 2) % 12][i % 7 ? "info" : "warn"]("m", { i });
    process.exit(process.listenerCount("exit") - before);`;
  const { stdout, status } = exec("sh", ["-c", `${shellCommand(code)} 2>&1`]);
  expect([numbers(stdout), status]).toEqual([range(6000), 1]);
});

test("splitSink() sends warn and above to stderr", () => {
  const { stdout, stderr } = run(
    'const log = createLogger({ format: "json", sink: splitSink() }); log.success("m", { i: 0 }); log.warn("m", { i: 1 })',
  );
  expect([numbers(stdout), numbers(stderr)]).toEqual([[0], [1]]);
});

test.skipIf(isWindows)("a slow reader of a non-blocking pipe gets every byte, in order", () => {
  // Touching process.stdout makes the pipe non-blocking, so writes meet EAGAIN and come up short.
  const text = '"漢🎉é".repeat(i % 100 ? 20 : 12000)';
  const writer = shellCommand(
    `${SETUP} process.stdout; for (let i = 0; i < 3000; i++) log.info(${text}, { i }); process.exit()`,
  );
  const reader = shellCommand(
    `import fs from "node:fs"; const b = Buffer.alloc(9001); for (let n; (n = fs.readSync(0, b)); ) { fs.writeSync(1, b, 0, n); ${block(1)} }`,
  );
  const records = recordsOf(exec("sh", ["-c", `${writer} | ${reader}`]).stdout);
  expect(records.map(({ i, msg }) => [i, msg])).toEqual(
    range(3000).map((i) => [i, "漢🎉é".repeat(i % 100 ? 20 : 12000)]),
  );
});

test.each(isWindows ? ["file"] : ["pipe", "file"])(
  "four processes on one %s tear no line",
  { tags: "heavy" },
  (kind) => {
    const file = join(scratch(), "shared.log");
    const sink = kind === "file" ? `fileSink(${JSON.stringify(file)})` : "undefined";
    const writer = (id) =>
      shellCommand(
        `const log = createLogger({ format: "json", sink: ${sink} }); for (let i = 0; i < 20000; i++) log.info("é".repeat(i % 200), { id: ${id}, i })`,
      );
    const { stdout } = exec("sh", ["-c", `(${range(4).map(writer).join(" & ")} & wait) | cat`]);
    const records = recordsOf(kind === "file" ? readFileSync(file, "utf8") : stdout);
    for (const id of range(4))
      expect(records.filter((record) => record.id === id).map((record) => record.i)).toEqual(range(20_000));
  },
);

test.skipIf(isWindows)("when the reader leaves, the program goes on and says so once", () => {
  const { stdout, stderr } = exec("sh", [
    "-c",
    `${shellCommand(`${SETUP} burst(200000); console.error("done")`)} | head -1`,
  ]);
  expect(numbers(stdout)).toEqual([0]);
  expect(linesOf(stderr)).toEqual([
    expect.stringMatching(/^slogline: cannot write to stdout.*EPIPE/),
    "done",
  ]);
});

describe.runIf(process.platform === "linux")("a full disk", () => {
  test("is reported once", () => {
    const full = openSync("/dev/full", "w");
    const { stderr, status } = run(`${SETUP} burst(5000)`, { stdio: ["ignore", full, "pipe"] });
    closeSync(full);
    expect([linesOf(stderr), status]).toEqual([[expect.stringContaining("ENOSPC")], 0]);
  });

  // A limit on file size cuts a write short and then refuses, as a disk does, and needs no root.
  test.each([
    ["space is freed", "", true],
    ["the file is emptied", "fs.truncateSync(file);", false],
  ])("recovers when %s, with whole lines and the count of those lost", (_, repair, keepsStart) => {
    const file = join(scratch(), "app.log");
    const { stdout } = run(`import fs from "node:fs"; import { execSync } from "node:child_process";
      process.on("SIGXFSZ", () => {});
      const file = ${JSON.stringify(file)}, limit = (size) => execSync("prlimit --pid " + process.pid + " --fsize=" + size + ":");
      ${SETUP.replace('"json"', '"json", sink: fileSink(file), onError: ({ code, lost }) => console.log(JSON.stringify({ code, lost }))')}
      limit(10000); burst(3000); await log.flush(); limit("unlimited"); ${repair} burst(10, 3000);`);
    const [failed, recovered, ...more] = recordsOf(stdout);
    expect([failed, more]).toEqual([{ code: "EFBIG" }, []]);
    const start = keepsStart ? range(3000 - recovered.lost) : [];
    expect(numbers(readFileSync(file, "utf8"))).toEqual([...start, ...range(3010).slice(3000)]);
  });
});

test("every record of a Worker arrives, even if the main thread exits on it", () => {
  const inside = `import("slogline").then(async ({ createLogger }) => { ${SETUP} burst(3000); (await import("node:worker_threads")).parentPort.postMessage(0); ${block(30_000)} })`;
  const { stdout } = run(
    `import { Worker } from "node:worker_threads"; new Worker(${JSON.stringify(inside)}, { eval: true }).on("message", () => process.exit())`,
  );
  expect(numbers(stdout)).toEqual(range(3000));
});

test.each([
  ["after the import", ""],
  ["before the import", "before"],
])("fake timers installed %s hold nothing back", async (_, isBefore) => {
  const file = join(scratch(), "app.log");
  const { setTimeout: realTimeout } = globalThis;
  const load = () => {
    vi.resetModules();
    return import("slogline");
  };
  let lib = isBefore ? undefined : await load();
  vi.useFakeTimers();
  try {
    lib ??= await load();
    const log = lib.createLogger({ format: "json", sink: lib.fileSink(file) });
    for (const i of range(500)) log.info("m", { i });
    await new Promise((done) => realTimeout(() => realTimeout(done, 5), 5));
    expect([numbers(readFileSync(file, "utf8")), vi.getTimerCount()]).toEqual([range(500), 0]);
    await log.close();
  } finally {
    vi.useRealTimers();
  }
});
