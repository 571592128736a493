import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exec, range, recordsOf } from "../helpers/processes.js";
import { app } from "./helpers.js";

test.each(["", "await log.close(); process.exit()"])(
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
