import { appendFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import bunyan from "bunyan";
import pino from "pino";
import { jsonHandler } from "slogline";
import { describe, expect, test, vi } from "vitest";
import winston from "winston";
import { capture, ISO, inEveryFormat, TIME } from "../helpers/capture.js";
import { CLI, exec, linesOf, scratch, start } from "../helpers/processes.js";
import { asJson, view } from "../helpers/viewer.js";

const line = (fields) => `${JSON.stringify({ time: ISO, level: "INFO", msg: "m", ...fields })}\n`;

const error = new AggregateError([new TypeError("inner")], "outer", { cause: new Error("7") });
function activity(log) {
  log
    .child("api")
    .withGroup("sql")
    .warn("two\nlines", { rows: 3, tags: ["a b", 1], none: {}, ok: true, é: "漢 字" });
  log.log(5, "unnamed");
  log.error("failed", error);
}

describe("our own logs", () => {
  const [json, logfmt, text] = inEveryFormat(activity, { source: true, text: { time: "iso" } });

  test("look as the text handler shows them", async () => {
    for (const input of [json, logfmt]) expect((await view(input, "--time", "iso")).stdout).toBe(text);
  });

  test("convert both ways", async () => {
    expect((await view(json, "--format", "logfmt")).stdout).toBe(logfmt);
    for (const input of [json, logfmt]) expect((await view(input, "--format", "json")).stdout).toBe(json);
  });

  test.each(["ecs", "gcp", "pino"])("read back from the %s preset", async (preset) => {
    const { log, lines } = capture({
      name: "api",
      source: true,
      handler: (sink) => jsonHandler({ sink, preset }),
    });
    log.warn("m", error, { a: 1 });
    const err = { type: "AggregateError", stack: expect.stringContaining("outer\n") };
    expect(await asJson(lines[0])).toMatchObject([
      {
        time: ISO,
        level: "WARN",
        logger: "api",
        msg: "m",
        source: { file: "./test/viewer/viewer.test.js" },
        a: 1,
        err,
      },
    ]);
  });
});

test("pino, bunyan and winston, line by line, with their stacks", async () => {
  const stream = new PassThrough();
  const err = new RangeError("boom");
  pino({ name: "p" }, stream).child({ id: 1 }).error({ err, id: 2 }, "from pino");
  bunyan.createLogger({ name: "b", stream, serializers: bunyan.stdSerializers }).warn({ err }, "from bunyan");
  const { combine, timestamp, errors, json } = winston.format;
  winston
    .createLogger({
      format: combine(errors({ stack: true }), timestamp(), json()),
      transports: [new winston.transports.Stream({ stream })],
    })
    .log("error", "from winston", { stack: err.stack });
  await new Promise(setImmediate);
  const { stdout } = await view(Buffer.concat(await stream.end().toArray()));
  expect(stdout).toMatch(
    /^[\d:.]+ ERR p from pino +pid=\d+ hostname=\S+ id=2 id#1=1\n +│ RangeError: boom\n +│ {3}at /,
  );
  expect(stdout).toMatch(/\n[\d:.]+ WRN b from bunyan .*\n +│ RangeError: boom\n +│ {3}at /);
  expect(stdout).toMatch(/\n[\d:.]+ ERR from winston\n +│ stack:\n +│ +RangeError: boom\n +│ +at /);
});

test("Go's slog, as JSON and as text", async () => {
  const input = String.raw`{"time":"2026-01-02T05:04:05.678901234+02:00","level":"INFO+2","source":{"function":"main.main","file":"/a/main.go","line":9},"msg":"hi"}
time=2026-01-02T03:04:05.678Z level=DEBUG msg="bell\a \x1b \U0001f389" req.id=7
`;
  expect(await asJson(input)).toEqual([
    {
      time: "2026-01-02T03:04:05.678901234Z",
      level: "INFO+2",
      msg: "hi",
      source: { function: "main.main", file: "/a/main.go", line: 9 },
    },
    { time: ISO, level: "DEBUG", msg: "bell\x07 \x1b 🎉", req: { id: 7 } },
  ]);
});

test("it alters no data", async () => {
  const input =
    '{"level":"NOTICE","msg":"m","id":12345678901234567890,"price":1.10,"list":[1e400,-0],"time":"soon","password":"p"}\n';
  expect((await view(input, "--format", "json")).stdout).toBe(input);
  expect((await view(input)).stdout).toMatch(
    /^NOT m +id=12345678901234567890 price=1.10 list=\[1e400,-0\] time=soon password=p\n$/,
  );
});

test("what is no record passes through, made safe, whatever the filter", async () => {
  const others = [
    "null",
    "[1]",
    "https://example.com/?a=1",
    "plain\ttext a=b",
    "\x1b]0;title\x07",
    `${"[".repeat(1e5)}`,
    `{"a":${'{"a":'.repeat(1e5)}`,
    '{"level":"INFO","msg":"cut',
  ];
  const { stdout, status } = await view(line() + others.join("\n"), "--level", "warn");
  expect([linesOf(stdout), status]).toEqual([others.with(4, "\\x1b]0;title\\x07"), 0]);
});

test.each([
  "api-1  | ",
  "2026-01-02T03:04:05.123456789Z ",
  "[pod/api-7d/app] 2026-01-02T03:04:05Z ",
  "2026-01-02T03:04:05.1Z stdout F ",
])("a record behind %j", async (prefix) => {
  const input = `${prefix}${line({ msg: "a\nb" })}${prefix}level=debug msg=hidden\n`;
  expect((await view(input, "--level", "info")).stdout).toBe(
    `${prefix}03:04:05.678 INF a\n${prefix}               │ b\n`,
  );
});

describe("files as people have them", () => {
  const clean = line({ msg: "héllo 🎉" }) + line({ level: "WARN" });
  const utf16 = (text) => Buffer.from(text, "utf16le");

  test.each([
    ["a byte-order mark", `\ufeff${clean}`],
    ["UTF-16 from PowerShell", utf16(`\ufeff${clean.replaceAll("\n", "\r\n")}`)],
    ["UTF-16 BE", utf16(`\ufeff${clean}`).swap16()],
    ["UTF-16 with no mark", utf16(clean)],
    ["CRLF and blank lines", clean.replaceAll("\n", "\r\n \r\n")],
    ["no last newline", clean.trimEnd()],
    ["gzip", gzipSync(clean)],
    ["levels in any case", clean.replace("INFO", "info").replace("WARN", "Warning")],
    ...[TIME / 1000, TIME, `${TIME}000`, `${TIME}000000`, `"${TIME}"`, '"2026-01-02 04:04:05,678+0100"'].map(
      (time) => [`time as ${time}`, clean.replaceAll(`"${ISO}"`, time)],
    ),
  ])("%s", async (_, bytes) => {
    const file = join(scratch(), "app.log");
    writeFileSync(file, bytes);
    expect((await view("", "--format", "json", file)).stdout).toBe(clean);
  });

  test("a legacy code page is read as far as it can be, with a notice", async () => {
    const { stdout, stderr } = await view(Buffer.from(line({ msg: "café" }), "latin1"));
    expect([stdout, stderr]).toEqual(["03:04:05.678 INF caf\ufffd\n", expect.stringContaining("not utf-8")]);
  });

  test("a gzip that was cut gives what it has, and fails", async () => {
    const packed = gzipSync(clean.repeat(3000));
    expect(await view(packed.subarray(0, -4), "--format", "json")).toMatchObject({
      stdout: clean.repeat(3000),
      status: 1,
      stderr: expect.stringContaining("unexpected end"),
    });
  });

  test("a line past 16 MiB is cut with a message, in bounded memory", { tags: "heavy" }, () => {
    const input = Buffer.concat([Buffer.from(line()), Buffer.alloc(200e6, "x"), Buffer.from(`\n${line()}`)]);
    const { stdout, stderr } = exec(process.execPath, ["--max-old-space-size=128", CLI], { input });
    expect(
      linesOf(stdout)
        .slice(1)
        .map((each) => each.length),
    ).toEqual([18, 16 * 2 ** 20 + "[Truncated]".length, 18]);
    expect(stderr).toBe("slogline: standard input: line 2 is longer than 16 MiB, and was cut\n");
  });
});

test.each([
  [["--level", "WARN"], "bc"],
  [["--level", "error,api=info"], "abc"],
  [["--logger", "api.db"], "b"],
  [["--logger", "api", "--logger", "w*"], "abd"],
  [["--where", "req.id=7"], "ab"],
  [["--where", "req.id=7", "--where", "tags=x"], "b"],
  [["--where", "msg=c"], "c"],
  [["--since", "2026-01-03T00:00Z"], "bc"],
  [["--until", "2026-01-03"], "ab"],
  [["--since", "1h"], "c"],
])("%j", async (args, expected) => {
  const input = [
    { msg: "a", logger: "api", req: { id: 7 } },
    { msg: "b", logger: "api.db", level: "WARN", "req.id": "7", tags: ["x"], time: "2026-01-03T00:00:00Z" },
    { msg: "c", logger: "apix", level: "ERROR", time: Math.max(Date.now(), TIME + 2e8) },
    { msg: "d", logger: "worker", time: undefined },
  ];
  expect((await asJson(input.map(line).join(""), ...args)).map((record) => record.msg).join("")).toBe(
    expected,
  );
});

test.each([
  [["--nope"], /Unknown option '--nope'/, 2],
  [["--level"], /--level/, 2],
  [["--level", "loud"], /--level takes one of verbose.*"loud"/, 2],
  [["--where", "=a"], /KEY=VALUE/, 2],
  [["--since", "01/02/2026"], /ISO 8601/, 2],
  [["--format", "xml"], /text, logfmt, json/, 2],
  [["missing.log"], /cannot read missing.log: no such file/, 1],
  [["test"], /it is a directory/, 1],
])("%j gets one clear line", async (args, message, status) => {
  const result = await view("", ...args);
  expect([linesOf(result.stderr), result.stdout, result.status]).toEqual([
    [expect.stringMatching(message)],
    "",
    status,
  ]);
});

test("help, version and colour flags", async () => {
  expect((await view("", "--help")).stdout).toContain("Usage: slogline");
  expect(exec(process.execPath, [CLI, "--version"]).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  const results = await Promise.all(
    [[], ["--color"], ["--color", "--no-color"]].map((args) => view(line(), ...args)),
  );
  expect(results.map(({ stdout }) => stdout.includes("\x1b["))).toEqual([false, true, false]);
});

test.each([[["-l", "info"]], [["-w", "nope=1"]], [["--nope"]], [["missing.log"]]])(
  "%j gives the same in a process of its own",
  async (args) => {
    const { whole, stderr, status } = await view(line(), ...args);
    expect(exec(process.execPath, [CLI, ...args], { input: line() })).toMatchObject({
      stdout: whole,
      stderr,
      status,
    });
  },
);

test("a closed pipe ends it quietly", () => {
  const result = exec("bash", [
    "-c",
    `yes 'level=info msg=m' | node ${CLI} | head -1; exit \${PIPESTATUS[1]}`,
  ]);
  expect(result).toMatchObject({ stdout: "INF m\n", stderr: "", status: 0 });
});

test("--follow survives a half-written line, a rename and a truncation", async () => {
  const file = join(scratch(), "app.log");
  const record = (msg) => `level=info msg=${msg}\n`;
  writeFileSync(file, `${record("a")}level=info `);
  const viewer = start([CLI, "--follow", file]);
  const seen = (msg) => vi.waitUntil(() => viewer.stdout.includes(`INF ${msg}`), 20_000);
  await seen("a");
  appendFileSync(file, "msg=b\n");
  renameSync(file, `${file}.1`);
  appendFileSync(`${file}.1`, record("c"));
  writeFileSync(file, record("d"));
  await seen("d");
  writeFileSync(file, record("e") + record("f"));
  await seen("f");
  expect(viewer.stdout).toBe([..."abcdef"].map((msg) => `INF ${msg}\n`).join(""));
});
