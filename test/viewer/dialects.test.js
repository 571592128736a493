import { jsonHandler, logfmtHandler } from "slogline";
import { describe, expect, test } from "vitest";
import { Recognizer } from "../../src/viewer/records/recognize.ts";
import { capture, ISO, TIME } from "../helpers/capture.js";
import { linesOf } from "../helpers/processes.js";
import { asJson, jsonLines, view } from "../helpers/viewer.js";

const recognize = (line) => new Recognizer({}, () => {}).recordsIn(line)?.[0];
const INNER = JSON.stringify({ time: ISO, level: "error", msg: "m", k: 7 });
const quoted = JSON.stringify;

// Each is an error with the message "m" at one moment, and has a field k=7. They are written here, in each logger's shape.
const LINES = {
  pino: `{"level":50,"time":${TIME},"msg":"m","k":7}`,
  "pino with an attr named level": `{"level":50,"time":${TIME},"msg":"m","level":"gold","k":7}`,
  "pino with an attr named msg": `{"level":50,"time":${TIME},"msg":"attr","severity":"info","k":7,"msg":"m"}`,
  winston: `{"event":"paid","k":7,"level":"error","message":"m","timestamp":"${ISO}"}`,
  LogTape: `{"@timestamp":"${ISO}","level":"ERROR","message":"m","logger":"a","properties":{"k":7}}`,
  roarr: `{"context":{"logLevel":50,"k":7},"message":"m","sequence":"0","time":${TIME},"version":"2.0.0"}`,
  tslog: `{"0":"m","k":7,"_meta":{"date":"${ISO}","logLevelId":5,"logLevelName":"ERROR"}}`,
  consola: `{"date":"${ISO}","args":["m",{"k":7}],"type":"error","level":0,"tag":""}`,
  log4js: `{"startTime":"${ISO}","categoryName":"a","data":["m"],"level":{"level":40000,"levelStr":"ERROR"},"context":{"k":7}}`,
  zap: `{"level":"error","ts":${TIME / 1000},"caller":"a/b.go:1","msg":"m","k":7}`,
  "zap with a duration under time": `{"level":"error","time":1500000000,"ts":"${ISO}","msg":"m","k":7}`,
  zerolog: `{"level":"error","k":7,"time":"${ISO}","message":"m"}`,
  log15: `t=2026-01-02T03:04:05.678+0000 lvl=eror msg=m k=7`,
  hclog: `{"@level":"error","@message":"m","@timestamp":"${ISO}","k":7}`,
  klog: `{"ts":${TIME}.0,"caller":"a.go:1","msg":"m","err":"timeout","k":7}`,
  "python-json-logger": `{"asctime": "2026-01-02 03:04:05,678+00:00", "levelname": "ERROR", "name": "a", "message": "m", "k": 7, "n": NaN}`,
  "Python's levelno": `{"created": ${TIME / 1000}, "levelno": 40, "msg": "m", "k": 7}`,
  structlog: `{"k": 7, "event": "m", "level": "error", "timestamp": "${ISO}"}`,
  loguru: `{"text":"x\\n","record":{"extra":{"k":7},"level":{"name":"ERROR","no":40},"message":"m","time":{"repr":"2026-01-02 03:04:05.678000+00:00"}}}`,
  "logstash-logback": `{"@timestamp":"${ISO}","@version":"1","message":"m","logger_name":"a","level":"ERROR","level_value":40000,"k":7}`,
  Log4j: `{"instant":{"epochSecond":1767323045,"nanoOfSecond":678000000},"level":"ERROR","loggerName":"a","message":"m","k":7}`,
  "java.util.logging": `{"timestamp":"2026-01-02T04:04:05.678+01:00[Europe/Paris]","level":"SEVERE","message":"m","k":7}`,
  "ECS, nested": `{"@timestamp":"${ISO}","log":{"level":"error","k":7},"message":"m"}`,
  "Serilog, compact": `{"@t":"${ISO}","@mt":"m","@l":"Error","k":7}`,
  Serilog: `{"Timestamp":"${ISO}","Level":"Error","MessageTemplate":"m","Properties":{"k":7}}`,
  "Microsoft.Extensions.Logging": `{"Timestamp":"${ISO}","EventId":0,"LogLevel":"Error","Category":"a","Message":"m","State":{"k":7}}`,
  tracing: `{"timestamp":"${ISO}","level":"ERROR","fields":{"message":"m","k":7},"target":"a"}`,
  "slog for Rust": `{"msg":"m","level":"ERRO","ts":"${ISO}","k":7}`,
  Monolog: `{"message":"m","context":{"k":7},"level":400,"level_name":"ERROR","channel":"a","datetime":"${ISO}"}`,
  "Monolog 1": `{"message":"m","context":{"k":7},"level":400,"channel":"a","datetime":{"date":"2026-01-02 03:04:05.678000","timezone_type":3,"timezone":"UTC"}}`,
  "Semantic Logger": `{"timestamp":"${ISO}","level":"error","level_index":4,"name":"a","message":"m","payload":{"k":7}}`,
  MongoDB: `{"t":{"$date":"${ISO}"},"s":"E","c":"NETWORK","msg":"m","attr":{"k":7}}`,
  GELF: `{"version":"1.1","short_message":"m","timestamp":${TIME / 1000},"level":3,"k":7}`,
  syslog: `{"timestamp":"${ISO}","severity":3,"message":"m","k":7}`,
  journald: `{"__REALTIME_TIMESTAMP":"${TIME}000","PRIORITY":"3","MESSAGE":"m","k":7}`,
  OpenTelemetry: `{"timestamp":"${ISO}","severity_number":17,"body":"m","attributes":{"k":7}}`,
  "OpenTelemetry, by name": `{"timestamp":"${ISO}","severity_text":"ERROR","body":"m","k":7}`,
  OTLP: `{"resourceLogs":[{"scopeLogs":[{"scope":{"name":"a"},"logRecords":[{"timeUnixNano":"${TIME}000000","severityNumber":17,"body":{"stringValue":"m"},"attributes":[{"key":"k","value":{"intValue":"7"}}]}]}]}]}`,
  "a bare 17": `{"time":"${ISO}","level":17,"msg":"m","k":7}`,
  "a bare 400": `{"level":400,"time":"${ISO}","msg":"m","k":7}`,
  "in capitals": `{"TIME":"Fri, 02 Jan 2026 03:04:05.678 GMT","LOG_LEVEL":"[Error]","MSG":"m","k":7}`,
  "logfmt with a quoted key and a flag": `"time"="${ISO}" level=error retry msg=m "k"=7`,
  "in Docker's wrapper": `{"log":${quoted(`${INNER}\n`)},"stream":"stdout","time":"2027-01-01T00:00:00Z"}`,
  "in journald's": `{"__REALTIME_TIMESTAMP":"${TIME}999","PRIORITY":"6","MESSAGE":${quoted(INNER)}}`,
  "in Google Cloud's": `{"insertId":"a","jsonPayload":{"message":"m","k":7},"severity":"ERROR","timestamp":"${ISO}","logName":"a"}`,
  "in CloudWatch's": `{"events":[{"timestamp":${TIME + 5},"message":${quoted(INNER)},"logStreamName":"a"}]}`,
  "in Loki's": `{"labels":{"app":"a"},"line":${quoted(INNER)},"timestamp":"2027-01-01T00:00:00Z"}`,
  "behind PM2's prefix": `\x1b[32m0|api | \x1b[39m${INNER}`,
  "behind syslog's": `Jan  2 03:04:05 web-1 api[12]: time=${ISO} level=error msg=m k=7`,
  "behind half a record": `{"level":"info","msg":"cu${INNER}`,
};

describe("other loggers", () => {
  test.each(Object.entries(LINES))("%s", (_, line) => {
    const { time, level, msg, attrs } = recognize(line);
    expect([time.ms, level.label, msg]).toEqual([TIME, "ERROR", "m"]);
    expect(JSON.stringify(attrs)).toContain('"k":7');
  });

  test("-l error shows them all, and -l fatal none", async () => {
    const input = Object.values(LINES).join("\n");
    expect(await asJson(input, "-l", "error")).toHaveLength(Object.keys(LINES).length);
    expect(await view(input, "-l", "fatal")).toMatchObject({
      stdout: "",
      stderr: `slogline: nothing matches --level fatal; level is ERROR (${Object.keys(LINES).length})\n`,
    });
  });
});

test.each(["logfmt", undefined, "ecs", "gcp", "pino", "datadog", "lambda"])(
  "no attr passes for a part of our own %s record",
  async (preset) => {
    const handler = (sink) => (preset === "logfmt" ? logfmtHandler({ sink }) : jsonHandler({ sink, preset }));
    const { log, lines } = capture({ name: "api", handler });
    const old = "2020-01-01T00:00:00Z";
    const attrs = {
      "@timestamp": old,
      timestamp: old,
      ts: old,
      severity: "debug",
      status: "debug",
      stream: "s",
      MESSAGE: INNER,
      jsonPayload: {},
      levelname: "INFO",
      "@t": old,
      message: "other",
    };
    log.error("m", attrs, preset === "ecs" ? {} : { "log.level": "debug" }, new Error("boom"));
    expect(await asJson(lines[0], "-l", "error")).toMatchObject([
      { time: ISO, level: "ERROR", logger: "api", msg: "m", err: { type: "Error" } },
    ]);
  },
);

test("a record split by a container runtime is joined, each stream's apart", async () => {
  const [start, end] = [INNER.slice(0, 20), INNER.slice(20)];
  const cri = [`stdout P ${start}`, `stderr F ${INNER}`, `stdout F ${end}`]
    .map((line) => `${ISO} ${line}\n`)
    .join("");
  const docker = jsonLines([start, `${end}\n`].map((log) => ({ log, stream: "stdout", time: ISO })));
  expect((await asJson(cri + docker, "-l", "error")).map(({ msg, k }) => msg + k)).toEqual([
    "m7",
    "m7",
    "m7",
  ]);
});

test("plain text in a wrapper is not hidden for having no level", async () => {
  expect(
    (await view(jsonLines([{ log: "panic: nil map\n", stream: "stderr", time: ISO }]), "-l", "error")).stdout,
  ).toMatch(/panic: nil map +stream=stderr\n$/);
});

describe("documents", () => {
  const records = [1, 2].map((k) => ({ time: ISO, level: "ERROR", msg: "m }", k, list: [1, { a: "]" }] }));

  test.each([
    ["a pretty-printed array", JSON.stringify(records, null, 2)],
    ["an array on one line", JSON.stringify(records)],
    ["an array with a record a line", `[\n${records.map((each) => JSON.stringify(each)).join(",\n")}\n]`],
    ["pretty-printed objects", records.map((each) => JSON.stringify(each, null, "\t")).join("\n")],
    ["lines that end in CR", jsonLines(records).replaceAll("\n", "\r")],
  ])("%s", async (_, input) => expect(await asJson(input)).toEqual(records));

  test("JSON that holds no record, or never closes, passes through as it came", async () => {
    const others = `${JSON.stringify([{ a: 1 }, { b: { c: 2 } }], null, 2)}\n{\n  "cut": 1,\n`;
    expect((await view(`${others}${INNER}`, "--format", "logfmt")).stdout).toBe(
      `${others}time=${ISO} level=ERROR msg=m k=7\n`,
    );
  });
});

test.each([
  [20260102030405, "2026-01-02T03:04:05"],
  ["2026/01/02 03:04:05", "2026-01-02T03:04:05"],
  ["02/Jan/2026:04:04:05 +0100", "2026-01-02T03:04:05.000Z"],
  ["2026-01-02 03:04:05.678 +0000 UTC m=+0.01", ISO],
  ["Fri Jan 02 2026 03:04:05 GMT+0000 (Coordinated Universal Time)", "2026-01-02T03:04:05.000Z"],
  ...[12.5, 123456789, 98765432100, "01/02/2026 03:04"].map((time) => [time, time]),
])("the time %j is read right, or stays a field", async (time, expected) => {
  expect((await asJson(jsonLines([{ level: "info", msg: "m", time }])))[0].time).toBe(expected);
});

test("keys of one's own", async () => {
  const input = jsonLines([{ when: ISO, how: { bad: "error" }, what: "m", who: "db" }]);
  const flags = "--time-key when --level-key how.bad --msg-key what --logger-key who".split(" ");
  expect(await asJson(input, ...flags)).toEqual([{ time: ISO, level: "ERROR", logger: "db", msg: "m" }]);
});

test("strings keep their type through logfmt, and no key is lost", async () => {
  const input = jsonLines([
    { level: "INFO", msg: "m", a: "1.10", b: "1e5", c: "true", d: "[1]", e: "{}", f: 1.5, g: [1] },
  ]);
  expect((await view((await view(input, "--format", "logfmt")).stdout, "--format", "json")).stdout).toBe(
    input,
  );
  expect(
    linesOf((await view('{"level":"INFO","msg":"m","a b":1,"a_b":2}', "--format", "logfmt")).stdout),
  ).toEqual(["level=INFO msg=m a_b=1 fields.a_b=2"]);
});
