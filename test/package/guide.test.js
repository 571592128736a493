// Runs the code and the commands of docs/guide.md.
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { collector } from "../helpers/collector.js";
import { textOf } from "../helpers/docs.js";
import { CLI, exec, linesOf, project, ROOT, recordsOf, start } from "../helpers/processes.js";

const guide = textOf("docs/guide.md");

function setUp() {
  const files = Array.from(guide.matchAll(/^```js\n\/\/ (\S+)\n(.*?)^```/gms), ([, name, code]) => [
    name,
    code,
  ]);
  expect(files).toHaveLength(guide.match(/^```[jt]s/gm).length);
  const cwd = project({ ...Object.fromEntries(files), "package.json": '{ "type": "module" }' });
  symlinkSync(join(ROOT, "node_modules/express"), join(cwd, "node_modules/express"), "junction");
  return cwd;
}

test("the first program, by each command", () => {
  const cwd = setUp();
  const outputs = Array.from(
    guide.matchAll(/^(?:(\w+)=(\S+) )?node hello\.js/gm),
    ([, name = "NONE", value]) =>
      linesOf(exec(process.execPath, ["hello.js"], { cwd, env: { [name]: value } }).stdout).at(-1),
  );
  expect(outputs).toEqual(
    [/INF order placed/, /DBG db connected/, /^\{.*"orderId":7/].map((each) => expect.stringMatching(each)),
  );
});

test("the service, and the questions about its log", async () => {
  const cwd = setUp();
  const server = start(["server.js"], { cwd, env: { ...process.env, PORT: "0" } });
  const [{ port }] = await vi.waitUntil(() => server.stdout && recordsOf(server.stdout), 15_000);
  for (const id of [7, 13]) await fetch(`http://localhost:${port}/orders/${id}/pay`, { method: "POST" });
  await vi.waitUntil(() => server.stdout.includes('"status":500'), 15_000);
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

test("privacy and shipping", async () => {
  const cwd = setUp();
  expect(exec(process.execPath, ["privacy.js"], { cwd }).stdout).toMatch(/( \w+=\[Redacted\]){5} plan=free/);
  const { url, records } = await collector();
  await start(["shipping.js"], { cwd, env: { ...process.env, LOG_URL: url } }).ended;
  expect(records()).toMatchObject([{ msg: "shipped" }]);
});
