import { captureConsole } from "slogline";
import { createTestLogger } from "slogline/testing";
import { expect, test } from "vitest";
import { recordsOf, run } from "../helpers/processes.js";

const env = { LOG_FORMAT: "json" };

test("captureConsole makes redacted records with the caller's call site, until undone", () => {
  const { log, records } = createTestLogger({ source: true });
  const before = console.log;
  const undo = captureConsole(log);
  console.log("%s has %d of %j, 5%", "ada", 3, { token: "t" }, "more", 4, { password: "p" });
  console.error(new Error("boom"));
  console.debug({ a: 1 });
  undo();
  expect(console.log).toBe(before);
  expect(records).toMatchObject([
    {
      level: 0,
      msg: 'ada has 3 of {"token":"[Redacted]"}, 5% more 4',
      attrs: { password: "[Redacted]" },
      source: { file: "./test/entry/process-hooks.test.js" },
    },
    { level: 8, msg: "boom", attrs: { err: { message: "boom" } } },
    { level: -4, msg: "", attrs: { a: 1 } },
  ]);
});

test.each(["consoleSink()", "(line) => console.log(line.trim())"])(
  "captureConsole does not loop through %s",
  (sink) => {
    const { stdout } = run(
      `const log = createLogger({ sink: ${sink} }); captureConsole(log); console.log("a"); log.info("b")`,
      { env },
    );
    expect(recordsOf(stdout).map((record) => record.msg)).toEqual(["a", "b"]);
  },
);

test.each([
  ['setTimeout(() => { throw new Error("boom"); })', "uncaught exception"],
  ['Promise.reject(new Error("boom"))', "unhandled rejection"],
])("logUncaught: %s", (crash, msg) => {
  const { stdout, stderr, status } = run(
    `logUncaught(log); setTimeout(() => console.log("alive"), 500); ${crash}`,
    { env },
  );
  expect(recordsOf(stdout)).toMatchObject([{ level: "FATAL", msg, err: { message: "boom" } }]);
  expect([stderr, status]).toEqual(["", 1]);
});

test.each([
  [
    "the program has a listener of its own",
    'logUncaught(log); process.on("uncaughtException", () => {})',
    1,
    false,
    0,
  ],
  ["it is called twice", "logUncaught(log); logUncaught(log)", 1, false, 1],
  ["it is undone", "logUncaught(log)()", 0, true, 1],
  ["the logger is off", 'logUncaught(log.withLevel("off"))', 0, true, 1],
])("logUncaught keeps Node's outcome when %s", (_, setup, count, isOnStderr, status) => {
  const result = run(`${setup}; setTimeout(() => { throw new Error("boom"); })`, { env });
  expect([recordsOf(result.stdout).length, result.stderr.includes("boom"), result.status]).toEqual([
    count,
    isOnStderr,
    status,
  ]);
});
