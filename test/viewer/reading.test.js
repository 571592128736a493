import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { ISO } from "../helpers/capture.js";
import { CLI, exec, recordsOf, start } from "../helpers/processes.js";
import { asJson, jsonLines, view } from "../helpers/viewer.js";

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

  test("is not waited for on a stream that has paused", async () => {
    const viewer = start([CLI]);
    viewer.child.stdin.write('{"level":"info","list":[\nlevel=info msg=a\n{"level":"info","list":[\n');
    await vi.waitUntil(() => viewer.stdout.endsWith('INF a\n{"level":"info","list":[\n'), 20_000);
    expect(viewer.stderr).toBe("");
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
