import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { ISO, TIME } from "../helpers/capture.js";
import { CLI, exec, lacks, linesOf, range, scratch, start } from "../helpers/processes.js";
import { asJson, fileOf, jsonLines, view } from "../helpers/viewer.js";

const pino = (fields) => ({ level: 30, time: TIME, name: "api", ...fields });
const LOG = `${jsonLines([
  pino({ msg: "a", status: 200, items: [{ sku: "x" }, { sku: "y" }] }),
  pino({ msg: "b", level: 40, status: "404", note: 'say "é"' }),
  pino({ msg: "c", level: 50, name: "db", status: 503, time: TIME + 864e5 }),
])}{"level":30,"time":${TIME},"msg":"d","id":12345678901234567891,"note":"\\u00e9"}\n`;

test.each([
  ["-w status>=500", "c"],
  ["-w status>200 -w status<500", "b"],
  ["-w status!=200", "bcd"],
  ["-w status", "abc"],
  ["-w status==200", "a"],
  ["-w msg~^[ac]$", "ac"],
  ["-w items.sku=y", "a"],
  ["-w items.0.sku=y", ""],
  ["-w level=50", "c"],
  ["-w level=warn", "b"],
  ["-w level>=warn", "bc"],
  ["-w name=db", "c"],
  ["-w logger=db", "c"],
  ["-w time>2026-01-03", "c"],
  ["-w id=12345678901234567891", "d"],
  ["-w id>12345678901234567891", ""],
  ["-l 40", "bc"],
  ["-l 8", "c"],
  ["-g é", "bd"],
  ['-g "é"', "b"],
  ["--until 2026-01-02", "abd"],
  ["--tail 2 -w status", "bc"],
  ["--tail 0", ""],
])("%s", async (flags, expected) => {
  const { stdout, stderr } = await view(LOG, "--format", "logfmt", ...flags.split(" "));
  const messages = Array.from(stdout.matchAll(/ msg=(\w)/g), (match) => match[1]).join("");
  expect([messages, stderr]).toEqual([
    expected,
    expected ? "" : expect.stringMatching(/^slogline: .*nothing.*\n$/),
  ]);
});

test.each([
  ["-w", "status>high"],
  ["-w", "status=>5"],
  ["-w", "a~("],
  ["-l", "41"],
  ["--tail", "x"],
  ["--stats", "-f"],
])("%s %s is refused with status 2", async (...args) =>
  expect(await view(LOG, ...args)).toMatchObject({
    stdout: "",
    stderr: expect.stringMatching(/^slogline: --/),
    status: 2,
  }),
);

test.each([
  ["-l error", { level: "AUDIT" }, 1, "levels that it does not know: AUDIT"],
  ["-l error", { level: 3 }, 1, "does not know: 3"],
  ["-l error", { level: undefined }, 0, "1 record with no level"],
  ["--since 1h", { time: "soon" }, 0, "1 record with no time"],
  ["-w stauts=500", { status: 500 }, 0, 'no record has the field "stauts"'],
  ["-w took>5", { took: "12ms" }, 0, "1 record whose took could not be compared"],
  ["--logger db", {}, 0, "no record has a logger's name"],
  ["-l error", { level: undefined, time: undefined }, 0, "1 record with no level"],
])("%s says what it could not judge: %j", async (flags, fields, shown, notice) => {
  const { stdout, stderr } = await view(
    jsonLines([{ time: ISO, level: "info", msg: "m", ...fields }]),
    ...flags.split(" "),
  );
  expect([linesOf(stdout).length, linesOf(stderr)]).toEqual([shown, [expect.stringContaining(notice)]]);
});

test("--strict counts the lines that it leaves out", async () => {
  expect(await view("plain\n  more\n", "--strict")).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("left out 2 lines"),
  });
});

test("a time in a prefix serves --since", async () => {
  const input = ["01", "03"]
    .map((day) => `0|api | 2026-01-${day}T00:00:00: {"level":"info","msg":"${day}"}\n`)
    .join("");
  expect((await asJson(input, "--since", "2026-01-02")).map((record) => record.msg)).toEqual(["03"]);
});

test("--grep takes plain lines too, and marks what it found", async () => {
  expect((await view("a needle\nhay\nlevel=info msg=needles\n", "-g", "needle", "--color")).stdout).toBe(
    "a \x1b[7mneedle\x1b[27m\n\x1b[36mINF\x1b[39m \x1b[7mneedle\x1b[27ms\n",
  );
});

test("--hide and --only", async () => {
  const input = jsonLines([pino({ msg: "m", req: { id: 1, url: "/" }, user_id: 2, list: [{ a: 1, b: 2 }] })]);
  expect(await asJson(input, "--hide", "req.url,*_id,list.a,time,name")).toEqual([
    { level: "INFO", msg: "m", req: { id: 1 }, list: [{ b: 2 }] },
  ]);
  expect(await asJson(input, "--only", "req.*, list.b", "--hide", "req.id")).toEqual([
    { time: ISO, level: "INFO", logger: "api", msg: "m", req: { url: "/" }, list: [{ b: 2 }] },
  ]);
});

test("a line marks each new day", async () => {
  expect(linesOf((await view(LOG, "-l", "warn")).stdout)[1]).toBe("──── 2026-01-03 ────");
});

test("--sort merges by time, keeps a plain line behind its record, and names the files", async () => {
  const at = (...seconds) =>
    jsonLines(seconds.map((second) => ({ time: TIME + second * 1000, level: "info", msg: `m${second}` })));
  const files = [fileOf(`${at(1)}plain\n${at(4)}`, "a.log"), fileOf(at(2, 3, 5), "bb.log")];
  expect((await view("", "--sort", ...files)).stdout.replace(/[\d:.]{12} INF /g, "")).toBe(
    "a.log  | m1\na.log  | plain\nbb.log | m2\nbb.log | m3\na.log  | m4\nbb.log | m5\n",
  );
  expect((await view(at(9, 1), "--sort")).stderr).toContain("one is not");
});

test("--stats", async () => {
  expect((await view(`${LOG}plain\n`, "--stats", "name")).stdout).toMatch(
    /^4 records, and 1 other line\n\nLevels\n {2}2 {2}INFO\n.*Commonest values of name\n {2}2 {2}api\n {2}1 {2}db\n {2}1 record had none\n.*2026-01-03 03:00 {2}1 {2}█+ 1 error\n$/s,
  );
  expect(await asJson("", "--stats", fileOf(LOG), "-l", "warn")).toMatchObject([
    { records: 2, levels: { WARN: 1, ERROR: 1 }, approximate: false },
  ]);
});

describe("a big file", () => {
  const many = jsonLines(
    range(100_000).map((i) => pino({ msg: i % 10 ? `only ${i}` : "common", i, level: i === 5 ? 50 : 30 })),
  );

  test("--tail reads from its end, as far back as it must", async () => {
    const file = fileOf(Buffer.concat([Buffer.from([0xe9, 10]), Buffer.from(many)]));
    expect(await view("", "--tail", "1", file)).toMatchObject({
      stdout: expect.stringMatching(/^[^\n]* i=99999\n$/),
      stderr: "",
    });
    expect((await view("", "--tail", "1", "-l", "error", file)).stdout).toMatch(/ i=5\n$/);
  });

  test("--stats says when its counts are approximate", async () => {
    expect((await view(many, "--stats", "i")).stdout).toMatch(/Commonest values of i \(approximate/);
    expect((await asJson(many, "--stats"))[0]).toMatchObject({
      approximate: true,
      commonest: { 0: { value: "common", count: 10_000 } },
    });
  });
});

test("--tail before --follow, and a file that is not there yet", async () => {
  const record = (msg) => `level=info msg=${msg}\n`;
  const [file, late] = [fileOf(record("a") + record("b")), join(scratch(), "late.log")];
  const viewer = start([CLI, "--tail", "1", "-f", file, late]);
  const seen = (msg) => vi.waitUntil(() => viewer.stdout.includes(`INF ${msg}`), 20_000);
  await seen("b");
  appendFileSync(file, record("c"));
  await seen("c");
  writeFileSync(late, record("d"));
  await seen("d");
  expect([viewer.stdout, viewer.stderr]).toEqual([
    "INF b\nINF c\nINF d\n",
    expect.stringContaining("waiting for"),
  ]);
});

test.skipIf(lacks("xz"))("a compression that it cannot read is named, with the command to use", async () => {
  const file = fileOf(exec("xz", [], { input: Buffer.from(LOG), encoding: "buffer" }).stdout, "app.log.xz");
  expect(await view("", file)).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining(`xz -dc ${file} | slogline`),
    status: 1,
  });
});

test.each([
  ["five million objects", () => `{"msg":"m","list":[${"{},".repeat(5e6)}{}],"level":"error"}`, "was cut"],
  ["the same with no record", () => `[${"{},".repeat(5e6)}{}]`, ""],
  ["two million pairs", () => `level=error msg=m ${"a.b.c=1 ".repeat(1.9e6)}`, "was cut"],
  ["four million lines", () => JSON.stringify({ level: "error", msg: "ab\n".repeat(3.9e6) }), ""],
  ["controls", () => "\x01\t".repeat(7.5e6), ""],
])("a 15 MB line of %s is read in a 256 MB heap", { tags: "heavy" }, (_, make, notice) => {
  const input = `${make()}\nlevel=error msg=after\n`;
  const { stdout, stderr, status } = exec(
    process.execPath,
    ["--max-old-space-size=256", CLI, "-l", "error"],
    { input },
  );
  expect([stdout.slice(-10), status, stderr]).toEqual(["ERR after\n", 0, expect.stringContaining(notice)]);
});
