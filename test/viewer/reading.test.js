import { appendFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ISO } from "../helpers/capture.js";
import { CLI, exec, linesOf, recordsOf, start } from "../helpers/processes.js";
import { asJson, fileOf, jsonLines, view } from "../helpers/viewer.js";

test("CloudNativePG's records have PostgreSQL's level and message", async () => {
  const outer = { level: "info", ts: ISO, logger: "postgres", msg: "record" };
  const log = jsonLines([
    { ...outer, record: { error_severity: "LOG", message: "checkpoint" } },
    { ...outer, record: { error_severity: "FATAL", message: "no such role", sql_state_code: "28000" } },
  ]);
  for (const filter of [
    ["-l", "warn"],
    ["-w", "level>=error"],
  ])
    expect(await asJson(log, ...filter)).toMatchObject([
      {
        time: ISO,
        level: "FATAL",
        logger: "postgres",
        msg: "no such role",
        record: { sql_state_code: "28000" },
      },
    ]);
});

describe("a zone's abbreviation", () => {
  const at = (timestamp) => jsonLines([{ timestamp, error_severity: "LOG", message: "m" }]);

  test.each([
    ["2026-06-01 10:00:00.000 CEST", "08:00"],
    ["2026-06-01 10:00:00 PDT", "17:00"],
    ["Mon Jun  1 10:00:00 JST 2026", "01:00"],
    ["Mon, 01 Jun 2026 10:00:00 ACST", "00:30"],
  ])("is read in %s", async (time, utc) => {
    expect((await asJson(at(time)))[0].time).toBe(`2026-06-01T${utc}:00.000Z`);
  });

  test("is read before a level, and in a prefix", async () => {
    const log =
      '2026-06-01 10:00:00 CEST ERROR a {"n":1}\n2026-06-01 10:00:00 CEST {"level":"info","msg":"b"}\n';
    const records = await asJson(log, "--since", "2026-06-01T08:00Z", "--until", "2026-06-01T08:00Z");
    expect(records.map(({ msg }) => msg)).toEqual(["a", "b"]);
  });

  test.each([
    ["Asia/Shanghai", "2026-06-01T02:00:00.000Z"],
    ["America/Chicago", "2026-06-01T16:00:00.000Z"],
    ["America/Bogota", undefined],
  ])("that several zones use counts only if it is the local one: %s", (TZ, time) => {
    const input = at("2026-06-01 10:00:00.000 CST");
    const { stdout } = exec(process.execPath, [CLI, "--format", "json"], { input, env: { TZ } });
    expect(recordsOf(stdout)[0].time).toBe(time);
  });

  test.each([
    ["PST8PDT", "PST", "18:00"],
    ["CST6CDT", "CDT", "15:00"],
    ["CST6CDT", "CST", "16:00"],
    ["CST-8", "CST", "02:00"],
    ["Europe/Jersey", "BST", "09:00"],
    ["Eire", "IST", "09:00"],
  ])("counts in %s, which has no English name: %s", (TZ, zone, utc) => {
    const input = at(`2026-06-01 10:00:00 ${zone}`);
    const { stdout } = exec(process.execPath, [CLI, "--format", "json"], { input, env: { TZ } });
    expect(recordsOf(stdout)[0].time).toBe(`2026-06-01T${utc}:00.000Z`);
  });

  const behind = (word, utc) =>
    view(
      `2026-06-01 10:00:00 ${word} {"level":"error","msg":"x"}\n`.repeat(2),
      ...["--since", `2026-06-01T${utc}Z`, "--until", `2026-06-01T${utc}Z`],
    );

  test.each(["SGT", "NOVST", "ChST", "GMT+8", "Asia/Singapore"])(
    "in a prefix, %s is quoted once, and read as local",
    async (zone) => {
      const { stdout, stderr } = await behind(zone, "10:00");
      expect(linesOf(stdout)).toHaveLength(2);
      expect(linesOf(stderr)).toEqual([expect.stringContaining(`the zone "${zone}" is not known`)]);
    },
  );

  test.each([
    ...["INFO", "CRIT", "ALERT", "POST", "AUDIT", "API", "UTC"].map((word) => [word, "10:00"]),
    ["+08", "02:00"],
    ["UTC+08:00", "02:00"],
  ])("in a prefix, %s needs no notice", async (word, utc) => {
    const { stdout, stderr } = await behind(word, utc);
    expect([linesOf(stdout).length, stderr]).toEqual([2, ""]);
  });
});

describe("a record that runs on over further lines", () => {
  const after = { level: "ERROR", msg: "after" };

  test("is one record, wherever between its tokens the lines break", async () => {
    const record = {
      time: ISO,
      level: "ERROR",
      msg: "m }",
      stacktrace: ['a "b"', "\tat c]", { line: 1 }, { line: 2 }],
      n: 1,
    };
    const tokens = JSON.stringify(record).match(/"(?:\\.|[^"\\])*"|\d+|./g);
    // A line that ends in `}` is taken for a whole record, and one that starts with `:` for text.
    const mayBreak = (token, at) => token !== "}" && tokens[at + 1] !== ":";
    const gaps = fc.array(fc.constantFrom("", "", "", "\n", "\r\n\t"), { minLength: tokens.length });
    await fc.assert(
      fc.asyncProperty(gaps, async (gap) => {
        const text = tokens.map((token, at) => token + (at && mayBreak(token, at) ? gap[at] : "")).join("");
        expect(await asJson(`${text}\n${jsonLines([after])}`, "-l", "error", "--strict")).toEqual([
          record,
          after,
        ]);
      }),
      { numRuns: 100 },
    );
  });

  test("takes no other record with it, wherever it is cut short", async () => {
    const whole = JSON.stringify({ level: "INFO", msg: "m", list: [1, "a"], n: 2 });
    const rest = jsonLines([after, after]);
    for (let length = 1; length < whole.length; length++) {
      const log = `${whole.slice(0, length)}\n${rest}`;
      expect((await view(log, "--format", "json")).stdout).toBe(log);
    }
  });

  test.each([
    [4000, "ERR m list=[1,2]\n"],
    [6000, '{"level":"error","msg":"m","list":[\n1,\n2]}\n'],
  ])("waits five seconds for each line: pauses of %i ms", async (ms, expected) => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => void vi.useRealTimers());
    async function* slowly() {
      for (const line of ['{"level":"error","msg":"m","list":[', "1,", "2]}"]) {
        yield Buffer.from(`${line}\n`);
        await new Promise((resolve) => setTimeout(resolve, ms));
      }
    }
    const result = view(slowly());
    await vi.advanceTimersByTimeAsync(ms * 4);
    expect((await result).stdout.replace(/ +/g, " ")).toBe(expected);
  });

  test("is whole though -f starts in the middle of it", async () => {
    const file = fileOf('msg=a\n{"level":"error","msg":"m","list":[\n');
    const viewer = start([CLI, "-f", "--format", "logfmt", file]);
    await vi.waitUntil(() => viewer.stdout, 20_000);
    appendFileSync(file, "1]}\nmsg=z\n");
    await vi.waitUntil(() => viewer.stdout.includes("msg=z"), 20_000);
    expect(viewer.stdout).toBe('msg=a\nlevel=ERROR msg=m list="[1]"\nmsg=z\n');
  });
});

test.each([
  { timestamp: ISO, level: "INFO", loggerName: "db", message: "m" },
  { time: ISO, level: "INFO", logger_name: "db", msg: "m" },
  { time: ISO, severity: "INFO", LoggerName: "db", message: "m" },
])("the logger's name is found in %j", async (record) => {
  expect(await asJson(jsonLines([record]), "--logger", "db")).toEqual([
    { time: ISO, level: "INFO", logger: "db", msg: "m" },
  ]);
});

test.each([
  "[error   ] ",
  "[  ERROR] ",
  "ERROR  : ",
  `${ISO} [error    ] `,
  `${ISO} | ERROR    | `,
  `${ISO} - ERROR - `,
])("%j is a level, and no part of the message", async (head) => {
  expect(await asJson(`${head}disk full {"free":0}\n`)).toMatchObject([
    { level: "ERROR", msg: "disk full", free: 0 },
  ]);
});
