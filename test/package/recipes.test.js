// Runs the code of docs/recipes.md, and the winston set-up of docs/migrating.md.
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { recipeUnder } from "../helpers/docs.js";
import { exec, project, ROOT, recordsOf } from "../helpers/processes.js";

function setUp(heading, main = "", page = "docs/recipes.md") {
  const cwd = project({
    "recipe.mjs": recipeUnder(page, heading),
    "main.mjs": `import * as recipe from "./recipe.mjs"; ${main}`,
  });
  for (const name of ["express", "winston"])
    symlinkSync(join(ROOT, "node_modules", name), join(cwd, "node_modules", name), "junction");
  return {
    run: (env, ...args) => exec(process.execPath, ["main.mjs", ...args], { cwd, env }),
    recordsIn: (name) => recordsOf(readFileSync(join(cwd, name), "utf8")),
  };
}

const JSON_FORMAT = { LOG_FORMAT: "json" };
const LISTEN = `const listen = (server) => new Promise((done) => { const own = server.listen(0, "127.0.0.1", () => done("http://127.0.0.1:" + own.address().port)).unref(); });`;

test("a command-line tool", () => {
  const { run, recordsIn } = setUp("A command-line tool");
  expect(run()).toMatchObject({ stdout: "", stderr: "Building 3 packages\nWRN No lock file\n" });
  expect(recordsOf(run(JSON_FORMAT, "--quiet").stderr)).toMatchObject([{ level: "WARN" }]);
  expect(
    recordsIn("debug.log")
      .map(({ level }) => level)
      .join(),
  ).toBe("DEBUG,INFO,WARN,DEBUG,INFO,WARN");
});

test("passing the request's id", () => {
  const { run } = setUp(
    "Passing the request's id",
    `import { createServer } from "node:http"; import { log } from "slogline"; import { httpLogger } from "slogline/http"; ${LISTEN}
    const serve = (answer) => listen(createServer((request, response) => httpLogger(log)(request, response, () => answer(response))));
    const back = await serve((response) => response.end());
    await fetch(await serve((response) => recipe.callService(back + "/back").then(() => response.end())));`,
  );
  const [back, front] = recordsOf(run(JSON_FORMAT).stdout);
  expect(back).toMatchObject({ url: "/back", reqId: front.reqId });
  expect(front.reqId).toHaveLength(36);
});

test("queue jobs", () => {
  const { run } = setUp(
    "A context and a record",
    `import { log, withContext } from "slogline";
    const work = recipe.logged(async ({ id }) => { log.info("working"); if (id === 2) throw new Error("boom"); });
    await withContext({ outer: 1 }, () => work({ id: 1, name: "mail", data: { reqId: "r1" } }));
    await work({ id: 2, name: "mail" }).catch(() => log.info("thrown on"));`,
  );
  const { stdout } = run(JSON_FORMAT);
  expect(stdout).not.toContain("outer");
  expect(recordsOf(stdout)).toMatchObject([
    { msg: "working", jobId: 1, reqId: "r1" },
    { level: "INFO", msg: "job ended", jobId: 1, durationMs: expect.any(Number) },
    { jobId: 2 },
    { level: "ERROR", jobId: 2, err: { message: "boom" } },
    { msg: "thrown on" },
  ]);
});

test("bodies", () => {
  const { run } = setUp(
    "A request's and a response's body",
    `${LISTEN} const url = await listen(recipe.app.post("/", (_, response) => response.status(401).json({ reason: "no", token: "t" })));
    await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body: '{"user":"ada","password":"p"}' });`,
  );
  expect(recordsOf(run(JSON_FORMAT).stdout)).toMatchObject([
    {
      requestBody: { user: "ada", password: "[Redacted]" },
      responseBody: { reason: "no", token: "[Redacted]" },
    },
  ]);
});

test("moving from winston", () => {
  const { run, recordsIn } = setUp(
    "winston",
    'recipe.logger.info("up on %d", 80).log({ level: "error", message: "down" })',
    "docs/migrating.md",
  );
  expect(recordsOf(run(JSON_FORMAT).stdout)).toMatchObject([
    { msg: "up on 80", service: "shop" },
    { level: "ERROR" },
  ]);
  expect(recordsIn("error.log")).toMatchObject([{ level: "error", message: "down", service: "shop" }]);
});
