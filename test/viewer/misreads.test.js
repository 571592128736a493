import { appendFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { openInput } from "../../src/viewer/input/files.ts";
import { ISO } from "../helpers/capture.js";
import { CLI, exec, lacks, linesOf, range, start } from "../helpers/processes.js";
import { asJson, fileOf, jsonLines, view } from "../helpers/viewer.js";

test.each([
  `{"time":"${ISO}","url":"/a","status":200}`,
  '{"level":"warn","status":200}',
  'api-1  | {"status":200}',
  "method=GET status=200",
])("%s is a record", async (line) => {
  expect([
    (await view(line, "-w", "status=500")).stdout,
    (await asJson(line, "-w", "status=200")).length,
  ]).toEqual(["", 1]);
});

test.each([
  `${ISO}\terror\tfailed\t{"n":1}`,
  `${ISO}\tERROR\tdb\tpool/conn.go:12\tfailed`,
  'error: failed {"n":1}',
  `api | \x1b[31merror\x1b[39m: failed {"timestamp":"${ISO}"}`,
  `[${ISO}] ERROR: failed {"level":"gold"}`,
  '{"@message":"failed","@fields":{"level":"error"}}',
  '{"Message":"failed","Level":{"Name":"ERROR","Value":70000}}',
])("the level of %j is read", async (line) => {
  expect(await asJson(line, "-l", "error")).toMatchObject([{ level: "ERROR", msg: "failed" }]);
  expect((await view(line, "-l", "fatal")).stdout).toBe("");
});

test("records side by side on one line", async () => {
  const line = '{"level":"error","msg":"a }{"}{"level":"info","msg":"b"} {"level":"error","msg":"c"}';
  expect((await asJson(line, "-l", "error")).map(({ msg }) => msg)).toEqual(["a }{", "c"]);
});

describe.each([
  "TypeError: boom\n    at load (/app/db.js:1:2)\n    at main (/app/needle.js:3:4) {\n  code: 'X'\n}\n",
  'Traceback (most recent call last):\n  File "needle.py", line 1, in <module>\n    load()\nValueError: boom\n',
  "java.io.IOException: boom\n\tat a.B.c(B.java:1)\nCaused by: java.lang.Error\n\tat a.needle(B.java:2)\n\t... 3 more\n",
  "panic: boom\ngoroutine 1 [running]:\nmain.needle(0x1)\n\t/app/main.go:9 +0x1d\nmain.main()\n\t/app/main.go:4 +0x2\n",
])("the plain stack trace %#", (trace) => {
  const record = (hour) => jsonLines([{ time: `2026-03-04T${hour}:00:00Z`, level: "info", msg: "m", hour }]);
  const shown = async (...args) =>
    (await view(record(10) + trace + record(12), "--format", "json", ...args)).stdout;

  test("is one unit, which goes with the record before it", async () => {
    expect([await shown("-g", "needle"), linesOf(await shown("--tail", "2")).length]).toEqual([
      trace,
      linesOf(trace).length + 1,
    ]);
    const filters = [
      ["--since", "2026-03-04T11:00"],
      ["-w", "hour=12"],
      ["--until", "2026-03-04T11:00"],
      ["-w", "hour=10"],
      ["-l", "error"],
    ];
    const outputs = await Promise.all(filters.map((args) => shown(...args)));
    expect(outputs.map((output) => output.includes("boom"))).toEqual([false, false, true, true, true]);
  });
});

test("in logfmt, a version and a commit are text", async () => {
  const line = "level=info v=1.10 commit=7e45678 n=1.5";
  expect([await asJson(line), (await view(line, "-w", "v=1.1")).stdout]).toEqual([
    [{ level: "INFO", v: "1.10", commit: "7e45678", n: 1.5 }],
    "",
  ]);
});

test("the date shows in a pipe too", async () => {
  expect((await view(`time=${ISO} level=info msg=m`)).whole).toBe(
    "──── 2026-01-02 ────\n03:04:05.678 INF m\n",
  );
});

test("a record after 20 MB of zero bytes", async () => {
  expect(await view(`${"\0".repeat(2e7)}level=info msg=m\n`)).toMatchObject({
    stdout: "INF m\n",
    stderr: "",
  });
});

test.each([
  ["DEL characters", () => ({ a: "\x7f".repeat(8e6) })],
  ["keys", () => Object.fromEntries(range(490_000).map((i) => [`k${i}`, i]))],
])("a record of very many %s is cut in a 256 MB heap", { tags: "heavy" }, (_, make) => {
  const input = jsonLines([
    { level: "info", msg: "m", ...make() },
    { level: "info", msg: "after" },
  ]);
  const { stdout, stderr } = exec(process.execPath, ["--max-old-space-size=256", CLI, "--color"], { input });
  expect([stdout.slice(-20), stderr]).toEqual([
    expect.stringContaining("after"),
    expect.stringContaining("was cut"),
  ]);
});

test("a pattern is expanded, with either slash", async () => {
  const folder = dirname(fileOf("level=info msg=ten\n", "a10.log"));
  writeFileSync(join(folder, "a9.log"), "level=info msg=nine\n");
  for (const slash of "/\\")
    expect((await view("", `${folder}${slash}*.log`)).stdout).toBe("INF nine\nINF ten\n");
  expect((await view("", `${folder}/*.txt`)).stderr).toContain("no such file");
});

const record = (msg) => `level=info msg=${msg}\n`;
const seen = (viewer, text) => vi.waitUntil(() => viewer.stdout.includes(text), 20_000);

test("-f takes the tail of each file, and goes on reading one that was rotated", async () => {
  const [a, b] = ["a", "b"].map((name) => fileOf([1, 2, 3].map((n) => record(name + n)).join("")));
  const viewer = start([CLI, "-f", "--tail", "2", a, b]);
  await seen(viewer, "b3");
  renameSync(a, `${a}.1`);
  writeFileSync(a, record("new"));
  await seen(viewer, "new");
  appendFileSync(`${a}.1`, `${record("late")}plain\n`);
  await seen(viewer, "plain");
  expect(viewer.stdout.replaceAll("INF ", "")).toBe("a2\na3\nb2\nb3\nnew\nlate\nplain\n");
});

test("-f starts again in a file that is rewritten between two reads", async () => {
  const file = fileOf("old\n");
  const input = openInput(file, process, { isFollowing: true, start: 0 });
  await input.next();
  writeFileSync(file, "one\ntwo\n");
  let chunk;
  do chunk = (await input.next()).value;
  while (typeof chunk === "symbol");
  expect(`${chunk}`).toBe("one\ntwo\n");
  await input.return();
});

test.skipIf(process.platform === "win32")(
  "after Ctrl-C it shows the writer's last records, and a second one ends it",
  async () => {
    const viewer = start([CLI]);
    viewer.child.stdin.write(record("up"));
    await seen(viewer, "up");
    viewer.child.kill("SIGINT");
    await vi.waitUntil(() => viewer.stderr.includes("Ctrl-C again"), 20_000);
    viewer.child.stdin.write(record("stopping"));
    await seen(viewer, "stopping");
    viewer.child.kill("SIGINT");
    expect(await viewer.ended).toEqual([null, "SIGINT"]);
  },
);

test.skipIf(lacks("script"))("on a terminal, only what does not fit goes through the pager", () => {
  const paged = (count, flag = "") => {
    const command = `stty rows 24 cols 80; ${process.execPath} ${CLI} ${flag} ${fileOf(record("m").repeat(count))}`;
    const { stdout } = exec("script", ["-qec", command, "/dev/null"], { env: { PAGER: "sed s/^/paged:/" } });
    return [stdout.match(/paged:/g)?.length ?? 0, linesOf(stdout).length];
  };
  expect([paged(5), paged(5000), paged(50, "--no-pager")]).toEqual([
    [0, 5],
    [5000, 5000],
    [0, 50],
  ]);
});

test("the help fits one screen, and has no quotes that cmd.exe would keep", async () => {
  const lines = linesOf((await view("", "--help")).stdout);
  expect([
    lines.length <= 24,
    lines.filter((line) => line.length > 80 || / '/.test(line.replace(/".*?"/g, ""))),
  ]).toEqual([true, []]);
});
