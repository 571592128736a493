import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createLogger, fileSink } from "slogline";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  exec,
  isWindows,
  lacks,
  program,
  range,
  recordsOf,
  run,
  scratch,
  start,
} from "../helpers/processes.js";

const DAY = 864e5;
const MIDNIGHT = new Date(2031, 0, 3).getTime();
const numbersIn = (file) => recordsOf(readFileSync(file, "utf8")).map((record) => record.i);
const contents = (folder) =>
  Object.fromEntries(
    readdirSync(folder)
      .sort()
      .map((name) => [name, numbersIn(join(folder, name))]),
  );
const allIn = (folder) =>
  Object.values(contents(folder))
    .flat()
    .sort((a, b) => a - b);
const modeOf = (file) => statSync(file).mode & 0o777;

function open(file, options) {
  const state = { now: MIDNIGHT - DAY / 2, errors: [] };
  const sink = fileSink(file, {
    flush: "always",
    onError: (error) => state.errors.push(error.message),
    ...options,
  });
  const log = createLogger({ format: "json", sink, clock: () => state.now });
  onTestFinished(() => log.close());
  return Object.assign(state, {
    write(i, now = state.now) {
      state.now = now;
      log.info("m", { i });
    },
  });
}

/** Four processes that start to write at the same moment. `clock` may use `id` and `i`. */
async function writeTogether(file, options, count, clock = "Date.now()") {
  const code = (id) => `let i = 0; const id = ${id};
    const log = createLogger({ format: "json", clock: () => ${clock}, sink: fileSink(${JSON.stringify(file)}, ${JSON.stringify(options)}) });
    console.log("ready");
    process.stdin.on("end", () => { for (i = 0; i < ${count}; i++) log.info("m", { i: i * 4 + id }); }).resume();`;
  const apps = range(4).map((id) => start(program(code(id))));
  await vi.waitUntil(() => apps.every((app) => app.stdout), 30_000);
  for (const app of apps) app.child.stdin.end();
  await Promise.all(apps.map((app) => app.ended));
  expect(apps.map((app) => app.stderr).join("")).toBe("");
}

describe("four processes", () => {
  test.each(range(3))("rotate once at midnight, and keep yesterday (run %i)", { tags: "heavy" }, async () => {
    const folder = scratch();
    const file = join(folder, "app.log");
    // Their clocks pass midnight at different moments.
    await writeTogether(file, { daily: true, maxFiles: 1 }, 3000, `${MIDNIGHT} + i - 1000 - id * 300`);
    expect(readdirSync(folder).sort()).toEqual(["app.2031-01-02.001.log", "app.log"]);
    expect(allIn(folder)).toEqual(range(12_000));
  });

  test("rotate by size with no file near empty", { tags: "heavy" }, async () => {
    const folder = scratch();
    await writeTogether(join(folder, "app.log"), { maxSize: 50_000 }, 10_000);
    const sizes = readdirSync(folder)
      .filter((name) => name !== "app.log")
      .map((name) => statSync(join(folder, name)).size);
    expect([Math.min(...sizes) > 49_000, Math.max(...sizes) < 100_000]).toEqual([true, true]);
    expect(allIn(folder)).toEqual(range(40_000));
  });
});

test.each(["before", "after"])(
  "a process that dies just %s its rename blocks nobody and loses no file",
  (when) => {
    const folder = scratch();
    const writer = (from, patch) =>
      run(`import fs from "node:fs"; ${patch}
      const log = createLogger({ format: "json", sink: fileSink(${JSON.stringify(join(folder, "app.log"))}, { maxSize: 1000, flush: "always" }) });
      for (let i = ${from}; i < 100; i++) log.info("m", { i });`);
    const rename = when === "after" ? "renameSync(...args);" : "";
    writer(
      0,
      `const { renameSync } = fs; fs.renameSync = (...args) => { ${rename} process.kill(process.pid, "SIGKILL"); };`,
    );
    const logs = readdirSync(folder).filter((name) => name.endsWith(".log"));
    expect(readdirSync(folder)).toHaveLength(logs.length + 1);
    expect(writer(logs.flatMap((name) => numbersIn(join(folder, name))).length, "").stderr).toBe("");
    expect(Object.values(contents(folder)).flat()).toEqual(range(100));
    for (const name of readdirSync(folder))
      expect(statSync(join(folder, name)).size).toBeLessThanOrEqual(1000);
  },
);

test("a record from next year does not stop rotation, or get fresh files pruned", () => {
  const folder = scratch();
  writeFileSync(join(folder, "app.2040-01-01.001.log"), "");
  const { write } = open(join(folder, "app.log"), { daily: true, maxFiles: 2 });
  for (const [i, days] of [0, 365, 0, 1, 2, 3].entries()) write(i, MIDNIGHT + days * DAY);
  expect(contents(folder)).toEqual({
    "app.2031-01-04.001.log": [3],
    "app.2031-01-05.001.log": [4],
    "app.log": [5],
  });
});

test("a record from last year rotates nothing", () => {
  const folder = scratch();
  const { write } = open(join(folder, "app.log"), { daily: true });
  for (const [i, days] of [0, -365, 0, -1, 0, 1].entries()) write(i, MIDNIGHT + days * DAY);
  expect(contents(folder)).toEqual({ "app.2031-01-03.001.log": range(5), "app.log": [5] });
});

describe.skipIf(isWindows)("what the operator arranged", () => {
  test("a mode and a link outlive rotation", () => {
    const [folder, volume] = [scratch(), scratch()];
    writeFileSync(join(volume, "real.log"), "");
    chmodSync(join(volume, "real.log"), 0o660);
    symlinkSync(join(volume, "real.log"), join(folder, "app.log"));
    const { write, errors } = open(join(folder, "app.log"), { maxSize: 500 });
    for (const i of range(50)) write(i);
    expect([lstatSync(join(folder, "app.log")).isSymbolicLink(), readdirSync(folder), errors]).toEqual([
      true,
      ["app.log"],
      [],
    ]);
    expect(new Set(readdirSync(volume).map((name) => modeOf(join(volume, name))))).toEqual(new Set([0o660]));
    expect(allIn(volume)).toEqual(range(50));
  });

  test("mode is that of new files only", () => {
    const folder = scratch();
    writeFileSync(join(folder, "app.log"), "", { mode: 0o644 });
    const { write } = open(join(folder, "app.log"), { maxSize: 100, mode: 0o600 });
    for (const i of range(2)) write(i);
    expect(
      readdirSync(folder)
        .sort()
        .map((name) => modeOf(join(folder, name))),
    ).toEqual([0o644, 0o600]);
    expect(() => fileSink("a.log", { mode: "600" })).toThrow("a file mode such as 0o600");
  });

  test("a folder that is deleted is made anew", async () => {
    const folder = join(scratch(), "logs");
    const { write, errors } = open(join(folder, "app.log"));
    write(0);
    rmSync(folder, { recursive: true });
    await sleep(300);
    write(1);
    expect([contents(folder), errors]).toEqual([{ "app.log": [1] }, []]);
  });
});

test("a file that ends in half a line gets a newline first", () => {
  const file = join(scratch(), "app.log");
  writeFileSync(file, '{"msg":"cu');
  utimesSync(file, new Date(), new Date());
  open(file).write(0);
  expect(readFileSync(file, "utf8")).toMatch(/^\{"msg":"cu\n\{"time"[^\n]+\n$/);
});

test("it opens a file that alone may be written", () => {
  const file = join(scratch(), "app.log");
  const permission = process.allowedNodeEnvironmentFlags.has("--permission")
    ? "--permission"
    : "--experimental-permission";
  const flags = [
    permission,
    "--no-warnings",
    `--allow-fs-read=${process.cwd()}/*`,
    `--allow-fs-write=${file}`,
  ];
  const { stderr } = run(
    `createLogger({ format: "json", sink: fileSink(${JSON.stringify(file)}) }).info("m", { i: 0 })`,
    { flags },
  );
  expect([stderr, numbersIn(file)]).toEqual(["", [0]]);
});

test("neither the path nor the folder is read for each record or rotation", { tags: "heavy" }, () => {
  const file = join(scratch(), "app.log");
  const { stdout } = run(`import fs from "node:fs"; const calls = { statSync: 0, readdirSync: 0 };
    for (const name in calls) { const real = fs[name]; fs[name] = (...args) => (calls[name]++, real(...args)); }
    const write = (maxSize, count) => { const log = createLogger({ sink: fileSink(${JSON.stringify(file)}, { maxSize, flush: "always" }) });
      for (let i = 0; i < count; i++) log.info("m"); console.log(JSON.stringify(calls)); };
    write(1e9, 5000); write(1, 2000);`);
  const [steady, rotating] = recordsOf(stdout);
  expect([steady.statSync < 500, rotating.readdirSync < 100]).toEqual([true, true]);
});

test.skipIf(lacks("logrotate")).each(["create 0600", "copytruncate"])(
  "logrotate with %s",
  async (directive) => {
    const [folder, etc] = [join(scratch(), "logs"), scratch()];
    mkdirSync(folder, { mode: 0o755 });
    const file = join(folder, "app.log");
    writeFileSync(join(etc, "conf"), `${file} {\n rotate 9\n ${directive}\n}\n`, { mode: 0o644 });
    const { write, errors } = open(file);
    let i = 0;
    for (const _ of range(3)) {
      for (const _ of range(100)) write(i++);
      expect(exec("logrotate", ["-f", "-s", join(etc, "state"), join(etc, "conf")]).status).toBe(0);
      write(i++);
      await sleep(150);
    }
    write(i++);
    expect([allIn(folder), numbersIn(file).at(-1), existsSync(`${file}.3`), errors]).toEqual([
      range(i),
      i - 1,
      true,
      [],
    ]);
  },
);
