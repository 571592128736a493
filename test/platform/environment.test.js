import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { linesOf, run, scratch } from "../helpers/processes.js";

const TEXT = /^\d\d:\d\d:\d\d\.\d{3} INF m\n$/;
const JSON_LINE = /^\{"time":"[^"]+","level":"INFO","msg":"m"\}\n$/;
const LOGFMT = /^time=\S+ level=INFO msg=m\n$/;

test.each([
  ["", TEXT],
  ["pretty", TEXT],
  ["Color", TEXT],
  [" 'JSON'\r", JSON_LINE],
  ["logfmt", LOGFMT],
  ["auto", JSON_LINE],
])("LOG_FORMAT=%j", (LOG_FORMAT, expected) => {
  expect(run('log.info("m")', { env: { LOG_FORMAT } })).toMatchObject({
    stdout: expect.stringMatching(expected),
    stderr: "",
  });
});

test.each([
  ['"DEBUG"', "debug info warn"],
  ["WARNING\r", "warn"],
  ["silent", ""],
  ["error, API.db = debug", "debug info warn"],
  ["other=debug", "info warn"],
])("LOG_LEVEL=%j", (LOG_LEVEL, expected) => {
  const code = 'for (const level of ["debug", "info", "warn"]) log.child("api.db")[level](level)';
  const { stdout, stderr } = run(code, { env: { LOG_LEVEL } });
  expect([
    linesOf(stdout)
      .map((line) => line.split(" ").at(-1))
      .join(" "),
    stderr,
  ]).toEqual([expected, ""]);
});

test("an unknown value gets one warning and the default", () => {
  const env = { LOG_FORMAT: "combined", LOG_LEVEL: "loud", LOG_SOURCE: "maybe" };
  const { stdout, stderr } = run('createLogger(); createLogger().info("m")', { env });
  expect(stdout).toMatch(TEXT);
  expect(
    linesOf(stderr)
      .map((line) => line.match(/"(\w+)" in (\w+)/).slice(1))
      .sort(),
  ).toEqual([
    ["combined", "LOG_FORMAT"],
    ["loud", "LOG_LEVEL"],
    ["maybe", "LOG_SOURCE"],
  ]);
});

test.each([
  ['createLogger({ format: "text", level: "error" })', JSON_LINE],
  ['createLogger({ env: false, format: "logfmt" })', LOGFMT],
  ['createLogger().withFormat("logfmt")', LOGFMT],
  ['createLogger({ handler: logfmtHandler() }).withFormat("text")', LOGFMT],
  ['createLogger().withLevel("warn")', /^$/],
  ['(process.env.LOG_FORMAT = "logfmt", log)', LOGFMT],
])("precedence: %s", (make, expected) => {
  expect(run(`${make}.info("m")`, { env: { LOG_FORMAT: "json", LOG_LEVEL: "info" } }).stdout).toMatch(
    expected,
  );
});

test("LOG_SOURCE beats the option", () => {
  const hasSource = (LOG_SOURCE, source) =>
    run(`createLogger({ source: ${source}, format: "json" }).info("m")`, {
      env: { LOG_SOURCE },
    }).stdout.includes('"source"');
  expect([hasSource("On", false), hasSource("0", true), hasSource("", true)]).toEqual([true, false, true]);
});

test.each([
  [{ CI: "true" }, "{}", false],
  [{ FORCE_COLOR: "1" }, "{}", true],
  [{ FORCE_COLOR: "0" }, "{ color: true }", false],
  [{ NO_COLOR: "1" }, "{ color: true }", false],
  [{ NO_COLOR: "" }, "{ color: true }", true],
  [{ NO_COLOR: "1" }, "{ color: true, env: false }", true],
  [{ FORCE_COLOR: "1" }, '{ format: "json" }', false],
])("colour into a pipe with %j and %s", (env, options, expected) => {
  expect(run(`createLogger(${options}).info("m")`, { env }).stdout.includes("\x1b[")).toBe(expected);
});

test("a file gets no colour from the environment", () => {
  const file = join(scratch(), "app.log");
  run(`createLogger({ sink: fileSink(${JSON.stringify(file)}) }).info("m")`, { env: { FORCE_COLOR: "1" } });
  expect(readFileSync(file, "utf8")).toMatch(TEXT);
});

test.each([{ NODE_DISABLE_COLORS: "1" }, { FORCE_COLOR: "none" }])(
  "%j means no colour, as in Node",
  (env) => {
    expect(run('createLogger({ color: true }).info("m")', { env }).stdout).toMatch(TEXT);
  },
);
