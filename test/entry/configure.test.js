import { Console } from "node:console";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  addContext,
  configure,
  createLogger,
  fileSink,
  lazy,
  libraryLogger,
  log,
  secret,
  setDefault,
  toConsole,
  withContext,
} from "slogline";
import { captureLogs, createTestLogger } from "slogline/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { exec, linesOf, project, range, recordsOf, run, scratch } from "../helpers/processes.js";

function setUp(options) {
  const records = [];
  const undo = configure({ format: "json", sink: (line) => records.push(JSON.parse(line)), ...options });
  onTestFinished(undo);
  return { records, undo };
}

describe("configure", () => {
  test("reaches earlier children: their name, level, attrs and redaction", () => {
    const user = { ssn: "1", password: "p", at: new URL("https://h.test/?ssn=1") };
    const db = log.child("db", { user, key: secret(1), n: lazy(() => ({ ssn: 2 })) }).withGroup("g");
    user.ssn = "changed";
    const first = setUp({
      name: "app",
      level: "app.db=debug",
      attrs: { v: 1 },
      redact: { keys: ["ssn"], censor: "*" },
    });
    db.debug("m");
    const second = setUp({ redact: false });
    db.debug("not at the default level");
    db.info("m");
    expect(first.records).toMatchObject([
      {
        logger: "app.db",
        v: 1,
        user: { ssn: "*", password: "*", at: "https://h.test/?ssn=*" },
        key: "*",
        n: { ssn: "*" },
      },
    ]);
    expect(second.records).toMatchObject([
      { logger: "db", user: { ssn: "1", password: "p" }, key: "[Redacted]" },
    ]);
    expect(second.records[0].v).toBeUndefined();
  });

  test("brings earlier attrs under replaceAttr, once", () => {
    const child = log.with({ n: 1 });
    const { records } = setUp({ replaceAttr: (_, { key, value }) => ({ key, value: value * 2 }) });
    child.setAttrs({ m: 2 });
    child.with({ k: 3 }).info("m");
    expect(records).toMatchObject([{ n: 2, m: 4, k: 6 }]);
  });

  test("is undone, and a bad option leaves the old set-up in force", () => {
    const outer = setUp();
    const inner = setUp();
    inner.undo();
    for (const bad of [
      { format: "xml" },
      { level: "loud" },
      { redact: 1 },
      { levels: {} },
      { limits: { depth: 0 } },
    ])
      expect(() => configure(bad)).toThrow("slogline:");
    log.info("m");
    expect([outer.records.length, inner.records.length]).toEqual([1, 0]);
  });

  test("flushes what it replaces", () => {
    const file = join(scratch(), "app.log");
    const sink = fileSink(file);
    setUp({ sink });
    for (const i of range(500)) log.info("m", { i });
    setUp();
    expect(linesOf(readFileSync(file, "utf8"))).toHaveLength(500);
    return sink.close();
  });

  test("ends setDefault, which leaves earlier children and has an undo", () => {
    const { records } = setUp();
    const [early, other] = [log.child("early"), createTestLogger()];
    const undo = setDefault(other.log);
    log.info("a");
    early.info("b");
    undo();
    log.info("c");
    setDefault(other.log);
    const last = setUp();
    log.info("d");
    expect([other.records, records, last.records].map((each) => each.map(({ msg }) => msg))).toEqual([
      ["a"],
      ["b", "c"],
      ["d"],
    ]);
  });

  test("reaches the other copy of the package", () => {
    const cwd = project({
      "app.mjs": `import { createRequire } from "node:module"; import { configure } from "slogline";
        const cjs = createRequire(import.meta.url)("slogline");
        const [db, lib] = [cjs.log.child("db", { a: { ssn: 1, e: new Error("e") } }), cjs.libraryLogger("lib")];
        configure({ format: "json", redact: ["ssn"] }); db.info("m"); lib.info("m");`,
    });
    expect(recordsOf(exec(process.execPath, ["app.mjs"], { cwd }).stdout)).toMatchObject([
      { logger: "db", a: { ssn: "[Redacted]", e: { message: "e" } } },
      { logger: "lib" },
    ]);
  });
});

test("the environment is read at the first record, not when a child is made", () => {
  const code =
    'const db = log.child("db", { a: {} }).withLevel("debug"); db.name; process.env.LOG_FORMAT = "ecs"; db.debug("m")';
  expect(recordsOf(run(code).stdout)).toMatchObject([{ "log.logger": "db", "log.level": "debug" }]);
});

describe("a library's logger", () => {
  test.each([
    ["", "", []],
    ["", "debug", []],
    ["", "lib.sub=debug", ["lib.sub"]],
    ["", "l*=info", ["lib", "lib.sub"]],
    ["configure()", "", ["lib", "lib.sub"]],
    ["configure()()", "", []],
    ["configure()", "lib=error", []],
    ['setDefault(createLogger({ name: "app" }))', "", ["lib", "lib.sub"]],
  ])("after %j with LOG_LEVEL=%j", (setup, LOG_LEVEL, expected) => {
    const code = `const lib = libraryLogger("lib"), sub = lib.child("sub"); lib.enabled("info"); ${setup}; lib.info("m"); sub.info("m")`;
    const { stdout } = run(code, { env: { LOG_LEVEL, LOG_FORMAT: "json" } });
    expect(recordsOf(stdout).map((record) => record.logger)).toEqual(expected);
  });

  test("has the app's attrs and redaction, and cannot close its sink", async () => {
    const lib = libraryLogger("lib", { ssn: 1 });
    const { log: app, records } = createTestLogger({ attrs: { v: 1 }, redact: ["ssn"] });
    onTestFinished(setDefault(app));
    await lib.close();
    lib.info("m");
    expect(records).toMatchObject([{ logger: "lib", attrs: { v: 1, ssn: "[Redacted]" } }]);
    expect(() => setDefault(lib)).toThrow("does not itself write through the default");
  });
});

describe("LOG_OUTPUT", () => {
  test.each([
    ["log", " 'STDERR'", [0, 1]],
    ["createLogger({ sink: stdoutSink() })", "stderr", [1, 0]],
    ["createLogger({ env: false })", "stderr", [1, 0]],
    ["log", "syslog", [1, 1]],
    ["log", "file:package.json/app.log", [0, 2]],
  ])("%s with %j", (make, LOG_OUTPUT, counts) => {
    const { stdout, stderr } = run(`${make}.info("m")`, { env: { LOG_OUTPUT } });
    expect([stdout, stderr].map((text) => linesOf(text).length)).toEqual(counts);
  });

  test("a file keeps the case of its name", () => {
    const file = join(scratch(), "Logs/App.log");
    expect(run('log.info("m")', { env: { LOG_OUTPUT: `file:${file}` } }).stdout).toBe("");
    expect(readFileSync(file, "utf8")).toContain("INF m");
  });
});

test("captureLogs takes every relative at every level, until restored", () => {
  const { records: written } = setUp({ level: "error" });
  const [strict, lib] = [log.child("strict").withLevel("off").withFormat("logfmt"), libraryLogger("lib")];
  const outer = captureLogs();
  const inner = captureLogs(strict);
  strict.verbose("a", { token: "t" });
  lib.debug("b");
  createLogger({ sink() {} }).info("a stranger");
  outer.restore();
  log.info("c");
  inner[Symbol.dispose]();
  log.info("too low");
  log.error("d");
  expect([inner.records, outer.records, written].map((each) => each.map(({ msg }) => msg))).toEqual([
    ["a", "b", "c"],
    [],
    ["d"],
  ]);
  expect(inner.records[0].attrs).toEqual({ token: "[Redacted]" });
});

test("addContext reaches later records of its own context, inner ones too", async () => {
  const { log, records } = createTestLogger();
  const job = (id) =>
    withContext({ id }, async () => {
      const inner = withContext({ step: 1 }, () => Promise.resolve().then(() => log.info("inner")));
      expect(addContext({ user: id })).toBe(true);
      await inner;
      withContext({}, () => addContext({ gone: 1 }));
      log.info("last");
    });
  await Promise.all([job(1), job(2)]);
  expect(records.map(({ attrs }) => attrs)).toEqual([
    { id: 1, user: 1, step: 1 },
    { id: 2, user: 2, step: 1 },
    { id: 1, user: 1 },
    { id: 2, user: 2 },
  ]);
  expect(addContext({ a: 1 })).toBe(false);
});

test("toConsole has every method of the console", () => {
  const { log, records } = createTestLogger();
  const out = toConsole(log);
  const { warn } = out;
  warn("%s of %d", "one", 2, true, { token: "t" });
  out.assert(true, "no");
  out.assert(false, "%d", 1);
  out.count();
  out.time("t");
  out.timeEnd("t");
  out.table([{ a: 1 }]);
  expect(records).toMatchObject([
    { level: 4, msg: "one of 2 true", attrs: { token: "[Redacted]" } },
    { level: 8, msg: "Assertion failed: 1" },
    { msg: "default", attrs: { count: 1 } },
    { msg: "t", attrs: { durationMs: expect.any(Number) } },
    { attrs: { rows: [{ a: 1 }] } },
  ]);
  expect(Object.keys(out)).toEqual(expect.arrayContaining(Object.keys(new Console(process.stdout))));
});

test("a handler from another copy of the package hides the same secrets", () => {
  const cwd = project({
    "app.mjs": `import { createRequire } from "node:module"; import { createLogger } from "slogline";
      const cjs = createRequire(import.meta.url)("slogline");
      const text = ["password=hun", "ter2 iban=DE89"].join("");
      for (const handler of [cjs.jsonHandler(), cjs.logfmtHandler(), cjs.textHandler()])
        createLogger({ handler, redact: ["iban"] }).info("m", { text });`,
  });
  const { stdout } = exec(process.execPath, ["app.mjs"], { cwd });
  expect(stdout.match(/password=\[Redacted\] iban=\[Redacted\]/g)).toHaveLength(3);
});

test.each([
  ['{ redact: ["ssn"] }', "{}", 1],
  ['{ redact: ["ssn"] }', "{ redact: true }", 0],
  ['{ redact: ["ssn"] }', '{ redact: ["pin"] }', 0],
  ["{ redact: false }", "{}", 0],
])("configure(%s) and then configure(%s), twice over, gives %i warning", (first, second, count) => {
  const { stderr } = run(`for (const _ of [1, 2]) { configure(${first}); configure(${second}); }`);
  expect(stderr.match(/dropped the "redact" rules/g) ?? []).toHaveLength(count);
});
