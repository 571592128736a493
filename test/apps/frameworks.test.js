import { Agent, get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test, vi } from "vitest";
import { needsApps, snippets } from "../helpers/docs.js";
import { exec, range } from "../helpers/processes.js";
import { APPS, app, appBin, startServer } from "./helpers.js";

const BUN = join(APPS, "node_modules/@oven/bun-linux-x64/bin/bun");
const as = (reqId) => ({ headers: { "x-request-id": reqId } });

describe.each([
  ["Express", [process.execPath, "servers/express.js"], { route: true, own: true }],
  ["Koa", [process.execPath, "servers/koa.js"], { route: true, own: true }],
  ["Hono on Node", [process.execPath, "servers/hono.js"], { route: true, own: true }],
  ["Hono on Bun", [BUN, "servers/hono.js"], { route: true, own: true }],
  ["Bun.serve", [BUN, "servers/bun.js"], { own: true }],
  ["Fastify", [process.execPath, "servers/fastify.js"], {}],
])("%s", (_, command, { route, own }) => {
  test("nothing passes between concurrent or kept-alive requests", async () => {
    const { url, recordsOf } = await startServer(command);
    const agent = new Agent({ keepAlive: true, maxSockets: 4 });
    const load = (id) =>
      new Promise((done) => get(`${url}/users/${id}`, { agent, ...as(`r${id}`) }, done)).then(text);
    expect(await Promise.all(range(24).map(load))).toEqual(range(24).map(String));
    await new Promise((done) => get(`${url}/stream`, { agent, ...as("after") }, done)).then(text);
    agent.destroy();
    for (const id of range(24)) {
      const records = (await recordsOf(`r${id}`)).slice(-2);
      expect(records).toMatchObject([
        { msg: "loaded", user: `${id}` },
        {
          msg: "request completed",
          user: `${id}`,
          ...(own && { url: `/users/${id}`, status: 200 }),
          ...(route && { route: "/users/:id" }),
        },
      ]);
    }
    for (const record of await recordsOf("after")) expect(record.user).toBeUndefined();
  });

  test("a request's level, trace and fields reach no other", async () => {
    const { url, recordsOf } = await startServer(command);
    const traceOf = (id) => `${id + 1}`.padStart(32, "a");
    const extra = (id) => ({
      ...(id % 2 === 0 && { "x-debug": "1" }),
      ...(id % 3 === 0 && { traceparent: `00-${traceOf(id)}-${"b".repeat(16)}-01` }),
    });
    const agent = new Agent({ keepAlive: true, maxSockets: 5 });
    const load = (id) => {
      const headers = { "x-request-id": `r${id}`, "x-client": `c${id}`, ...extra(id) };
      return new Promise((done) => get(`${url}/users/${id}`, { agent, headers }, done)).then(text);
    };
    await Promise.all(range(30).map(load));
    agent.destroy();
    for (const id of range(30)) {
      const records = await recordsOf(`r${id}`);
      expect(records.filter(({ level }) => level === "DEBUG").map(({ user }) => user)).toEqual(
        id % 2 ? [] : [`${id}`],
      );
      expect(records.slice(-2).map((each) => each.trace_id)).toEqual(
        Array(2).fill(id % 3 ? undefined : traceOf(id)),
      );
      if (!own) continue;
      expect(records.map(({ client }) => client).filter(Boolean)).toEqual([`c${id}`]);
      expect(records.at(-1)).toMatchObject({ client: `c${id}`, msg: `request completed for c${id}` });
    }
  });

  test("a client that hangs up", async () => {
    const { url, recordsOf, output } = await startServer(command);
    const client = get(`${url}/hang`, as("hang")).on("error", () => {});
    await vi.waitUntil(() => output().includes("waiting"), 10_000);
    client.destroy();
    expect((await recordsOf("hang")).at(-1)).toMatchObject({
      level: "WARN",
      msg: "request aborted",
      aborted: true,
    });
  });

  test("a body, and a streamed response", async () => {
    const { url, recordsOf } = await startServer(command);
    const body = "x".repeat(90_000);
    expect(await (await fetch(`${url}/echo`, { method: "POST", body, ...as("echo") })).text()).toBe(body);
    expect((await recordsOf("echo")).at(-2).msg).toBe("read");
    expect(await (await fetch(`${url}/stream`, as("stream"))).text()).toBe("ab");
    const last = (await recordsOf("stream")).at(-1);
    expect([last.msg, (last.durationMs ?? last.responseTime) > 90]).toEqual(["request completed", true]);
  });

  test.runIf(own)("a redirect and an error", async () => {
    const { url, recordsOf } = await startServer(command);
    const moved = await fetch(`${url}/moved`, { redirect: "manual", ...as("moved") });
    expect([moved.status, moved.headers.get("x-request-id")]).toEqual([302, "moved"]);

    const failed = await fetch(`${url}/fail/now`, as("fail"));
    // With a bare handler the answer to an error is made out of our reach.
    const sentId = route ? "fail" : null;
    expect([failed.status, await failed.text(), failed.headers.get("x-request-id")]).toEqual([
      500,
      "true",
      sentId,
    ]);
    expect(await recordsOf("fail")).toMatchObject([
      {
        level: "ERROR",
        status: 500,
        err: { stack: expect.stringContaining("./servers/common.js") },
        ...(route && { route: "/fail/:why" }),
      },
    ]);
  });
});

test("Koa, with a body that it cannot serialize", async () => {
  const { url, recordsOf } = await startServer([process.execPath, "servers/koa.js"]);
  await fetch(`${url}/bigint`, as("big"));
  expect(await recordsOf("big")).toMatchObject([{ level: "ERROR", status: 500, err: { type: "TypeError" } }]);
});

test.each(["helper", "response"])(
  "Hono on Node waits for a stream by %s whose headers do not tell",
  async (kind) => {
    const { url, recordsOf } = await startServer([process.execPath, "servers/hono.js"]);
    expect(await (await fetch(`${url}/late/${kind}`, as("late"))).text()).toBe("ab");
    expect(await recordsOf("late")).toMatchObject([{ msg: "request completed", late: true }]);
    // Text keeps the server's fast path, which alone knows the length at once.
    expect((await fetch(`${url}/users/7`)).headers.get("content-length")).toBe("1");
  },
);

test.each(["express", "fastify"])("Nest on %s, with the adapter", async (platform) => {
  const { url, recordsOf, output } = await startServer([process.execPath, "servers/nest.js", platform]);
  await fetch(`${url}/fail`, as("fail"));
  const stack = expect.stringMatching(/^Error: boom\n +at .*\.\/servers\/common\.js/);
  expect(output()).toContain('"logger":"NestFactory","msg":"Starting Nest application..."');
  expect(await recordsOf("fail")).toMatchObject([
    { level: "WARN", logger: "Orders", msg: "about to fail", id: 7 },
    {
      level: "ERROR",
      logger: "Orders",
      msg: "could not load",
      err: { type: "Error", message: "boom", stack },
    },
    { logger: "ExceptionsHandler", msg: "boom", err: { stack } },
    { msg: "request completed", route: "/fail", status: 500 },
  ]);
});

test("Nest, without it", async () => {
  const { url, recordsOf, output } = await startServer([process.execPath, "servers/nest.js", "bare"]);
  await fetch(`${url}/fail`, as("fail"));
  expect((await recordsOf("fail")).map((record) => record.msg)).toEqual([
    "about to fail",
    "could not load",
    "boom",
    "request completed",
  ]);
  expect(output()).toContain('"msg":"Starting Nest application..."');
  expect(output()).not.toContain(APPS);
});

test("the adapters fit each framework's own types", () => {
  const flags = "--noEmit --strict --skipLibCheck --module nodenext --target es2022 types.ts".split(" ");
  expect(exec(appBin("tsc"), flags, { cwd: APPS }).stdout).toBe("");
});

test("the recipes in the manual type-check", () => {
  const recipes = snippets().filter(needsApps);
  const flags =
    "--noEmit --strict --skipLibCheck --module preserve --target es2022 --experimentalDecorators".split(" ");
  const { stdout } = exec(appBin("tsc"), [...flags, ...recipes.map(([name]) => name)], {
    cwd: app(Object.fromEntries(recipes)),
  });
  expect([recipes.length > 5, stdout]).toEqual([true, ""]);
});
