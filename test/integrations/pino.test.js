import axios from "axios";
import Fastify from "fastify";
import { toPino } from "slogline/pino";
import { createTestLogger } from "slogline/testing";
import { expect, onTestFinished, test } from "vitest";
import { capture } from "../helpers/capture.js";
import { serve } from "../helpers/processes.js";

test.each([
  [["%s is %d, %j", "a", 1, { token: "t" }], 'a is 1, {"token":"[Redacted]"}', {}],
  [[{ a: 1 }, "100%s"], "100%s", { a: 1 }],
  [[{ msg: "inside", a: 1 }], "inside", { a: 1 }],
  [[new Error("boom")], "boom", { err: expect.objectContaining({ type: "Error" }) }],
  [[undefined, "text"], "text", {}],
  [["text", { extra: 1 }], "text", { extra: 1 }],
  [[7], "7", {}],
])("pino's argument form %#", (args, msg, attrs) => {
  const { log, records } = createTestLogger({ source: true });
  toPino(log).info(...args);
  expect(records).toEqual([
    expect.objectContaining({
      msg,
      attrs,
      source: expect.objectContaining({ file: "./test/integrations/pino.test.js" }),
    }),
  ]);
});

test("levels, bindings, prefixes and inherited serializers", () => {
  const { log, records } = createTestLogger({ level: "info" });
  const serializers = Object.create({ user: (user) => user.id });
  const child = toPino(log).child({ user: { id: 1 } }, { level: "", serializers, msgPrefix: "> " });
  const silent = child.child({}, { level: "silent" });
  log.setLevel("debug");
  child.child({ b: 2 }).debug({ other: 3 }, "m");
  silent.error("no");
  expect([child.level, child.levelVal, silent.level, child.isLevelEnabled("trace")]).toEqual([
    "debug",
    20,
    "silent",
    false,
  ]);
  expect(records).toMatchObject([{ msg: "> m", attrs: { user: 1, b: 2, other: 3 } }]);
  child.level = "warn";
  expect([child.isLevelEnabled("info"), log.enabled("info"), child.bindings()]).toEqual([
    false,
    true,
    { user: { id: 1 } },
  ]);
});

test("Fastify", async () => {
  const upstream = await serve((_, response) => response.writeHead(401).end());
  const { log, records } = createTestLogger({ level: "info" });
  const app = Fastify({ loggerInstance: toPino(log) });
  onTestFinished(() => app.close());
  app.get("/quiet", { logLevel: "silent" }, async () => "ok");
  app.get("/fail", () => axios.post(upstream, "s3cr3t", { headers: { "x-key": "s3cr3t" }, proxy: false }));
  const route = async (request) =>
    request.log.info({ user: { id: 7 }, plan: { name: "pro" } }, "found") ?? "ok";
  app.register(
    async (scope) => scope.get("/user", { logSerializers: { plan: (plan) => plan.name } }, route),
    { logSerializers: { user: (user) => user.id } },
  );

  for (const url of ["/quiet", "/user?token=s3cr3t", "/fail", "/nowhere?token=s3cr3t"]) await app.inject(url);
  expect(records.slice(0, 3)).toMatchObject([
    {
      msg: "incoming request",
      attrs: { reqId: "req-2", req: { method: "GET", url: "/user?token=[Redacted]" } },
    },
    { msg: "found", attrs: { reqId: "req-2", user: 7, plan: "pro" } },
    { msg: "request completed", attrs: { res: { statusCode: 200 }, responseTime: expect.any(Number) } },
  ]);
  expect(records.find((record) => record.attrs.err).attrs.err).toMatchObject({
    type: "AxiosError",
    status: 401,
  });
  expect(JSON.stringify(records)).not.toContain("s3cr3t");
});

test("a child's redaction and serializers reach placeholders and trailing objects", () => {
  const { log, records } = createTestLogger();
  const child = toPino(log).child({}, { redact: ["ssn"], serializers: { user: ({ id }) => id } });
  const object = { ssn: "1", user: { id: 7, name: "Ada" } };
  child.info("a %j", object);
  child.info("a", object);
  expect(records.map(({ msg, attrs }) => [msg, attrs])).toEqual([
    ['a {"ssn":"[Redacted]","user":7}', {}],
    ["a", { ssn: "[Redacted]", user: 7 }],
  ]);
});

test("a child's serializers win over Fastify's", async () => {
  const { log, records } = createTestLogger();
  const serializers = { req: ({ method }) => ({ verb: method }), res: ({ statusCode }) => statusCode };
  await Fastify({ loggerInstance: toPino(log).child({}, { serializers }) })
    .get("/", async () => "")
    .inject("/");
  expect(records.map(({ attrs }) => attrs.req ?? attrs.res)).toEqual([{ verb: "GET" }, 200]);
});

test("onChild and level-change", () => {
  const pino = toPino(createTestLogger({ level: "info" }).log);
  const seen = [];
  pino.onChild = (child) => seen.push(child.bindings());
  pino.once("level-change", (...args) => seen.push(args.slice(0, 4)));
  pino.child({ a: 1 });
  pino.level = "warn";
  pino.level = "error";
  expect(seen).toEqual([{ a: 1 }, ["warn", 40, "info", 30]]);
});

test("the logger's own levels and customLevels are methods", () => {
  const { log, records } = capture({ level: "http", levels: { http: { value: -2 } } });
  const pino = toPino(log);
  pino.http({ a: 1 }, "GET %s", "/");
  pino.child({}, { customLevels: { audit: 35 } }).audit("m");
  expect([pino.level, pino.levelVal, pino.customLevels]).toEqual(["http", 25, { http: 25 }]);
  expect(records()).toMatchObject([{ level: "HTTP", msg: "GET /", a: 1 }, { level: "AUDIT" }]);
  expect(() => pino.child({}, { customLevels: { child: 35 } })).toThrow(/a name in "customLevels"/);
});

test("a logger that hides the key msg hides pino's message, once", () => {
  const { log, records } = capture({ redact: { keys: ["msg"], censor: (value) => `<${value.length}>` } });
  toPino(log).info("private");
  toPino(log).info({ msg: "private" });
  expect(records().map(({ msg }) => msg)).toEqual(["<7>", "<7>"]);
});
