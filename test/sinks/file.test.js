import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { createLogger, fileSink, lazy } from "slogline";
import { expect, test } from "vitest";
import { linesOf, program, range, recordsOf, scratch, start } from "../helpers/processes.js";

function setUp(options, folder = scratch()) {
  const file = join(folder, "app.log");
  const sink = fileSink(file, options);
  const state = { now: new Date(2026, 0, 2, 23, 59).getTime(), errors: [] };
  const log = createLogger({
    format: "json",
    sink,
    clock: () => state.now,
    onError: (error) => state.errors.push(error.message),
  });
  const read = (name) => recordsOf(readFileSync(join(folder, name), "utf8")).map((record) => record.i);
  const write = (from, to) =>
    range(to)
      .slice(from)
      .map((i) => log.info("m", { i }));
  return Object.assign(state, {
    folder,
    file,
    sink,
    log,
    read,
    write,
    names: () => readdirSync(folder).sort(),
  });
}

test("makes missing folders, appends, and closes twice", async () => {
  const folder = join(scratch(), "a/b");
  for (const from of [0, 100]) {
    const { log, write, read, errors } = setUp({}, folder);
    write(from, from + 100);
    await log.close();
    await log.close();
    expect([read("app.log"), errors]).toEqual([range(from + 100), []]);
  }
});

test.each(["json", "logfmt", "text"])(
  "in %s a lazy may log and flush while its record is in the batch",
  async (format) => {
    const { log, file } = setUp();
    log.setFormat(format);
    const inner = lazy(() => {
      log.info("second", { deep: lazy(() => void log.info("first")) });
      log.flush();
      return "x".repeat(3000);
    });
    for (const _ of range(100)) log.info("third", { a: 1, inner, z: 2 });
    await log.close();
    const summaries = linesOf(readFileSync(file, "utf8")).map(
      (line) => line.match(/first|second|third|x{3000}/g).length,
    );
    expect(summaries).toEqual(range(100).flatMap(() => [1, 1, 2]));
  },
);

test("says at creation what it cannot open", () => {
  const folder = scratch();
  expect(() => fileSink(folder)).toThrow(`fileSink cannot open ${folder}: EISDIR`);
});

test("disposing of a child flushes; of the root, closes; and a later record is reported", async () => {
  const { log, write, read, errors } = setUp();
  await log.child("c")[Symbol.asyncDispose]();
  write(0, 100);
  await log[Symbol.asyncDispose]();
  log.error("late");
  expect([read("app.log"), errors]).toEqual([range(100), [expect.stringContaining("it is closed")]]);
});

test("reopen() makes the path anew after logrotate", async () => {
  const { file, sink, write, read } = setUp();
  write(0, 100);
  renameSync(file, `${file}.1`);
  sink.reopen();
  write(100, 110);
  await sink[Symbol.asyncDispose]();
  expect([read("app.log.1"), read("app.log")]).toEqual([range(100), range(110).slice(100)]);
});

test("rotation by size splits no record and loses none", async () => {
  const { log, folder, write, read, names } = setUp({ maxSize: 5000 });
  write(0, 1000);
  log.info("x".repeat(6000), { i: 1000 });
  write(1001, 2000);
  await log.close();
  expect(names().flatMap(read)).toEqual(range(2000));
  expect(names()[0]).toBe("app.2026-01-02.001.log");
  expect(
    names()
      .filter((name) => statSync(join(folder, name)).size > 5000)
      .map(read),
  ).toEqual([[1000]]);
});

test("maxFiles deletes the oldest of its own files and no others", async () => {
  const { log, folder, write, read, names } = setUp({ maxSize: 1000, maxFiles: 2 });
  const others = [
    "app.1.log",
    "app.2020-01-01.log",
    "app.log.1",
    "app.2020-01-01.001.log.gz",
    "app.x.2020-01-01.001.log",
  ];
  for (const name of others) writeFileSync(join(folder, name), "");
  write(0, 500);
  await log.close();
  const own = names().filter((name) => !others.includes(name));
  expect([own.length, names().length]).toEqual([3, 8]);
  expect(own.flatMap(read)).toEqual(range(500).slice(-own.flatMap(read).length));
});

test("daily rotation cuts at midnight, inside a batch and across a restart", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "app.log"), '{"i":-1}\n');
  utimesSync(join(folder, "app.log"), new Date(2026, 0, 1, 12), new Date(2026, 0, 1, 12));
  const state = setUp({ daily: true }, folder);
  state.write(0, 100);
  state.now += 60_000;
  state.write(100, 200);
  await state.log.close();
  expect(state.names().map((name) => [name, state.read(name)])).toEqual([
    ["app.2026-01-01.001.log", [-1]],
    ["app.2026-01-02.001.log", range(100)],
    ["app.log", range(200).slice(100)],
  ]);
});

test("an old file that cannot be deleted is named once, and the rest are pruned", async () => {
  const { log, folder, write, read, names, errors } = setUp({ maxSize: 1000, maxFiles: 1 });
  const obstacle = join(folder, "app.2020-01-01.001.log");
  mkdirSync(obstacle);
  write(0, 100);
  await log.close();
  rmSync(obstacle, { recursive: true });
  const kept = names().flatMap(read);
  expect([names().length, kept]).toEqual([2, range(100).slice(-kept.length)]);
  expect(errors).toEqual([expect.stringContaining(`cannot delete ${obstacle}`)]);
});

test("processes that rotate one file lose nothing", { tags: "heavy" }, async () => {
  const { file, read, names, log } = setUp();
  await log.close();
  const code = (
    id,
  ) => `const log = createLogger({ format: "json", sink: fileSink(${JSON.stringify(file)}, { maxSize: 20000 }) });
    for (let i = 0; i < 10000; i++) log.info("m", { i: i * 4 + ${id} })`;
  await Promise.all(range(4).map((id) => start(program(code(id))).ended));
  expect(
    names()
      .flatMap(read)
      .sort((a, b) => a - b),
  ).toEqual(range(40_000));
});
