import { once } from "node:events";
import { mock } from "node:test";
import sinon from "sinon";
import { createTestLogger } from "slogline/testing";
import { Temporal } from "temporal-polyfill";
import { describe, expect, test } from "vitest";
import { WebSocket } from "ws";
import { exec, recordsOf, serve } from "../helpers/processes.js";
import { app, appBin } from "./helpers.js";

const CHILD = JSON.stringify('require("slogline").log.info("from a child")');
const SUITE = `
test("logs", () => log.child("db").info("a record " + "é".repeat(40), { password: "p" }));
test("captures", () => {
  const { records, restore } = captureLogs();
  log.child("db").debug("kept", { n: 1 });
  restore();
  expect(records).toMatchObject([{ logger: "db", msg: "kept", attrs: { n: 1 } }]);
});
test("spies", () => {
  const child = log.child("c");
  for (const logger of [log, child]) {
    const spy = runner.spyOn(logger, "warn").mockImplementation(() => {});
    logger.warn("unseen");
    expect(spy).toHaveBeenCalledWith("unseen");
    spy.mockRestore();
  }
});
test("a child process", () => expect(String(execFileSync(process.execPath, ["-e", ${CHILD}]))).toContain("from a child"));`;
const AUTOMOCK =
  'test("automock", () => { log.info("unseen"); expect(log.info).toHaveBeenCalledWith("unseen"); });';

const FILES = {
  jest: {
    "a.test.js": `const { log } = require("slogline"), { captureLogs } = require("slogline/testing"), { execFileSync } = require("node:child_process"), runner = jest;${SUITE}`,
    "b.test.js": `jest.mock("slogline"); const { log } = require("slogline"); ${AUTOMOCK}`,
  },
  vitest: {
    "a.test.mjs": `import { log } from "slogline"; import { captureLogs } from "slogline/testing"; import { execFileSync } from "node:child_process"; const runner = vi;${SUITE}`,
    "b.test.mjs": `import { vi } from "vitest"; import { log } from "slogline"; vi.mock("slogline"); ${AUTOMOCK}`,
  },
};

describe.each([
  ["jest", "--env=node"],
  ["jest", "--env=jsdom"],
  ["vitest", "run --globals"],
  ["vitest", "run --globals --pool=threads"],
])("%s %s", (runner, flags) => {
  test.each([
    ["prints records", [], true],
    ["--silent prints none", ["--silent"], false],
  ])("%s", (_, silent, isPrinted) => {
    const { stdout, stderr, status } = exec(appBin(runner), [...flags.split(" "), ...silent], {
      cwd: app(FILES[runner]),
      env: { LOG_FORMAT: "json" },
    });
    const output = stdout + stderr;
    expect(status, output).toBe(0);
    expect(output.includes(`a record ${"é".repeat(40)}","password":"[Redacted]"`)).toBe(isPrinted);
    expect(output).not.toMatch(/unseen|"kept"/);
  });
});

test("jsdom's events and elements have their useful fields", () => {
  const cwd = app({
    "a.test.js": `const { log, records } = require("slogline/testing").createTestLogger();
    test("dom", () => {
      const button = Object.assign(document.createElement("button"), { id: "pay", onclick: (event) => log.info("m", { event }) });
      button.dispatchEvent(new MouseEvent("click", { clientX: 7 }));
      log.info("m", { file: new File(["abc"], "a.txt"), window });
      expect(records[0].attrs.event).toMatchObject({ type: "click", clientX: 7, target: "[HTMLButtonElement button#pay]" });
      expect(records[1].attrs).toMatchObject({ file: { name: "a.txt", size: 3 }, window: "[Window]" });
    });`,
  });
  const { stderr, status } = exec(appBin("jest"), ["--env=jsdom"], { cwd });
  expect(status, stderr).toBe(0);
});

test("dotenv may load after a module has made its logger", () => {
  const cwd = app({
    ".env": "LOG_FORMAT=json\nLOG_LEVEL=db=debug\n",
    "db.mjs": 'import { log } from "slogline"; export const db = log.child("db", { pool: { size: 4 } });',
    "main.mjs":
      'import { db } from "./db.mjs"; import dotenv from "dotenv"; dotenv.config({ quiet: true }); db.debug("ready");',
  });
  expect(recordsOf(exec(process.execPath, ["main.mjs"], { cwd }).stdout)).toMatchObject([
    { level: "DEBUG", logger: "db", pool: { size: 4 } },
  ]);
});

test.each([
  ["sinon", (logger) => sinon.stub(logger, "info"), (stub) => stub.callCount],
  ["node:test", (logger) => mock.method(logger, "info", () => {}), (stub) => stub.mock.callCount()],
])("%s stubs a child's method", (_, stubOf, countOf) => {
  const { log, records } = createTestLogger();
  const child = log.child("c");
  const stub = stubOf(child);
  child.info("m");
  expect([countOf(stub), records]).toEqual([1, []]);
});

test("the error event of a WebSocket, and Temporal", async () => {
  const { log, records } = createTestLogger();
  const socket = new WebSocket(
    (await serve((_, response) => response.writeHead(403).end())).replace("http", "ws"),
  );
  socket.onerror = log.error;
  await once(socket, "error");
  log.info("m", { day: Temporal.PlainDate.from("2026-01-02"), span: Temporal.Duration.from({ hours: 2 }) });
  expect(records).toMatchObject([
    {
      msg: "Unexpected server response: 403",
      attrs: { "!BADKEY": { type: "error", error: { type: "Error" } } },
    },
    { attrs: { day: "2026-01-02", span: "PT2H" } },
  ]);
});
