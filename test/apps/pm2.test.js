import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { exec, range, recordsOf } from "../helpers/processes.js";
import { app, appBin } from "./helpers.js";

test.each([
  ["fork", [], 1],
  ["cluster", ["-i", "2"], 2],
])("PM2 in %s mode collects every record, and sees the crash", async (_, flags, instances) => {
  const cwd = app({
    "app.cjs": `const { configure, log, logUncaught } = require("slogline");
      configure({ format: "json", attrs: { id: Number(process.env.NODE_APP_INSTANCE) } });
      logUncaught(log);
      for (let i = 0; i < 2000; i++) log.info("m", { i });
      setTimeout(() => { throw new Error("boom"); }, 1000);
      setInterval(() => {}, 1000);`,
    // Its first run would otherwise ask a server for the latest version.
    "pm2/touch": "",
  });
  const env = { PM2_HOME: join(cwd, "pm2"), PM2_DISCRETE_MODE: "true", PM2_DISABLE_VERSION_CHECK: "true" };
  const pm2 = (...args) => exec(appBin("pm2"), args, { cwd, env });
  const out = join(cwd, "out.log");
  try {
    expect(pm2("start", "app.cjs", "--no-autorestart", "--merge-logs", "-o", out, ...flags).status).toBe(0);
    const hasEnded = () =>
      JSON.parse(pm2("jlist").stdout).every(({ pm2_env }) => pm2_env.status === "stopped");
    await vi.waitUntil(() => existsSync(out) && hasEnded(), { timeout: 60_000, interval: 500 });
  } finally {
    pm2("kill");
  }
  const records = recordsOf(readFileSync(out, "utf8"));
  for (const id of range(instances)) {
    const own = records.filter((record) => record.id === id);
    expect(own.map((record) => record.i ?? record.err.message)).toEqual([...range(2000), "boom"]);
  }
});
