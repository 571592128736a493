import { hostname } from "node:os";
import { jsonHandler } from "slogline";
import { expect, test, vi } from "vitest";
import { capture, ISO, TIME } from "../helpers/capture.js";
import { bin, exec } from "../helpers/processes.js";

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
