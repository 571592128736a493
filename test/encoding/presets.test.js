import { hostname } from "node:os";
import { jsonHandler, logfmtHandler } from "slogline";
import { expect, test, vi } from "vitest";
import { capture, ISO, TIME } from "../helpers/capture.js";
import { bin, exec, recordsOf, run } from "../helpers/processes.js";

const stack = expect.stringMatching(/^TypeError: boom\n {4}at /);
const file = "./test/encoding/presets.test.js";
const LEVELS = [
  "verbose",
  "trace",
  "debug",
  "info",
  "ok",
  "success",
  "warn",
  "error",
  "fail",
  "fatal",
  "panic",
];

function sample(preset, attrs) {
  const state = capture({
    name: "api",
    level: "verbose",
    source: true,
    handler: (sink) => jsonHandler({ sink, preset }),
  });
  state.log.with({ trace_id: "t1", span_id: "s1" }).error("m", new TypeError("boom"), attrs);
  for (const level of LEVELS) state.log.log(level, "m");
  const [first, ...byLevel] = state.records();
  return { first, byLevel, lines: state.lines };
}

// Checked against spec/spec.json of elastic/ecs-logging.
test("ecs", () => {
  const { first } = sample("ecs", { message: "mine", msg: "free" });
  expect(Object.keys(first).slice(0, 3)).toEqual(["@timestamp", "log.level", "message"]);
  expect(first).toEqual({
    "@timestamp": ISO,
    "log.level": "error",
    message: "m",
    "ecs.version": "8.11.0",
    "log.logger": "api",
    "log.origin": { file: { name: file, line: expect.any(Number) }, function: "sample" },
    "trace.id": "t1",
    "span.id": "s1",
    error: { type: "TypeError", message: "boom", stack_trace: stack },
    "fields.message": "mine",
    msg: "free",
  });
});

// Checked against the special JSON fields of Cloud Logging's structured logs.
test("gcp", () => {
  vi.stubEnv("GOOGLE_CLOUD_PROJECT", "shop");
  const { first, byLevel } = sample("gcp", { severity: "mine" });
  vi.unstubAllEnvs();
  expect(first).toEqual({
    time: ISO,
    severity: "ERROR",
    logger: "api",
    message: "m",
    "logging.googleapis.com/sourceLocation": {
      file,
      line: expect.stringMatching(/^\d+$/),
      function: "sample",
    },
    "logging.googleapis.com/trace": "projects/shop/traces/t1",
    "logging.googleapis.com/spanId": "s1",
    err: { type: "TypeError", message: "boom" },
    stack_trace: stack,
    "fields.severity": "mine",
  });
  expect(byLevel.map((record) => record.severity).join(" ")).toBe(
    "DEBUG DEBUG DEBUG INFO INFO NOTICE WARNING ERROR ERROR CRITICAL ALERT",
  );
});

test("pino, as pino-pretty reads it", () => {
  const { first, byLevel, lines } = sample("pino", { pid: "mine" });
  expect(first).toMatchObject({
    time: TIME,
    level: 50,
    pid: process.pid,
    hostname: hostname(),
    name: "api",
    msg: "m",
    "fields.pid": "mine",
  });
  expect(byLevel.map((record) => record.level)).toEqual([10, 10, 20, 30, 30, 30, 40, 50, 50, 60, 60]);
  const { stdout } = exec(bin("pino-pretty"), ["--no-colorize", "-t", "UTC:HH:MM:ss.l"], { input: lines[0] });
  expect(stdout).toContain(`[03:04:05.678] ERROR (api/${process.pid}): m\n`);
  expect(stdout).toMatch(/TypeError: boom\n +at sample/);
});

function written(preset, act) {
  const { log, records, lines } = capture({ format: preset });
  act(log);
  return Object.assign(records()[0], { bytes: Buffer.byteLength(lines[0]) });
}

const REQUEST = { reqId: "r", method: "GET", url: "/a?b=1", route: "/a", status: 500, durationMs: 1.5 };

// Checked against the log status remapper and the default attributes in Datadog's docs.
test("datadog", () => {
  const { first, byLevel } = sample("datadog", { status: "paid", timestamp: 1, level: "gold" });
  expect(first).toMatchObject({
    date: ISO,
    status: "error",
    "logger.name": "api",
    message: "m",
    error: { kind: "TypeError", message: "boom", stack },
    "fields.status": "paid",
    "fields.timestamp": 1,
    "fields.level": "gold",
  });
  expect(byLevel.map((record) => record.status).join(" ")).toBe(
    "debug debug debug info info info warning error error critical alert",
  );
  expect(written("datadog", (log) => log.info("m", REQUEST))).toMatchObject({
    status: "info",
    duration: 1_500_000,
    http: { method: "GET", url: "/a?b=1", route: "/a", status_code: 500, request_id: "r" },
  });
  expect(written("datadog", (log) => log.info("m", { status: 500 }))).toMatchObject({
    status: "info",
    http: { status_code: 500 },
  });
});

test("lambda, which its own variables choose", () => {
  const { first, byLevel } = sample("lambda");
  expect(first).toMatchObject({
    timestamp: ISO,
    level: "ERROR",
    message: "m",
    errorType: "TypeError",
    err: { stack },
  });
  expect(byLevel.map((record) => record.level).join(" ")).toBe(
    "TRACE TRACE DEBUG INFO INFO INFO WARN ERROR ERROR FATAL FATAL",
  );
  const env = { AWS_LAMBDA_LOG_FORMAT: "JSON", AWS_LAMBDA_LOG_LEVEL: "DEBUG" };
  const code =
    'log.debug("a"); createLogger({ format: "json", level: "info" }).debug("no"); createLogger({ format: "json" }).debug("b")';
  expect(recordsOf(run(code, { env }).stdout)).toMatchObject([{ message: "a" }, { msg: "b" }]);
});

test("standard labels", () => {
  const { log, lines } = capture({
    handler: (sink) => logfmtHandler({ sink, labels: "standard", time: false }),
  });
  for (const level of ["ok", 5, "fail", "panic"]) log.log(level, "m");
  expect(lines.map((line) => line.split(/[= ]/)[1])).toEqual(["INFO", "WARN", "ERROR", "FATAL"]);
});

test.each([
  ["ecs", (record) => record.error.message],
  ["datadog", (record) => record.error.message],
  ["gcp", (record) => record.stack_trace.split(/: |\n/)[1]],
  ["lambda", (record) => record.errorMessage],
  ["pino", (record) => record.err.message],
])("%s finds the error under any key or group, err first", (preset, messageOf) => {
  const [right, wrong] = [new Error("right"), new Error("wrong")];
  const acts = [
    (log) => log.error("m", { failure: right }),
    (log) => log.with({ a: { reason: right } }).error("m"),
    (log) => log.with({ other: wrong }).withGroup("g").error("m", right),
  ];
  expect(acts.map((act) => messageOf(written(preset, act)))).toEqual(["right", "right", "right"]);
});

test.each([{ big: "é".repeat(4e5) }, { big: Array(1e5).fill("abc") }])(
  "gcp cuts a record below 256 KB, and keeps its stack %#",
  (attrs) => {
    const record = written("gcp", (log) => log.error("m", attrs, new TypeError("boom")));
    expect([record.bytes < 250_000, record.stack_trace]).toEqual([true, stack]);
    expect(written("gcp", (log) => log.info("x".repeat(4e5))).bytes).toBeLessThan(250_000);
  },
);

test.each([
  ["ecs", (record) => record.error.stack_trace],
  ["datadog", (record) => record.error.stack],
  ["gcp", (record) => record.stack_trace],
  ["lambda", (record) => record.err.stack],
  ["pino", (record) => record.err.stack],
])("%s has the causes in the stack", (preset, stackOf) => {
  const error = new Error("top", { cause: new TypeError("middle", { cause: "bottom" }) });
  expect(stackOf(written(preset, (log) => log.error(error)))).toMatch(
    /^Error: top\n +at .*\ncaused by: TypeError: middle\n +at .*\ncaused by: bottom$/s,
  );
  const cause = new AggregateError([new Error("refused ::1"), new Error("refused 127.0.0.1")], "both");
  const failed = stackOf(written(preset, (log) => log.error(new TypeError("fetch failed", { cause }))));
  expect(failed.match(/^caused by: .*/gm)).toEqual(
    ["AggregateError: both", "Error: refused ::1", "Error: refused 127.0.0.1"].map(
      (each) => `caused by: ${each}`,
    ),
  );
});

test("in ecs a cause is always an object", () => {
  const causeOf = (cause) => written("ecs", (log) => log.error(new Error("top", { cause }))).error.cause;
  expect(["text", 7, [1], { cause: "deep" }].map(causeOf)).toEqual([
    { message: "text" },
    { message: "7" },
    { message: "[1]" },
    { cause: { message: "deep" } },
  ]);
});

test("gcp and datadog merge a request's fields with the user's, and move aside what they would misread", () => {
  const attrs = {
    ...REQUEST,
    timestamp: 1,
    hostname: "db",
    http: { version: "2", method: "x" },
    httpRequest: { remoteIp: "::1" },
  };
  const [gcp, datadog] = ["gcp", "datadog"].map((preset) => written(preset, (log) => log.info("any", attrs)));
  expect(gcp.httpRequest).toEqual({
    requestMethod: "GET",
    requestUrl: "/a?b=1",
    status: 500,
    latency: "0.0015s",
    remoteIp: "::1",
  });
  expect([gcp.timestamp, gcp["fields.timestamp"]]).toEqual([undefined, 1]);
  expect(datadog.http).toMatchObject({ method: "GET", "fields.method": "x", version: "2", status_code: 500 });
  expect([datadog.hostname, datadog["fields.hostname"], datadog["fields.http"]]).toEqual([
    undefined,
    "db",
    undefined,
  ]);
});

test.each([
  'globalThis.awslambda = { InvokeStore: { getRequestId: () => "r1" } }',
  'globalThis[Symbol.for("aws.lambda.runtime.requestId")] = "r1"',
])("auto is lambda there, with the invocation's id: %s", (invoke) => {
  const { stdout } = run(`configure({ format: "auto" }); ${invoke}; log.fail("a");`, {
    env: { AWS_LAMBDA_LOG_FORMAT: "JSON" },
  });
  expect(recordsOf(stdout)).toMatchObject([{ level: "ERROR", requestId: "r1" }]);
});

test("on Vercel errors go to stderr, unless LOG_OUTPUT says otherwise", () => {
  const outputWith = (env) => run('log.warn("w"); log.error("e");', { env: { VERCEL: "1", ...env } });
  expect(outputWith()).toMatchObject({
    stdout: expect.stringMatching(/^.*WRN w\n$/),
    stderr: expect.stringContaining("ERR e"),
  });
  expect(outputWith({ LOG_OUTPUT: "stdout" }).stderr).toBe("");
});
