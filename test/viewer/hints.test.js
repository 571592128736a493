import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { Sample } from "../../src/viewer/hints/sample.ts";
import { ISO, TIME } from "../helpers/capture.js";
import { CLI, exec, isWindows, lacks, linesOf, range, scratch, start } from "../helpers/processes.js";
import { asJson, fileOf, jsonLines, view } from "../helpers/viewer.js";

const record = (fields) => ({ time: ISO, level: "info", logger: "api", msg: "served", ...fields });
const LOG = jsonLines([
  record({ status: 200, user: "ada", tookMs: 12, url: "/api/a" }),
  record({ status: 200, user: "bob", tookMs: 80, res: { bytes: 1 } }),
  record({ status: 503, user: "bob", level: "warn", logger: "db", msg: "connection refused" }),
]);
const noticesOf = ({ stderr }) => linesOf(stderr).map((line) => line.replace("slogline: ", ""));

test.each([
  [["-l", "error"], ["nothing matches --level error; level is INFO (2), WARN (1)"]],
  [["--logger", "bd"], ['nothing matches --logger bd; logger is api (2), db (1); did you mean "db"?']],
  [["-w", "user=Ada"], ['nothing matches user=Ada; user is bob (2), ada (1); did you mean "ada"?']],
  [["-w", "tookMs>1s"], ["nothing matches tookMs>1s; the closest tookMs is 80"]],
  [["-q", "user=bob && status=404"], ["nothing matches status=404; status is 200 (2), 503 (1)"]],
  [["-w", "stauts=200"], ['no record has the field "stauts"; did you mean "status"?']],
  [["-w", "bytes>0"], ['no record has the field "bytes"; did you mean "res.bytes"?']],
  [["-w", "message=served"], ['no record has the field "message"; did you mean "msg"?']],
  [
    ["-w", "zone"],
    [expect.stringContaining("the fields are time, level, logger, msg, status, user, tookMs")],
  ],
  [["-g", "Refused"], [expect.stringMatching(/^nothing matches --grep "Refused"; .* add -i$/)]],
  [["-g", "conection refused"], [expect.stringContaining('did you mean "connection refused"?')]],
  [["--exclude", "user"], [expect.stringContaining("every line has that text")]],
  [
    ["--since", "2026-02-01"],
    [expect.stringMatching(/since 2026-02-01 00:00; the closest is at 2026-01-02 03:04:05.678/)],
  ],
  [
    ["--since", "2026-02-01", "--until", "2026-01-01"],
    ["--since 2026-02-01 00:00 is after --until 2026-01-01 23:59"],
  ],
  [
    ["-w", "status=5xx"],
    ["nothing matches status=5xx; status is 200 (2), 503 (1)", expect.stringContaining('-w "status~^5..$"')],
  ],
  [
    ["-q", "url=/api/*"],
    [expect.stringContaining("/api/a"), expect.stringContaining('-w "url~^/api/.*$"')],
  ],
  [
    ["-w", "status=1||status=2"],
    [expect.any(String), expect.stringContaining('-q "status=1||status=2"')],
  ],
  [
    ["-q", "status=1|status=2"],
    [expect.any(String), expect.stringContaining("&& or ||")],
  ],
  [
    ["-w", "user=ada", "-l", "warn"],
    [
      expect.stringMatching(/^user=ada leaves out every record that passes the other .* user is bob \(1\)$/),
      expect.stringMatching(
        /^--level warn leaves out every record that passes the other .* level is INFO \(1\)$/,
      ),
    ],
  ],
])("%j shows nothing, and says what came closest", async (args, notices) => {
  const result = await view(LOG, ...args);
  expect([result.stdout, result.status, noticesOf(result)]).toEqual(["", 0, notices]);
});

test.each([
  [["--stats", "stauts"], 'did you mean "status"?'],
  [["--stats", "user", "--of", "took"], 'did you mean "tookMs"?'],
  [["-l", "warn", "--stats", "tookMs"], 'no record that passes the filters has the field "tookMs"'],
  [["-l", "warn", "--related", "usr"], 'did you mean "user"?'],
  [["-q", "status=200 or usr=bob"], 'did you mean "user"?'],
  [["--stats", "user", "--stats", "status"], "use --stats user,status"],
  [["--stats", "user", "--stats"], "use --stats user,msg"],
  [["-l", "error", "-l", "info"], "only the last --level counts"],
])("%j has an answer, and a notice", async (args, notice) => {
  const result = await view(LOG, ...args);
  expect([result.stdout !== "", noticesOf(result)]).toEqual([true, [expect.stringContaining(notice)]]);
});

test("text that is only in a stack trace from another time is traced to that time", async () => {
  const log = `${jsonLines([record({})])}Error: boom\n    at f (a.js:1:1)\n`;
  expect(noticesOf(await view(log, "-g", "boom", "--since", "2026-01-03"))).toEqual([
    'nothing since 2026-01-03 00:00 passes --grep "boom"; the closest is at 2026-01-02 03:04:05.678, local time',
  ]);
});

test("filters that no plain line passes together are named", async () => {
  expect(noticesOf(await view("up\ndown\n", "-g", "up", "-g", "down"))).toEqual([
    'no line passes --grep "up" and --grep "down"',
  ]);
});

test.each([
  ["--levle", "--level"],
  ["--ignorecase", "--ignore-case"],
  ["--stat", "--stats"],
])("%s is refused, with a pointer to %s", async (typed, meant) => {
  expect(await view(LOG, typed)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`did you mean ${meant}?`),
  });
});

describe.skipIf(isWindows)("a suggested command", () => {
  const suggestionsFor = async (args, log = LOG) =>
    noticesOf(await view(log, ...args)).flatMap(
      (notice) =>
        /(?:use:?|slashes:) ((?:-[wq](?! with| \(|$)|--level-key|--stats|xz).*)$/.exec(notice)?.[1] ?? [],
    );

  /** The words that bash makes of each line, with `!` as live as it is at a prompt. */
  function pasted(lines) {
    const input = ["set -H -o history", ...lines.map((line) => `printf '%s\\0' ${line}; echo`)].join("\n");
    const { stdout, stderr } = exec("bash", ["--norc"], { input, cwd: scratch(), env: { HISTFILE: "" } });
    expect(stderr).toBe("");
    return linesOf(stdout).map((line) => line.split("\0").slice(0, -1));
  }

  test.each([
    [
      ["--exclude", "health|slow"],
      ["-w", "msg!~health|slow"],
    ],
    [
      ["--exclude", "msg=no such user"],
      ["-q", "not msg='no such user'"],
    ],
    [
      ["-w", "msg=no such user, sorry"],
      ["-q", "msg in ('no such user', sorry)"],
    ],
    [
      ["-w", "msg!=it's $HOME,`x`"],
      ["-q", 'msg not in ("it\'s $HOME", `x`)'],
    ],
    [
      ["-w", "url~/^\\\\$a/i"],
      ["-w", "url~^\\\\$a", "-i"],
    ],
    [
      ["--stats", "a b", "--stats", "$c"],
      ["--stats", "a b,$c"],
    ],
  ])("for %j is %j", async (args, words) => {
    expect(pasted(await suggestionsFor(args))).toEqual([words]);
  });

  test("quotes a key from the log, and a file's name", async () => {
    const log = jsonLines([record({ "my $alert": { severity: "critical" } })]);
    const file = fileOf(Buffer.from("fd377a585a00", "hex"), "old app!.xz");
    const lines = [...(await suggestionsFor(["-l", "warn"], log)), ...(await suggestionsFor([file]))];
    expect(pasted(lines.map((line) => line.replace(" | slogline", "")))).toEqual([
      ["--level-key", "my $alert.severity"],
      ["xz", "-dc", file],
    ]);
  });

  test("passes through bash, and is accepted, whatever was typed", async () => {
    const PARTS = [..."zz7 ,,||*/!$`'\"\\()[=<~&-\té", " and ", " in ", "not ", "5xx", "a=1", ".*"];
    const typed = fc.tuple(
      fc.constantFrom("where", "query", "grep", "exclude"),
      fc.constantFrom("", "msg=", "msg!=", "msg~/", "a>", "-a=", "in=", "a b="),
      fc.string({ unit: fc.constantFrom(...PARTS), maxLength: 6 }),
      fc.constantFrom("", "", "/"),
    );
    const lines = [];
    for (const [flag, ...parts] of fc.sample(typed, 1500))
      lines.push(...(await suggestionsFor([`--${flag}=${parts.join("")}`])));
    expect(lines.length).toBeGreaterThan(200);
    const commands = pasted(lines);
    expect(commands).toHaveLength(lines.length);
    for (const [at, words] of commands.entries())
      expect((await view(LOG, ...words)).status, lines[at]).toBe(0);
  });
});

test("empty input is called so", async () => {
  const file = fileOf("\n");
  expect([noticesOf(await view("")), noticesOf(await view("", "-l", "warn", file))]).toEqual([
    ["standard input is empty"],
    [`${file} is empty`],
  ]);
});

test.each([
  ["2026-06-01 10:00:00.000 IST", "several zones are called IST"],
  ["2026-06-01 10:00:00 SGT", 'the zone "SGT" is not known'],
  ["01/02/2026 10:00", "--time-key"],
])("the time %s, which cannot be read, is quoted", async (time, remedy) => {
  expect(noticesOf(await view(jsonLines([record({ time })]), "--since", "2026-01-01"))).toEqual([
    expect.stringMatching(new RegExp(`such as "${time}";.*${remedy}`)),
  ]);
});

describe("a level one object down", () => {
  const around = (inner) => jsonLines([record({}), record({ level: "warn" }), record(inner)]);

  test.each([
    [{ record: { severity: "FATAL" } }, "record.severity"],
    [{ child: { level: 50, msg: "m" } }, "child.level"],
    [{ line: { db_severity: "ERROR", message: "m" } }, "line.db_severity"],
  ])("passes --level if it is a record's: %j", async (inner, path) => {
    const result = await view(around(inner), "-l", "warn");
    expect([linesOf(result.stdout).length, noticesOf(result)]).toEqual([
      2,
      [expect.stringContaining(`--level-key ${path}`)],
    ]);
    expect(await asJson(around(inner), "-l", "error", "--level-key", path)).toHaveLength(1);
  });

  test.each([
    [{ alert: { severity: "critical" } }, [expect.stringMatching(/left out 1 record .* alert.severity$/)]],
    [{ player: { level: 50 } }, []],
    [{ record: { severity: "debug" } }, []],
  ])("does not if it is data: %j", async (inner, notices) => {
    const result = await view(around(inner), "-l", "warn");
    expect([linesOf(result.stdout).length, noticesOf(result)]).toEqual([1, notices]);
  });
});

describe("in a log larger than the sample", () => {
  test("a clause that one record passes is not blamed, and a hint says that it is from a sample", async () => {
    const log = jsonLines(range(15_000).map((id) => record({ id, level: id === 9 ? "error" : "info" })));
    for (const id of [14_998, 14_999])
      expect((await view(log, "-l", "error", "-w", `id=${id}`)).stderr).not.toContain("nothing matches");
    expect((await view(log, "-w", "id=-1")).stderr).toMatch(
      /id is most often .* \(from a sample of [\d,]+ lines\)/,
    );
  });

  describe("the closest value", () => {
    const OUTLIERS = {
      5000: { tookMs: 4900 },
      6000: { tookMs: -3 },
      7000: { db: { n: 1, tookMs: 4999 }, "db-tookMs": 4998 },
    };
    const log = jsonLines(range(15_000).map((id) => record({ tookMs: id % 900, id, ...OUTLIERS[id] })));

    test.each([
      [["-w", "tookMs>5s"], "4900"],
      [["-w", "tookMs>5s", "-C", "1"], "4900"],
      [["-w", "tookMs<-5"], "-3"],
      [["-w", "tookMs>5s", "-w", "id=1"], "4900"],
      [["-q", "(id=1 and tookMs>5s)"], "4900"],
    ])("for %j is that of the whole log", async (args, value) => {
      expect((await view(log, ...args)).stderr.split(/; |\n/)[1]).toBe(`the closest tookMs is ${value}`);
    });

    test("is not claimed for a condition that some value passes", async () => {
      expect((await view(log, "-q", "(id=1 and tookMs>900)")).stderr).toMatch(
        /^[^;]+; id is most often [^;]+$/,
      );
    });

    test("is not claimed from a sample", async () => {
      expect(noticesOf(await view(log, "-w", "tookMs>4s", "-w", "id<4000"))[0]).toBe(
        "tookMs>4s leaves out every record that passes the other filters",
      );
    });
  });

  test.each([
    [["-q", "early or id"], 'no record has the field "early"'],
    [["--exclude", "early=1"], 'no line has the text "early=1"'],
    [["-l", "error"], "nothing matches --level error"],
  ])("what --tail says of %j is limited to the part that it read", async (args, claim) => {
    const rest = jsonLines(range(5000).map((id) => record({ id })));
    const file = fileOf(`level=error msg=m early=1\n${rest}${"plain\n".repeat(100)}`);
    expect((await view("", "--tail", "1", ...args, file)).stderr).toContain(
      `in the part that --tail read, ${claim}`,
    );
  });

  test("the sample stays small, and is drawn evenly from all of a cycle and all of the input", () => {
    const sample = new Sample({});
    for (const n of range(200_000)) sample.offer(`${n}`);
    const kept = sample.lines.map(Number);
    const share = (isIn) => kept.filter(isIn).length / kept.length;
    expect(kept.length).toBeLessThanOrEqual(10_000);
    expect([share((n) => n % 2), share((n) => n < 100_000)]).toEqual([
      expect.closeTo(0.5, 1),
      expect.closeTo(0.5, 1),
    ]);
    for (const _ of range(2000)) sample.offer("x".repeat(50_000));
    expect(sample.lines.join("").length).toBeLessThanOrEqual(2 << 20);
  });
});

describe("any filters on any log", () => {
  const fields = fc.record(
    {
      time: fc.constantFrom(TIME, TIME + 864e5, "soon"),
      level: fc.constantFrom("info", "error", 30),
      logger: fc.constantFrom("api", "db"),
      msg: fc.constantFrom("up", "down"),
      a: fc.constantFrom(1, 2, "x", null, [1, 2], { level: "error" }),
      b: fc.constantFrom(1, "é"),
    },
    { requiredKeys: ["msg"], noNullPrototype: true },
  );
  const line = fc.oneof(
    { weight: 4, arbitrary: fields.map((each) => JSON.stringify(each)) },
    fields.map((each) => `web | ${JSON.stringify(each)}`),
    fc.constantFrom(
      "level=warn msg=up a=2",
      "plain down",
      "    at f (a.js:1:1)",
      "",
      '{"level":"info","a":[',
    ),
  );
  const log = fc.array(line, { maxLength: 6 }).map((lines) => lines.join("\n"));
  const FILTERS = [
    ...["a=1", "a>1", "a>2", "a!=null", "b", "c=1", "msg~^d", "level>=warn"].map((given) => [
      given,
      "-w",
      given,
    ]),
    ...["a=1||b=1", "!a", "a not in (1, 2)"].map((given) => [given, "-q", given]),
    ...["up", "é", "zzz"].map((text) => [`--grep "${text}"`, "-g", text]),
    ['--exclude "msg"', "--exclude", "msg"],
    ["--level error", "-l", "error"],
    ["--logger db", "--logger", "db"],
  ];
  const filters = fc.subarray(FILTERS, { maxLength: 3 });
  const flagsOf = (chosen) => chosen.flatMap(([, ...flags]) => flags);

  test("an empty answer always comes with a reason", async () => {
    const other = fc.constantFrom(
      [],
      ["--since", "2026-01-03"],
      ["--until", "03:00"],
      ["--tail", "0"],
      ["--tail", "1"],
    );
    const mode = fc.constantFrom([], ["--strict"], ["--sort"], ["-C", "1"], ["--related", "a"]);
    await fc.assert(
      fc.asyncProperty(log, filters, other, mode, async (input, chosen, ...more) => {
        const { whole, stderr, status } = await view(input, ...flagsOf(chosen), ...more.flat());
        expect([status, whole + stderr]).toEqual([0, expect.stringMatching(/\S/)]);
        expect(stderr).not.toMatch(/undefined|NaN|Infinity|no line passes every filter/);
      }),
      { numRuns: 1000 },
    );
  });

  test("what it says is true, and the short cuts change no answer", async () => {
    const records = (input, ...flags) => asJson(input, "--strict", ...flags);
    await fc.assert(
      fc.asyncProperty(log, filters, async (input, chosen) => {
        const { stdout, stderr } = await view(input, "--strict", "--format", "json", ...flagsOf(chosen));
        for (const [given, ...flags] of chosen)
          if (noticesOf({ stderr }).some((notice) => notice.split(";")[0] === `nothing matches ${given}`))
            expect(await records(input, ...flags)).toEqual([]);
        for (const [, key] of stderr.matchAll(/no record has the field "(\w+)"/g))
          expect(await records(input, "-w", key)).toEqual([]);
        const [, closest] = /nothing matches a>2; the closest a is (\d)/.exec(stderr) ?? [];
        if (closest)
          expect([
            (await records(input, "-w", `a=${closest}`)).length > 0,
            await records(input, "-w", `a>${closest}`),
          ]).toEqual([true, []]);
        // With --related every line is parsed, and with a key that no record has it adds none.
        const parsed = await view(
          input,
          "--strict",
          "--format",
          "json",
          "--related",
          "none",
          ...flagsOf(chosen),
        );
        expect(stdout).toBe(parsed.stdout);
      }),
      { numRuns: 500 },
    );
  });

  test("--exclude shows just what --grep does not", async () => {
    const lines = async (input, ...flags) =>
      linesOf((await view(input, "--format", "json", ...flags)).stdout);
    await fc.assert(
      fc.asyncProperty(
        log,
        fc.constantFrom("up", "DOWN", "é", "web"),
        fc.subarray(["-i"]),
        async (input, text, flags) => {
          const parts = [
            await lines(input, "-g", text, ...flags),
            await lines(input, "--exclude", text, ...flags),
          ];
          expect(parts.flat().sort()).toEqual((await lines(input)).sort());
        },
      ),
      { numRuns: 150 },
    );
  });
});

describe("when the reader leaves early", () => {
  const long = () => fileOf(`msg=unlevelled\n${"level=warn msg=m\n".repeat(100_000)}`);
  const notice =
    /in the part that was read before the output closed, --level left out 1 record with no level/;

  test.skipIf(process.platform === "win32")("head does not cost the notices", () => {
    const command = `${process.execPath} ${CLI} -l warn ${long()} | head -1; exit \${PIPESTATUS[0]}`;
    expect(exec("bash", ["-c", command])).toMatchObject({
      stdout: "WRN m\n",
      stderr: expect.stringMatching(notice),
      status: 0,
    });
  });

  test.skipIf(isWindows)("with 2>&1, a pager gets them after the records", () => {
    const { stdout } = exec("bash", ["-c", `${process.execPath} ${CLI} -l warn ${long()} 2>&1 | tail -2`]);
    expect(stdout).toMatch(/^WRN m\nslogline: --level left out 1 record with no level.*\n$/);
  });

  test.skipIf(lacks("script"))("the pager does not cost the notices", () => {
    const command = `stty rows 24 cols 80; ${process.execPath} ${CLI} -l warn ${long()}`;
    const { stdout } = exec("script", ["-qec", command, "/dev/null"], { env: { PAGER: "head -1" } });
    expect(stdout.match(/left out 1 record with no level/g)).toHaveLength(1);
  });
});

test("a stream that stays open gets the hint too", async () => {
  const viewer = start([CLI, "-w", "status=404"]);
  viewer.child.stdin.write(LOG);
  await vi.waitUntil(() => viewer.stderr, 20_000);
  expect(viewer.stderr).toBe("slogline: so far, nothing matches status=404; status is 200 (2), 503 (1)\n");
});

test("a followed file that is empty is called so", async () => {
  const file = fileOf("");
  const viewer = start([CLI, "-f", file]);
  await vi.waitUntil(() => viewer.stderr, 20_000);
  expect(viewer.stderr).toBe(`slogline: so far, ${file} is empty\n`);
});
