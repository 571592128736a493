import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { exec } from "../helpers/processes.js";
import { APPS, appBin, freePort, startServer } from "./helpers.js";

const cwd = join(APPS, "next-app");
const env = { NEXT_TELEMETRY_DISABLED: "1", NODE_ENV: "production" };

beforeAll(() => {
  const { status, stdout, stderr } = exec(appBin("next"), ["build"], { cwd, env, timeout: 500_000 });
  expect(status, stdout + stderr).toBe(0);
  return () => rmSync(join(cwd, ".next"), { recursive: true });
});

async function startNext(more) {
  const port = await freePort();
  const command = [
    process.execPath,
    "--enable-source-maps",
    appBin("next"),
    "start",
    "-H",
    "127.0.0.1",
    "-p",
    port,
  ];
  return startServer(command, { cwd, env: { ...env, ...more }, port });
}

test("with captureConsole, Next.js prints no secret from a thrown error", async () => {
  const PLANTED = ["hun", "ter2"].join("");
  const { url, output } = await startNext({ PLANTED });
  expect((await fetch(`${url}/users/secret`)).status).toBe(500);
  await vi.waitUntil(() => /"logger":"shop.console".*app:\[Redacted\]@db/.test(output()), 10_000);
  expect(output()).not.toContain(PLANTED);
});

test("a production build: a route handler, middleware and onRequestError", async () => {
  const { url, recordsOf, output } = await startNext();
  const as = (reqId) => ({ headers: { "x-request-id": reqId } });

  await Promise.all(["1", "2"].map((id) => fetch(`${url}/users/${id}?token=t`, as(`r${id}`))));
  const line =
    readFileSync(join(cwd, "app/users/[id]/route.js"), "utf8")
      .split("\n")
      .findIndex((each) => each.includes('"loaded"')) + 1;
  for (const user of ["1", "2"]) {
    expect(await recordsOf(`r${user}`)).toMatchObject([
      { msg: "loaded", logger: "shop.users", user, source: { file: "./app/users/[id]/route.js", line } },
      { msg: "request completed", user, url: `/users/${user}?token=[Redacted]`, status: 200 },
    ]);
  }

  expect((await fetch(`${url}/users/0`, as("fail"))).status).toBe(500);
  expect((await recordsOf("fail"))[0]).toMatchObject({
    status: 500,
    err: { message: "boom", stack: expect.stringContaining("./app/users/[id]/route.js:") },
  });
  await vi.waitUntil(() => /"msg":"request failed".*"route":"\/users\/\[id\]"/.test(output()), 10_000);

  expect(output()).toMatch(/^INF middleware passing \{ reqId: 'r1', path: '\/users\/1' \}$/m);
  expect(output()).not.toMatch(/%c|font-weight/);
});

test("a page that logs is prerendered with cacheComponents", { timeout: 500_000 }, () => {
  const folder = join(APPS, "next-cached");
  const { status, stdout, stderr } = exec(appBin("next"), ["build"], { cwd: folder, env, timeout: 500_000 });
  rmSync(join(folder, ".next"), { recursive: true, force: true });
  expect(status, stdout + stderr).toBe(0);
  expect(Date.now() - Date.parse(/"time":"(.*?)".*"rendering"/.exec(stdout)[1])).toBeLessThan(500_000);
});
