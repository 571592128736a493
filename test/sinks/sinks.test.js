import { createWriteStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { consoleSink, createLogger, splitSink } from "slogline";
import { expect, test, vi } from "vitest";
import { range, recordsOf, run, scratch } from "../helpers/processes.js";

function loggerOn(sink) {
  const errors = [];
  return {
    errors,
    log: createLogger({ format: "json", level: "debug", sink, onError: (error) => errors.push(error) }),
  };
}

test("a function gets each line and its level before the call returns", () => {
  const [low, high] = [vi.fn(), vi.fn()];
  const { log } = loggerOn(splitSink(low, high, "error"));
  log.warn("a");
  log.error("b");
  expect([low.mock.calls, high.mock.calls]).toEqual([
    [[expect.stringMatching(/"a"\}\n$/), 4]],
    [[expect.stringMatching(/"b"\}\n$/), 8]],
  ]);
});

test.each([
  ["throws", (act) => act],
  ["rejects", (act) => async () => act()],
])("a function that %s is reported once, then with a count", async (_, wrap) => {
  let calls = 0;
  const { log, errors } = loggerOn(wrap(() => ++calls <= 3 && JSON.parse("{")));
  for (let i = 0; i < 5; i++) log.info("m");
  await log.flush();
  expect(errors.map((error) => error.cause?.name ?? error.lost)).toEqual(["SyntaxError", 3]);
});

test("an onError that throws, or logs to the failing sink, does no harm", () => {
  const { stdout, stderr } = run(`const fail = () => { throw new Error("down"); };
    const log = createLogger({ handler: handlerFrom(fail), onError(error) { log.error(error); fail(); } });
    for (let i = 0; i < 1000; i++) log.info("m"); console.log("alive");`);
  expect([stdout, stderr]).toEqual(["alive\n", "slogline: down\n"]);
});

test("consoleSink picks the method by level", () => {
  const { stdout, stderr } = run(
    'const log = createLogger({ sink: consoleSink(), text: { time: false } }); log.info("a %s"); log.error("b")',
  );
  expect([stdout, stderr]).toEqual(["INF a %s\n", "ERR b\n"]);
  expect(consoleSink()[Symbol.asyncDispose]).toBeTypeOf("function");
});

test("flush() waits for a stream, which a dozen loggers share without a warning", async () => {
  const file = join(scratch(), "app.log");
  const stream = createWriteStream(file);
  const logs = range(12).map(() => loggerOn(stream).log);
  for (const i of range(3000)) logs[i % 12].info("m", { i });
  await logs[0].close();
  expect(recordsOf(readFileSync(file, "utf8")).map((record) => record.i)).toEqual(range(3000));
  expect([stream.listenerCount("error"), stream.writableEnded]).toEqual([1, false]);
  stream.end();
});

test("a stalled stream's queue is bounded, errors still get in, and the drops are counted", async () => {
  const taken = [];
  const stream = new Writable({
    write: (chunk, _, done) => setImmediate(done, void taken.push(JSON.parse(chunk).level)),
  });
  const { log, errors } = loggerOn(stream);
  for (let i = 0; i < 500; i++) log.info("x".repeat(100_000));
  log.error("m");
  expect(stream.writableLength).toBeLessThan(17 * 2 ** 20);
  await log.flush();
  expect([errors.length, errors[1].lost + taken.length, taken.at(-1)]).toEqual([2, 501, "ERROR"]);
});

test.each([
  ["fails", () => new Writable({ write: (_, __, done) => done(new Error("gone")) })],
  [
    "is destroyed while stalled",
    () =>
      new Writable({
        write() {
          setImmediate(() => this.destroy());
        },
      }),
  ],
  ["has ended", () => new Writable().end()],
])("a stream that %s is reported once, and flush() still resolves", async (_, make) => {
  const { log, errors } = loggerOn(make());
  log.info("a");
  log.info("b");
  await log.flush();
  log.info("c");
  expect(errors.map((error) => error.message)).toEqual([expect.stringContaining("records are being lost")]);
});

test("what a stream has not taken at exit is reported, and exitOnFatal waits for it", () => {
  const setup = `import { Writable } from "node:stream";
    const sink = new Writable({ write(chunk, _, done) { setTimeout(() => process.stdout.write(chunk, done), 20); } });
    const log = createLogger({ sink, format: "json", exitOnFatal: true }); log.info("a");`;
  expect(run(`${setup} log.info("b"); process.exit()`).stderr).toContain("before a stream took 2 records");
  const { stdout, stderr, status } = run(`${setup} log.fatal("b")`);
  expect([recordsOf(stdout).length, stderr, status]).toEqual([2, "", 1]);
});
