// Runs the code and the commands of docs/guide.md.
import { readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { collector } from "../helpers/collector.js";
import { textOf } from "../helpers/docs.js";
import { CLI, exec, linesOf, project, ROOT, recordsOf, start } from "../helpers/processes.js";
import { typeErrors } from "../helpers/type-check.js";

const guide = textOf("docs/guide.md");

const files = Array.from(guide.matchAll(/^```ts\n\/\/ (\S+)\n(.*?)^```/gms), ([, name, code]) => [
  name,
  code,
]);
/** Where Node cannot run TypeScript by itself, the guide says to use tsx. */
const NODE_FLAGS = process.features.typescript ? [] : ["--import", import.meta.resolve("tsx")];

/** Of two files with one name, the later counts. */
function setUp(chosen = files) {
  const cwd = project({ ...Object.fromEntries(chosen), "package.json": '{ "type": "module" }' });
  for (const name of ["express", "@types"])
    symlinkSync(join(ROOT, "node_modules", name), join(cwd, "node_modules", name), "junction");
  return cwd;
}

const run = (file, options) => exec(process.execPath, [...NODE_FLAGS, file], options).stdout;

test("every file passes a strict tsc, at the first step and at the last", () => {
  expect(files).toHaveLength(guide.match(/^```[jt]s/gm).length);
  const paths = [setUp(files.slice(0, 2)), setUp()].flatMap((cwd) =>
    readdirSync(cwd).flatMap((name) => (name.endsWith(".ts") ? join(cwd, name) : [])),
  );
  expect(typeErrors(paths, "--allowImportingTsExtensions")).toBe("");
});

test("no step undoes an earlier one", () => {
  const [first, last] = files.filter(([name]) => name === "logging.ts").map(([, code]) => linesOf(code));
  const added = Array.from(guide.matchAll(/^\+(.*)/gm), ([, line]) => line);
  expect(last).toEqual(expect.arrayContaining([...first.slice(1), ...added]));
});

test("the first program, by each command", () => {
  const cwd = setUp();
  const outputs = Array.from(
    guide.matchAll(/^(?:(\w+)=(\S+) )?node hello\.ts/gm),
    ([, name = "NONE", value]) => linesOf(run("hello.ts", { cwd, env: { [name]: value } })).at(-1),
  );
  expect(outputs).toEqual(
    [/INF order placed/, /DBG db connected/, /^\{.*"orderId":7/].map((each) => expect.stringMatching(each)),
  );
});

test("the service, and the questions about its log", async () => {
  const cwd = setUp();
  const { url, records } = await collector();
  const server = start([...NODE_FLAGS, "server.ts"], {
    cwd,
    env: { ...process.env, PORT: "0", LOG_URL: url },
  });
  const [{ port }] = await vi.waitUntil(() => server.stdout && recordsOf(server.stdout), 15_000);
  for (const id of [7, 13]) await fetch(`http://localhost:${port}/orders/${id}/pay`, { method: "POST" });
  await vi.waitUntil(() => server.stdout.includes('"status":500'), 15_000);
  server.child.kill("SIGTERM");
  await server.ended;
  expect(records()).toEqual(recordsOf(server.stdout));
  expect([server.stderr, server.stdout.includes("abc123")]).toEqual(["", false]);
  writeFileSync(join(cwd, "app.log"), server.stdout);
  const [failed, whole, slowest] = Array.from(
    guide.matchAll(/^npx slogline (.*?) +#/gm),
    ([, args]) => exec(process.execPath, [CLI, ...args.split(" ")], { cwd }).stdout,
  );
  expect(failed).toMatch(/ERR shop request completed.*payment failed.*caused by Error: timeout/s);
  expect(whole.match(/(INF|WRN|ERR) .*orderId=\S+/g).map((line) => line.includes("orderId=13"))).toEqual([
    true,
    true,
    true,
  ]);
  expect(slowest).toMatch(/ 2 .* \/orders\/:id\/pay\n/);
});

test("the secrets", () => {
  const env = { LOG_FORMAT: "text", BANK_API_KEY: ["b4nk", "7Qx2", "Lm9z"].join("") };
  expect(run("secrets.ts", { cwd: setUp(), env })).toMatch(/( \w+=\[Redacted\]){5} plan=free/);
});
