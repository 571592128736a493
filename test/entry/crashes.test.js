import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { recordsOf, run, scratch } from "../helpers/processes.js";

const env = { LOG_FORMAT: "json" };
const CRASH = 'setTimeout(() => console.error("alive"), 400); setTimeout(() => { throw new Error("boom"); })';

test.each([
  ["node:domain, loaded first", 'import "node:domain"; logUncaught(log)', "", 1],
  ["node:domain, loaded later", 'logUncaught(log); await import("node:domain")', "", 1],
  [
    "a monitor",
    'logUncaught(log); process.on("uncaughtExceptionMonitor", () => console.error("seen"))',
    "seen\n",
    1,
  ],
  [
    "a listener that exits only when alone",
    'process.on("uncaughtException", () => process.listenerCount("uncaughtException") === 1 && process.exit(7)); logUncaught(log)',
    "",
    7,
  ],
  [
    "a drain that listens once",
    'process.once("uncaughtException", () => setTimeout(() => { console.error("drained"); process.exit(3); }, 20)); logUncaught(log)',
    "drained\n",
    3,
  ],
])("logUncaught beside %s", (_, setup, stderr, status) => {
  const result = run(`${setup}; ${CRASH}`, { env });
  expect([recordsOf(result.stdout).length, result.stderr, result.status]).toEqual([1, stderr, status]);
});

test("a hot reload leaves one descriptor, one listener and one fatal record for each destination", () => {
  const file = join(scratch(), "app.log");
  const result = run(
    `import fs from "node:fs"; const nextFd = () => { const fd = fs.openSync("package.json"); fs.closeSync(fd); return fd; };
    logUncaught(log); log.enabled("info"); process.stderr;
    const reload = () => logUncaught(createLogger({ sink: fileSink(${JSON.stringify(file)}) }));
    reload(); const before = nextFd();
    for (let i = 0; i < 15; i++) reload();
    log.info("leaked", { fds: nextFd() - before }); ${CRASH}`,
    { env },
  );
  expect(recordsOf(result.stdout)).toMatchObject([{ fds: 0 }, { level: "FATAL" }]);
  expect([recordsOf(readFileSync(file, "utf8")).length, result.stderr, result.status]).toEqual([1, "", 1]);
});
