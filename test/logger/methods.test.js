import { createTestLogger } from "slogline/testing";
import { expect, test } from "vitest";
import { capture } from "../helpers/capture.js";
import { run } from "../helpers/processes.js";

test("a torn-off method keeps its logger's name, attrs and level", () => {
  const { log, records } = createTestLogger({ level: "info", levels: { note: { value: -1 } } });
  const { debug, note, log: at } = log.child("db", { a: 1 }).withLevel("debug");
  debug("m");
  note("m");
  at("debug", "m");
  expect(records).toMatchObject(Array(3).fill({ logger: "db", attrs: { a: 1 } }));
});

test.each([
  [{ message: "quota", code: 7 }, "quota", { message: "quota", code: 7 }],
  [{ message: 7 }, "", { message: 7 }],
  [{ message: "hidden", toJSON: () => "shown" }, "", { "!BADKEY": "shown" }],
  [null, "null", {}],
])("a caught %j", (thrown, msg, attrs) => {
  const { log, records } = createTestLogger();
  log.error(thrown);
  expect(records).toEqual([expect.objectContaining({ msg, attrs })]);
});

test("log() with no level logs at info, as Nest calls it too", () => {
  const { log, records, errors } = capture();
  log.log("text");
  log.log("started", "AppService");
  log.log(new Error("boom"));
  expect([records().map(({ level, msg }) => level + msg), errors]).toEqual([
    ["INFOtext", "INFOstarted", "INFOboom"],
    [],
  ]);
});

test("level names the threshold", () => {
  const { log } = capture();
  const levels = ["WARNING", "off", 5, "all", "db=debug"].map(
    (level) => log.withLevel(level).child("db").level,
  );
  expect([log.level, ...levels]).toEqual(["info", "warn", "off", "warn+1", "verbose", "debug"]);
});

test("a timer logs once, at error if it ends with one", () => {
  const { log, records } = createTestLogger({ clock: () => 0 });
  const timer = log.timer("job", { id: 1 });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 6);
  timer.end({ rows: 2 });
  timer[Symbol.dispose]();
  log.timer("failed").end(new Error("boom"));
  expect(records).toMatchObject([
    { level: 0, msg: "job", attrs: { id: 1, rows: 2, durationMs: expect.toSatisfy((ms) => ms >= 5) } },
    { level: 8, attrs: { err: { message: "boom" } } },
  ]);
});

test("own levels named timer and level win", () => {
  const { log, records } = createTestLogger({ levels: { timer: { value: 1 }, level: { value: 2 } } });
  log.timer("m");
  log.child("c").level("m");
  expect(records.map((record) => record.level)).toEqual([1, 2]);
});

test("a bound getter runs once", () => {
  let runs = 0;
  const { log } = capture();
  const child = log.with({
    get a() {
      return ++runs;
    },
    b: {},
  });
  child.info("m");
  child.withFormat("text").info("m");
  expect(runs).toBe(1);
});

test.each([
  ["with", 'l = l.with({ ["k" + i]: i })', "k9999"],
  ["with, logging now and then", 'l = l.with({ ["k" + i]: i }); if (i % 10 === 0) l.info("m")', "k9999"],
  ["withGroup", 'l = l.withGroup("g" + i)', "g499"],
  ["setAttrs", 'l.setAttrs({ ["k" + i]: i })', "k9999"],
  ["setLevel", 'l.setLevel("n" + i + "=debug"); l.enabled("info")', "last"],
  ["withLevel", 'l = l.withLevel("n" + i + "=debug")', "last"],
])("10,000 of %s fit in a small heap", { tags: "heavy" }, (_, step, expected) => {
  const code = `let last, l = createLogger({ format: "json", sink: (line) => { last = line; } });
    for (let i = 0; i < 10000; i++) { ${step} } l.info("last", { a: 1 }); console.log(last)`;
  expect(run(code, { flags: ["--max-old-space-size=96"] }).stdout).toContain(expected);
});

test.each(["json", "logfmt", "text"])(
  "in %s no cache keeps the string that a name or message was cut from",
  (format) => {
    const code = `const log = createLogger({ format: "${format}", color: true, sink() {} });
    for (let i = 0; i < 1000; i++) {
      const body = Buffer.alloc(1e5, i + " some words ").toString();
      log.child(body.slice(0, 19)).withGroup(body.slice(1, 20)).warn(body.slice(0, 90), { a: 1 });
    }
    gc(); console.log(process.memoryUsage().heapUsed < 15e6)`;
    expect(run(code, { flags: ["--expose-gc"] }).stdout).toBe("true\n");
  },
);

test("a huge name is cut in text too", () => {
  const { log, lines } = capture({ format: "text" });
  log.child("n".repeat(1e7)).info("kept");
  expect([lines[0].length < 2 ** 20, lines[0].slice(-20)]).toEqual([true, "nnn[Truncated] kept\n"]);
});

test("a logger among the attrs is only named", () => {
  const { log, records } = capture();
  log.info("m", { service: { log: log.child("db") } });
  expect(records()[0].service).toEqual({ log: "[Logger db]" });
});
