// The recipes in docs/shipping.md. Every SDK is pointed at a mock on loopback.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test, vi } from "vitest";
import { collector } from "../helpers/collector.js";
import { recipeUnder, snippets } from "../helpers/docs.js";
import { exec, lacks, range, recordsOf } from "../helpers/processes.js";
import { APPS, app, runProgram, startServer } from "./helpers.js";
import { startWorker } from "./workerd.js";

const recipe = (heading) => recipeUnder("docs/shipping.md", heading);
const LOG = 'const { log } = await import("slogline");';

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
    "/logs-shop-default/_bulk",
    "application/x-ndjson",
    ({ lines }) => lines[0] === '{"create":{}}' && JSON.parse(lines[1]).message,
  ],
])("%s gets its envelope, and stdout keeps its format", async (heading, path, type, messageOf) => {
  const { url, requests } = await collector();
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

test("workerd delivers the records of concurrent requests, each once", async () => {
  const { url, records } = await collector((_seen, _response, n) => (n === 2 ? 503 : 200));
  const { get, output } = await startWorker(`import { configure, jsonHandler, log } from "slogline";
    import { fetchLogger } from "slogline/fetch";
    import { httpSink } from "slogline/remote";
    configure({ also: [jsonHandler({ sink: httpSink("${url}", { gzip: true }) })] });
    export default { fetch: fetchLogger(log, () => new Response("ok")) };`);
  await get("/0");
  await Promise.all(range(19).map((i) => get(`/${i + 1}`)));
  await vi.waitFor(() => expect(records(), output()).toHaveLength(20), 15_000);
  expect(new Set(records().map((record) => record.url)).size).toBe(20);
});

test.skipIf(lacks("chromium"))("a page that closes still reaches its own server", async () => {
  const stdin = {
    contents: `${recipe("A browser").replace('"/logs"', '"/logs", { interval: 600_000 }')} window.log = log;`,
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
  const executablePath = exec("which", ["chromium"]).stdout.trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--no-proxy-server"] });
  onTestFinished(() => browser.close());
  const context = await browser.newContext();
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
