// The recipes in docs/shipping.md. Every SDK is pointed at a mock on loopback.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { collector, lostIn } from "../helpers/collector.js";
import { recipeUnder, snippets } from "../helpers/docs.js";
import { exec, lacks, range, recordsOf, start } from "../helpers/processes.js";
import { APPS, app, appBin, runProgram, startServer } from "./helpers.js";
import { startWorker } from "./workerd.js";

const recipe = (heading) => recipeUnder("docs/shipping.md", heading);
const LOG = 'const { log } = await import("slogline");';

const answerBulk = (response, statuses) =>
  response.end(JSON.stringify({ items: statuses.map((status) => ({ create: { status } })) })) && null;

test.each([
  [
    "Loki",
    "/loki/api/v1/push",
    "application/json",
    ({ body }) => {
      const [time, line] = JSON.parse(body).streams[0].values[0];
      return /^\d{19}$/.test(time) && JSON.parse(line).msg;
    },
  ],
  [
    "Datadog",
    "/api/v2/logs?ddsource=nodejs&service=shop",
    "application/json",
    ({ body }) => JSON.parse(body)[0].message,
  ],
  [
    "Elastic",
    "/logs-shop-default/_bulk?filter_path=items.*.status",
    "application/x-ndjson",
    ({ lines }) => lines[0] === '{"create":{}}' && JSON.parse(lines[1]).message,
  ],
])("%s gets its envelope, and stdout keeps its format", async (heading, path, type, messageOf) => {
  const { url, requests } = await collector((_, response) => answerBulk(response, [201]));
  const code = recipe(heading).replace(/https:\/\/[^/]+/g, url);
  const { stdout, stderr } = await runProgram(`${code}${LOG} log.info("hello");`, {
    LOKI_URL: url,
    ELASTIC_URL: url,
    LOG_FORMAT: "logfmt",
  });
  expect([stdout, stderr]).toEqual([expect.stringContaining("msg=hello"), ""]);
  expect(requests.map((each) => [each.url, each.headers["content-type"], messageOf(each)])).toEqual([
    [path, type, "hello"],
  ]);
});

test("Loki gets equal lines of one millisecond with times that differ and rise, and no line too long", async () => {
  const { url, requests } = await collector();
  const code = `Date.now = () => 1e12; for (let i = 0; i < 1200; i++) log.info("same"); log.info("é ".repeat(200_000));`;
  await runProgram(`${recipe("Loki")}${LOG}${code}`, { LOKI_URL: url });
  const values = requests.flatMap(({ body }) => JSON.parse(body).streams[0].values);
  expect(values.map(([time]) => BigInt(time))).toEqual(range(1201).map((i) => 10n ** 18n + BigInt(i)));
  expect(Buffer.byteLength(values.at(-1)[1])).toBeLessThanOrEqual(256_000);
});

test("Elastic gets again what it was too busy for, and what it refuses is counted", async () => {
  const statuses = [
    [201, 429, 400, 503],
    [201, 201],
  ];
  const { url, requests } = await collector((_, response, n) => answerBulk(response, statuses[n - 1]));
  const { stderr } = await runProgram(`${recipe("Elastic")}${LOG} for (const m of "abcd") log.info(m);`, {
    ELASTIC_URL: url,
  });
  const messages = requests.map(({ lines }) => lines.map((line) => JSON.parse(line).message).join(""));
  expect([messages, lostIn(stderr)]).toEqual([["abcd", "bd"], 1]);
});

test.each([true, '"legacy"'])(
  "a flush retries under Jest's fake timers (%s), on before the import",
  async (kind) => {
    const { url, lines } = await collector((_seen, _response, n) => (n === 1 ? 503 : 200));
    const cwd = app({
      "a.test.js": `jest.useFakeTimers({ legacyFakeTimers: ${kind} === "legacy" });
      const { createLogger } = require("slogline"), { httpSink } = require("slogline/remote");
      test("ships", async () => { const log = createLogger({ sink: httpSink("${url}") }); log.info("a"); await log.flush(); }, 20_000);`,
    });
    const jest = start([appBin("jest")], { cwd });
    expect([(await jest.ended)[0], lines.length], jest.stderr).toEqual([0, 1]);
  },
);

test.each([
  ["signal-exit-3", "default"],
  ["signal-exit-4", "onExit"],
])("flushOnSignal and %s do not wait for each other", async (name, onExit) => {
  const { url, lines } = await collector();
  const { stdout, child } = await runProgram(`import { configure, flushOnSignal, log } from "slogline";
    import { httpSink } from "slogline/remote";
    (await import("${name}")).${onExit}(() => console.log("cleaned up"));
    configure({ sink: httpSink("${url}", { interval: 600_000 }) });
    flushOnSignal(log); log.info("a"); setInterval(() => {}, 1000); process.kill(process.pid);`);
  expect([child.signalCode, stdout, lines.length]).toEqual(["SIGTERM", "cleaned up\n", 1]);
});

test("Nest's shutdown hooks raise the signal again, and their records arrive", async () => {
  const { url, lines } = await collector(() => new Promise((done) => setTimeout(done, 600)));
  const { child } = await runProgram(`import "reflect-metadata";
    import { Module } from "@nestjs/common"; import { NestFactory } from "@nestjs/core";
    import { configure, flushOnSignal, log } from "slogline"; import { httpSink } from "slogline/remote";
    configure({ sink: httpSink("${url}") }); flushOnSignal(log);
    class App { async onApplicationShutdown() { await new Promise((done) => setImmediate(() => setTimeout(done, 200))); log.info("closed"); } }
    Module({})(App);
    (await NestFactory.createApplicationContext(App, { logger: false })).enableShutdownHooks();
    log.info("a"); setInterval(() => {}, 1000); process.kill(process.pid);`);
  expect([child.signalCode, lines.length]).toEqual(["SIGTERM", 2]);
});

const BUN = join(APPS, "node_modules/@oven/bun-linux-x64/bin/bun");

test.skipIf(!existsSync(BUN)).each([
  ["by itself", "", 0, 1],
  [
    "beside a listener that logs at each beforeExit",
    'process.on("beforeExit", () => log.info("bye"));',
    0,
    2,
  ],
  [
    "by a signal that its listener raises again",
    'process.once("SIGTERM", () => { log.info("b"); process.kill(process.pid); }); setInterval(() => {}, 1000); process.kill(process.pid);',
    "SIGTERM",
    2,
  ],
  [
    "after work that it finds at beforeExit",
    'let jobs = 4; process.on("beforeExit", () => jobs-- > 0 && setTimeout(() => log.info("job"), 1));',
    0,
    5,
  ],
  ["by a crash", 'Promise.reject(new Error("boom"));', 1, 2],
  ["by a signal", "setInterval(() => {}, 1000); process.kill(process.pid);", "SIGTERM", 1],
])("on Bun a program ends %s, and its records arrive", async (_, code, status, count) => {
  const { url, lines } = await collector();
  const cwd = app({
    "main.mjs": `import { configure, flushOnSignal, log, logUncaught } from "slogline"; import { httpSink } from "slogline/remote";
      configure({ format: "json", sink: httpSink("${url}") }); logUncaught(log); flushOnSignal(log); log.info("a"); ${code}`,
  });
  const env = { ...process.env, DO_NOT_TRACK: "1" };
  const [ended, signal] = await once(
    spawn(BUN, ["main.mjs"], { cwd, env, timeout: 20_000, killSignal: "SIGKILL" }),
    "close",
  );
  expect([ended ?? signal, lines.length]).toEqual([status, count]);
});

test("dd-trace's ids are on records inside a span", async () => {
  const { url } = await collector((_, response) => response.end("{}") && null);
  const off =
    "INSTRUMENTATION_TELEMETRY_ENABLED REMOTE_CONFIGURATION_ENABLED CRASHTRACKING_ENABLED TRACE_STARTUP_LOGS RUNTIME_METRICS_ENABLED";
  const { stdout } = await runProgram(
    `${recipe("Trace ids")}${LOG} tracer.init({ service: "shop" });
    tracer.trace("work", (span) => log.info("in", { id: span.context().toSpanId() })); log.info("out");`,
    { DD_TRACE_AGENT_URL: url, ...Object.fromEntries(off.split(" ").map((name) => [`DD_${name}`, "false"])) },
  );
  const [inside, outside] = recordsOf(stdout);
  expect(inside.dd).toMatchObject({
    trace_id: expect.stringMatching(/^[\da-f]+$/),
    span_id: inside.id,
    service: "shop",
  });
  expect(outside).not.toHaveProperty("dd");
});

test("pino-roll gets pino's format", async () => {
  const { cwd, stderr } = await runProgram(`${recipe("pino's transports")}${LOG} log.warn("a");`, {
    LOG_FORMAT: "text",
  });
  const [name] = readdirSync(join(cwd, "logs"));
  expect([stderr, recordsOf(readFileSync(join(cwd, "logs", name), "utf8"))]).toMatchObject([
    "",
    [{ level: 40, msg: "a" }],
  ]);
});

test.each([
  [
    "several targets",
    'pino.transport({ targets: LEVELS.map((level) => ({ target: "pino/file", level, options: { destination: level } })) })',
  ],
  ["a multistream", "pino.multistream(LEVELS.map((level) => ({ level, stream: pino.destination(level) })))"],
])("%s of pino route by level", async (_, sink) => {
  const { cwd, stderr } = await runProgram(
    `import pino from "pino"; import { configure, log } from "slogline";
    const LEVELS = ["info", "error"];
    configure({ sink: ${sink} });
    for (let i = 0; i < 100; i++) log.info("m");
    log.fail("f");
    await log.flush();`,
    { LOG_FORMAT: "json" },
  );
  const counts = ["info", "error"].map((name) => recordsOf(readFileSync(join(cwd, name), "utf8")).length);
  expect([stderr, counts]).toEqual(["", [101, 1]]);
});

test.each([[[]], [["nodejs_compat"]]])(
  "workerd with the flags %j delivers the records of concurrent requests, each once",
  async (flags) => {
    const { url, records } = await collector((_seen, _response, n) => (n === 2 ? 503 : 200));
    const { get, output } = await startWorker(
      `import { configure, jsonHandler, log } from "slogline";
    import { fetchLogger } from "slogline/fetch";
    import { httpSink } from "slogline/remote";
    configure({ also: [jsonHandler({ sink: httpSink("${url}", { gzip: true }) })] });
    export default { fetch: fetchLogger(log, () => new Response("ok")) };`,
      flags,
    );
    await get("/0");
    await Promise.all(range(19).map((i) => get(`/${i + 1}`)));
    await vi.waitFor(() => expect(records(), output()).toHaveLength(20), 15_000);
    expect(new Set(records().map((record) => record.url)).size).toBe(20);
  },
);

test("workerd sends what a request has left behind, from a sink that another request made", async () => {
  const { url, records } = await collector(() => sleep(50));
  const { get, output } = await startWorker(
    `import { configure, jsonHandler, log } from "slogline";
    let isConfigured = false;
    export default { async fetch(request) {
      const { httpSink } = await import("slogline/remote");
      if (!isConfigured) configure({ handler: jsonHandler({ sink: httpSink("${url}", { timeout: 500 }) }) });
      isConfigured = true;
      log.info(new URL(request.url).pathname);
      const flushed = log.flush();
      if (request.url.endsWith("careful")) await flushed;
      return new Response();
    } };`,
    ["nodejs_compat"],
  );
  for (const path of ["/careless", "/careful"]) await get(path);
  expect(new Set(records().map(({ msg }) => msg)), output()).toEqual(new Set(["/careless", "/careful"]));
});

async function launch() {
  const executablePath = exec("which", ["chromium"]).stdout.trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--no-proxy-server"] });
  onTestFinished(() => browser.close());
  return browser;
}

test.skipIf(lacks("chromium"))("a page that closes still reaches its own server", async () => {
  const stdin = {
    contents: `${recipeUnder("docs/browsers.md", "Sending").replace('"/logs"', '"/logs", { interval: 600_000 }')} window.log = log;`,
    resolveDir: APPS,
  };
  const script = buildSync({ stdin, bundle: true, write: false }).outputFiles[0].text;
  const [, server] = snippets().find(([, code]) => code.includes('log.child("browser")'));
  const cwd = app({
    "page.js": script,
    "index.html": '<script src="page.js"></script>',
    "main.mjs": `${server} const server = app.use(express.static(".")).listen(0, "127.0.0.1", () => log.info("up", server.address()));`,
  });
  const { url, output } = await startServer([process.execPath, "main.mjs"], {
    cwd,
    env: { LOG_FORMAT: "json" },
  });
  const context = await (await launch()).newContext();
  for (const [name, leave] of [
    ["closed", (page) => page.close({ runBeforeUnload: true })],
    ["left", (page) => page.goto("about:blank")],
  ]) {
    const page = await context.newPage();
    await page.goto(url);
    await page.evaluate((text) => window.log.error(text, { password: "p" }), name);
    expect(output()).not.toContain(`"${name}"`);
    await leave(page);
    await vi.waitFor(
      () => expect(output()).toMatch(new RegExp(`"ERROR","logger":"browser","msg":"${name}".*Redacted`)),
      10_000,
    );
  }
});

describe.skipIf(lacks("chromium"))("when a page closes", () => {
  /** Runs `code` in a page, and leaves it once `isReady` holds. Gives the messages that have arrived so far. */
  async function leavePage(code, { answer, isReady = () => true, inWorker } = {}) {
    const contents = `import { createLogger, jsonHandler } from "slogline"; import { httpSink } from "slogline/remote";
      const shipping = (options) => createLogger({ handler: jsonHandler({ sink: httpSink("/logs", { interval: 600_000, ...options }) }) });
      const fill = (log, count) => { for (let i = 0; i < count; i++) log.info("filler", { text: " ".repeat(60) }); };
      ${code}`;
    const script = buildSync({ stdin: { contents, resolveDir: APPS }, bundle: true, write: false })
      .outputFiles[0].text;
    const html = inWorker ? '<script>new Worker("/page.js")</script>' : '<script src="/page.js"></script>';
    let posts = 0;
    const { url, lines } = await collector((seen, response) => {
      if (seen.url === "/logs") return answer?.(++posts);
      response.setHeader("content-type", seen.url === "/" ? "text/html" : "text/javascript");
      return response.end(seen.url === "/" ? html : script) && null;
    });
    const page = await (await launch()).newPage();
    await page.goto(url);
    await vi.waitUntil(() => isReady(posts), 10_000);
    await page.goto("about:blank");
    return () => Array.from(lines.join().matchAll(/msg\\?":\\?"(\w+)/g), ([, msg]) => msg);
  }

  const LISTENERS = `addEventListener("pagehide", () => log.info("pagehide"));
    document.addEventListener("visibilitychange", () => log.info("hidden"));`;
  const IN_ENVELOPE =
    'body: (lines) => JSON.stringify(lines.map((line) => [Date.now() + "000000", line])) + "\\n"';

  test.each([
    [
      "what its listeners log",
      `const log = shipping(); log.info("a"); ${LISTENERS}`,
      ["a", "pagehide", "hidden"],
    ],
    ["what they log first of all", `const log = shipping(); ${LISTENERS}`, ["pagehide", "hidden"]],
    ["an error behind 600 records", 'const log = shipping(); fill(log, 600); log.error("last");', ["last"]],
    [
      "a body that is larger than its lines",
      `const log = shipping({ ${IN_ENVELOPE} }); fill(log, 500); log.error("last");`,
      ["filler", "last"],
    ],
    [
      "the errors of two sinks of 42 KB",
      'for (const name of ["a", "b"]) { const log = shipping(); fill(log, 300); log.error(name); }',
      ["a", "b"],
    ],
    [
      "an error that is in back-off",
      'const log = shipping({ interval: 0 }); log.error("last");',
      ["last"],
      { answer: (posts) => (posts <= 5 ? 503 : 200), isReady: (posts) => posts === 5 },
    ],
    [
      "an error of a Web Worker",
      'shipping().error("last");',
      ["last"],
      { inWorker: true, answer: () => 200, isReady: (posts) => posts > 0 },
    ],
  ])("%s arrives", async (_, code, expected, options) => {
    const arrived = await leavePage(code, options);
    await vi.waitFor(() => expect(arrived()).toEqual(expect.arrayContaining(expected)), 10_000);
  });
});
