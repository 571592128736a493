import { stripVTControlCharacters } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseFlags } from "../../src/viewer/flags.ts";
import { parseQuery } from "../../src/viewer/query/expression.ts";
import { Filter } from "../../src/viewer/query/filter.ts";
import { Sketch } from "../../src/viewer/query/sketch.ts";
import { Recognizer } from "../../src/viewer/records/recognize.ts";
import { UsageError } from "../../src/viewer/usage.ts";
import { linesOf, range } from "../helpers/processes.js";
import { asJson, fileOf, jsonLines, view } from "../helpers/viewer.js";

const at = (clock, fields) => ({ time: `2026-03-04T${clock}Z`, level: "info", ...fields });
const LOG = jsonLines([
  at("10:00:00.000", { msg: "a", req: 1, status: 200, dur: "90ms", tookMs: 90 }),
  at("10:00:10.000", { msg: "b", req: 2, status: 404, dur: "1.2s", tookMs: 1200, who: "Ada L" }),
  at("10:00:30.500", { msg: "c", req: 1, status: 503, dur: "1m5s", level: "error" }),
  at("10:00:31.000", { msg: "d", req: 3, status: 200 }),
  at("10:01:00.000", { msg: "e", req: 2 }),
  at("10:02:00.000", { msg: "f", req: 1 }),
]);
const messages = async (input, ...args) => (await asJson(input, ...args)).map(({ msg }) => msg).join("");

test.each([
  [["-q", "status=404 or level=error"], "bc"],
  [["-q", "req=1 and status>=500 or req=3"], "cd"],
  [["-q", "req=1 AND (status>=500 or not status)"], "cf"],
  [["-q", "status in (404, 503)", "-w", "req=2"], "b"],
  [["-q", "status and status not in (200)"], "bc"],
  [["-q", "who = 'Ada L' or msg~\"^(e|x)$\""], "be"],
  [["-q", "req=2||req=3"], "bde"],
  [["-q", "req=1&&!status||msg=d"], "df"],
  [["-q", "!(req=1 || req=2)"], "d"],
  [["-q", "msg~a|b && !!who"], "b"],
  [["--exclude", "tookMs", "--exclude", "ERROR", "-i"], "def"],
  [["-w", "dur>500ms"], "bc"],
  [["-w", "tookMs>1s"], "b"],
  [["-g", "ada", "-i"], "b"],
  [["-w", "who~^ADA", "-i"], "b"],
  [["-l", "error", "-B", "1"], "bc"],
  [["-l", "error", "-A", "2"], "cde"],
  [["-w", "status=200", "-C", "1"], "abcde"],
  [["-l", "error", "--related", "req"], "acf"],
  [["-w", "status>400", "--related", "req"], "abcef"],
  [["--until", "2026-03-04T10:00:30"], "abc"],
  [["--until", "2026-03-04 10:00:30.4"], "ab"],
  [["--until", "2026-03-04T10:00Z"], "abcd"],
  [["--since", "10:00:30.500", "--until", "10:01"], "cde"],
  [["--since", "yesterday"], ""],
  [["--until", "1h30m"], "abcdef"],
])("%j, on a stream and on a file", async (args, expected) => {
  expect([await messages(LOG, ...args), await messages("", ...args, fileOf(LOG))]).toEqual([
    expected,
    expected,
  ]);
});

test.each([
  ["x!=null", "a"],
  ["x=null", "b"],
  ["x!=1", "abc"],
  ["x not in (1)", "abc"],
  ["x not in (null, 1)", "ac"],
  ["not x in (null, 1)", "ac"],
  ["x not in (null)", "ac"],
])("of the negations, only !=null asks for a value: %s", async (query, expected) => {
  const log = jsonLines([{ msg: "a", x: 0 }, { msg: "b", x: null }, { msg: "c" }]);
  expect(await messages(log, "-q", query)).toBe(expected);
});

test("in colour, the records around a match are dim", async () => {
  const [before, match] = linesOf(
    (await view(LOG, "-l", "error", "-B", "1", "--color", "--only", "req")).stdout,
  );
  expect(before).toBe(`\x1b[2m${stripVTControlCharacters(before)}\x1b[22m`);
  expect(`${match}\n`).toBe((await view(LOG, "-l", "error", "--color", "--only", "req")).stdout);
});

test("today and yesterday", async () => {
  const log = jsonLines(
    [2, 1, 0].map((days) => ({ time: Date.now() - days * 864e5, level: "info", msg: `${days}` })),
  );
  expect([
    await messages(log, "--since", "today"),
    await messages(log, "--since", "yesterday", "--until", "yesterday"),
  ]).toEqual(["0", "1"]);
});

test("text marks the gap between two groups of neighbours", async () => {
  expect((await view(LOG, "-q", "msg in (a, e)", "-A", "1", "--only", "x", "--hide", "time")).stdout).toBe(
    "INF a\nINF b\n--\nINF e\nINF f\n",
  );
});

test("--related sees a whole file, and on a stream says that it looks back only so far", async () => {
  const far = jsonLines([
    { msg: "a", req: 1 },
    ...range(30_000).map((i) => ({ msg: "x", req: i + 2 })),
    { msg: "b", req: 1 },
  ]);
  expect(await messages("", "-w", "msg=b", "--related", "req", fileOf(far))).toBe("ab");
  expect((await view(far, "-w", "msg=b", "--related", "req")).stderr).toContain(
    "looks back over 10,000 records",
  );
});

test.each([
  ["a=1 or", 7, "a field's name"],
  ["(a=1", 5, '")"'],
  ["a=two words", 7, "quotes around"],
  ["a='b", 3, "not closed"],
  ["a in (1,)", 9, "a value"],
  ["a>high", 3, "a number"],
  [`${"(".repeat(5000)}a`, 52, "nests"],
])("the bad query %# points at the place", async (query, column, problem) => {
  const { status, stderr } = await view(LOG, "-q", query);
  const [first, , caret] = linesOf(stderr);
  expect([status, first, caret]).toEqual([2, expect.stringContaining(problem), `${" ".repeat(column + 1)}^`]);
});

test.each([
  [["-w", "req=1 or req=2"], '-q "req=1 or req=2"'],
  [["-w", "status>1 and req=2"], "use -q"],
  [["-w", "req=1,2"], '-q "req in (1, 2)"'],
  [["-w", "msg~/A/i"], '-w "msg~A" -i'],
  [["-g", "status=503"], '-w "status=503"'],
])("%j gets a hint", async (args, hint) => {
  expect(await view(LOG, ...args)).toMatchObject({ stdout: "", stderr: expect.stringContaining(hint) });
});

describe("any query", () => {
  const recognizer = new Recognizer({}, () => {});
  const read = (line) => recognizer.recordsIn(line)[0];
  const key = fc.constantFrom("a", "b.a", "ab");
  const comparison = fc
    .tuple(key, fc.constantFrom("", "=1", "!=1", ">1", "<2s", "~x", "=x", " in (2, true)"))
    .map((parts) => parts.join(""));
  const { query } = fc.letrec((tie) => ({
    query: fc.oneof(
      { maxDepth: 3 },
      comparison,
      fc.constantFrom("level>=warn", "level=error", "level<info", "level=30", "msg=m", "msg~x"),
      tie("query").map((inner) => `not (${inner})`),
      fc
        .tuple(tie("query"), fc.constantFrom("and", "or"), tie("query"))
        .map((parts) => `(${parts.join(" ")})`),
    ),
  }));

  test("is read, or refused as a usage error", () => {
    const piece = fc.constantFrom(
      ..."()'\"\\, =~<![",
      " and ",
      " or ",
      "not ",
      " in ",
      "&&",
      "||",
      "a",
      "1s",
      "\x1b",
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
        try {
          for (const { expression } of parseQuery(pieces.join(""), false))
            expect(expression.holdsFor(read('{"a":1}'))).toBeTypeOf("boolean");
        } catch (error) {
          expect(error).toBeInstanceOf(UsageError);
        }
      }),
      { numRuns: 5000 },
    );
  });

  test("means the same in symbols as in words", async () => {
    const log = jsonLines([
      { a: 1 },
      { a: 2, ab: "x" },
      { b: { a: 1 }, level: "error" },
      { msg: "m", ab: 2 },
    ]);
    await fc.assert(
      fc.asyncProperty(query, query, query, async (a, b, c) => {
        const words = `${a} or not ${b} and ${c}`;
        const symbols = words.replaceAll(" and ", "&&").replaceAll(" or ", "||").replaceAll("not ", "!");
        const { stdout, status } = await view(log, "-q", `(${words})`);
        expect([status, await view(log, "-q", symbols)]).toMatchObject([0, { stdout, status }]);
      }),
      { numRuns: 150 },
    );
  });

  test("passes no record whose line was ruled out unread", () => {
    const value = fc.constantFrom(1, 2, "1", "x", "1s", 'q"x', true, null, [1, "x"], { a: 2 }, "a", "error");
    const fields = fc.dictionary(fc.constantFrom("a", "b", "b.a", "ab", "level", "msg"), value);
    const wrap = fc.constantFrom(
      (each) => ({ level: 30, time: 17e11, ...each }),
      (each) => ({
        time: "2026-03-04T10:00:00Z",
        level: "info",
        stream: "stdout",
        log: JSON.stringify({ msg: "m", ...each }),
      }),
      (each) => each,
    );
    fc.assert(
      fc.property(
        query,
        fc.constantFrom([], ["-l", "warn"]),
        fc.array(fc.tuple(fields, wrap)),
        (text, flags, records) => {
          const filter = new Filter(parseFlags(["-q", text, ...flags]).criteria);
          for (const line of records.map(([each, make]) => JSON.stringify(make(each))))
            expect([filter.mayPass(line), filter.passes(read(line))], line).not.toEqual([false, true]);
        },
      ),
      { numRuns: 2000 },
    );
  });
});

describe("--stats", () => {
  test("--of gives the spread, slowest first", async () => {
    const log = jsonLines([
      ...range(100).map((i) => ({ route: "/a", ms: i + 1 })),
      { route: "/b", ms: "1.5s" },
      { route: "/c" },
    ]);
    expect(
      (await view(log, "--stats", "route", "--of", "ms")).stdout,
    ).toBe(`ms, in ms, by route, in 101 records
  count  mean   p50   p95   p99   max  route
      1  1500  1500  1500  1500  1500  /b
    100  50.5    50    95    99   100  /a
  1 record had no number in ms
`);
    expect(await asJson(log, "--stats", "route", "--of", "ms", "--top", "1")).toMatchObject([
      { rows: [{ value: "/b" }], approximate: false },
    ]);
  });

  test("several keys group by all of them", async () => {
    const log = jsonLines([
      { method: "GET", status: 200, ms: 1 },
      { method: "GET", status: 200, ms: 3 },
      { method: "DELETE", status: [404, 500], ms: 9 },
      { status: 200, ms: 5 },
      { ms: 0 },
    ]);
    expect(
      (await view(log, "--stats", "method,status")).stdout,
    ).toContain(`Commonest values of method and status
  2  GET     200
  1  DELETE  404
  1  DELETE  500
  1  (none)  200
  1 record had none
`);
    expect(await asJson(log, "--stats", "method, status", "--top", "1")).toMatchObject([
      { key: "method,status", commonest: [{ values: { method: "GET", status: "200" }, count: 2 }] },
    ]);
    expect((await view(log, "--stats", "method,status", "--of", "ms")).stdout).toMatch(
      /max {2}method {2}status\n.* 9 {2}DELETE {2}404\n/,
    );
  });

  test("long lists under several keys do not multiply", async () => {
    const log = jsonLines([{ a: range(5000), b: range(5000) }]);
    expect((await asJson(log, "--stats", "a,b"))[0].commonest).toHaveLength(1);
  });

  test("a sketch stays small, and within the error that it states", () => {
    const sketch = new Sketch();
    const values = range(100_000).map((i) => 1.0003 ** i);
    for (const value of values) sketch.add(value);
    const errors = sketch
      .percentiles([50, 99])
      .map((found, at) => Math.abs(Math.log(found / values[[49_999, 98_999][at]])));
    expect([sketch.size <= 1024, sketch.error <= 0.02, Math.max(...errors) <= sketch.error]).toEqual([
      true,
      true,
      true,
    ]);
  });

  test("messages that differ only in numbers or ids count as one in text", async () => {
    const log = jsonLines(
      ["user 7 took 1.5ms in s3", "user 81 took 20ms in s3", "job 9f3ab2c1", "job 0c77e1d4", "port 80"].map(
        (msg) => ({ msg }),
      ),
    );
    expect((await view(log, "--stats")).stdout).toContain(
      "  2  user # took #ms in s3\n  2  job #\n  1  port 80\n",
    );
    expect((await view(log, "--stats", "--top", "1")).stdout).toContain("… and 2 others");
  });

  test("its JSON has no raw control character", async () => {
    expect(
      (await view(jsonLines([{ level: "a\u009b", msg: "m" }]), "--stats", "--format", "json")).stdout,
    ).toContain("A\\u009b");
  });
});
