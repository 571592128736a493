// Calls in the manner of other loggers.
import { expect, test } from "vitest";
import { capture, ISO } from "../helpers/capture.js";
import { linesOf, recordsOf, run } from "../helpers/processes.js";

const err = expect.objectContaining({ message: "boom" });

test("child(attrs) is with(attrs)", () => {
  const { log, lines } = capture({ name: "app" });
  for (const method of ["child", "with"]) log.withGroup("g")[method]({ a: 1, token: "t" }).info("m");
  expect(lines[0]).toBe(lines[1]);
  const { stdout } = run(
    'import * as library from "slogline/library"; configure({ format: "json" }); const child = library.libraryLogger("lib").child({ a: 1 }); child.info(child.name)',
  );
  expect(recordsOf(stdout)).toMatchObject([{ logger: "lib", msg: "lib", a: 1 }]);
});

test.each([
  [[{ level: "error", message: "m", a: 1 }], { level: "ERROR", msg: "m", a: 1 }],
  [[{ level: "WARNING", message: "m" }, { b: 2 }], { level: "WARN", msg: "m", b: 2 }],
  [[{ level: "audit", a: 1 }, "m"], { level: "AUDIT", msg: "m", a: 1 }],
  [[{ level: "warn", message: { a: 1 } }], { level: "WARN", msg: "", message: { a: 1 } }],
  [[{ level: "warn", message: new Error("boom") }], { level: "WARN", msg: "boom", err }],
  [[Object.assign(new Error("boom"), { level: "warn" })], { level: "WARN", msg: "boom", err }],
  [[{ level: "loud", message: "m" }], { level: "INFO", msg: "m", "fields.level": "loud", message: "m" }],
])("log(...%j)", (args, expected) => {
  const { log, records } = capture({ levels: { audit: { value: 5 } } });
  log.log(...args.map(Object.freeze));
  expect(records()).toEqual([{ time: ISO, ...expected }]);
});

test.each([-5, 12, "3"])("data with a level of %j and no message is no entry", (level) => {
  const { log, records } = capture();
  log.log({ player: "ada", level });
  expect(records()).toMatchObject([{ level: "INFO", player: "ada", "fields.level": level }]);
});

test("an entry obeys the threshold, and a rule that hides its message", () => {
  const { log, records } = capture({ level: "warn", redact: ["message"] });
  for (const level of ["debug", "error"]) log.log({ level, message: "private" });
  expect(records()).toEqual([{ time: ISO, level: "ERROR", msg: "", message: "[Redacted]" }]);
});

test.each([
  ['"took %dms", 5', 1],
  ['"%s has %d", "ada", 3', 1],
  ['"user %s", "ada", { a: 1 }', 1],
  ['"100%s", { a: 1 }', 0],
  ['"100%s", "key", 1', 0],
  ['"100%s", new Error("e")', 0],
  ['"GET /%d0%bf", 200', 0],
  ['"100%s"', 0],
])("log.info(%s) twice gives %i warning", (args, count) => {
  const { stdout, stderr } = run(`for (const _ of [1, 2]) log.info(${args})`, {
    env: { LOG_FORMAT: "json" },
  });
  expect(recordsOf(stdout).map(({ msg }) => msg.includes("%"))).toEqual([true, true]);
  expect(linesOf(stderr)).toEqual(Array(count).fill(expect.stringMatching(/toWinston, toPino or toConsole/)));
});

test("the adapters that fill placeholders draw no warning from a value that holds one", () => {
  const { stdout, stderr } =
    run(`import { toPino } from "slogline/pino"; import { toWinston } from "slogline/winston";
    for (const adapt of [toConsole, toPino, toWinston]) adapt(log).info("got %s", "50%s", [1])`);
  expect([stdout.match(/got 50%s/g).length, stderr]).toEqual([3, ""]);
});
