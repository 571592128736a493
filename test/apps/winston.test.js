import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exec, range, recordsOf } from "../helpers/processes.js";
import { app } from "./helpers.js";

test.each(["", "await log.close(); process.exit()", "await log.flush(); process.exit()"])(
  "winston-daily-rotate-file gets every record before the end: %s",
  (end) => {
    const cwd = app({
      "main.mjs": `import { configure, log } from "slogline";
      import { winstonHandler } from "slogline/winston";
      import DailyRotateFile from "winston-daily-rotate-file";
      configure({ handler: winstonHandler(new DailyRotateFile({ filename: "logs/%DATE%.log" })) });
      for (let i = 0; i < 2000; i++) log.info("m", { i });
      ${end}`,
    });
    expect(exec(process.execPath, ["main.mjs"], { cwd })).toMatchObject({ stderr: "", status: 0 });
    const files = readdirSync(join(cwd, "logs")).filter((name) => name.endsWith(".log"));
    const text = files.map((name) => readFileSync(join(cwd, "logs", name), "utf8")).join("");
    expect(recordsOf(text).map(({ i }) => i)).toEqual(range(2000));
  },
);

const setUp = (options) => `import { configure, log, logUncaught } from "slogline";
  import { winstonHandler } from "slogline/winston";
  import DailyRotateFile from "winston-daily-rotate-file";
  configure({ handler: winstonHandler(new DailyRotateFile(${JSON.stringify(options)})) });`;

test("winston-daily-rotate-file gets the record of a crash, and an exit counts what it holds", () => {
  const start = `${setUp({ filename: "app.log", datePattern: "[day]" })} logUncaught(log); log.info("before");`;
  const cwd = app({ "crash.mjs": `${start} throw new Error("boom")`, "exit.mjs": `${start} process.exit()` });
  expect(exec(process.execPath, ["crash.mjs"], { cwd }).status).toBe(1);
  expect(recordsOf(readFileSync(join(cwd, "app.log.day"), "utf8"))).toMatchObject([
    { message: "before" },
    { err: { message: "boom" } },
  ]);
  expect(exec(process.execPath, ["exit.mjs"], { cwd }).stderr).toContain("may have lost 1 record");
});

test("a file that winston-daily-rotate-file cannot open is reported, and the program goes on", () => {
  const cwd = app({
    "app.log.day/taken": "",
    "main.mjs": `${setUp({ filename: "app.log", datePattern: "[day]" })} log.info("a"); await log.flush(); log.info("b")`,
  });
  const { stderr, status } = exec(process.execPath, ["main.mjs"], { cwd });
  expect([stderr, status]).toEqual([
    expect.stringMatching(/^slogline: .*lost 1 record: EISDIR.*\nslogline: .*lost 1 record: .*\n$/),
    0,
  ]);
});
