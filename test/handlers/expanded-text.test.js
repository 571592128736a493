import { stripVTControlCharacters } from "node:util";
import fc from "fast-check";
import { createLogger, lazy, withContext } from "slogline";
import stringWidth from "string-width";
import { describe, expect, test } from "vitest";
import { attrs, text } from "../helpers/arbitraries.js";
import { capture } from "../helpers/capture.js";
import { linesOf, range } from "../helpers/processes.js";

/** What a terminal of this width is sent. */
function shown(columns, act, layout, options) {
  let output = "";
  const sink = {
    isTTY: true,
    columns,
    writableLength: 0,
    on() {},
    write(line, done) {
      output += line;
      done();
    },
  };
  const onError = (error) => expect.unreachable(error.message);
  act(
    createLogger({
      sink,
      env: false,
      color: false,
      source: false,
      onError,
      text: { time: "none", messageWidth: 0, ...layout },
      ...options,
    }),
  );
  return output;
}

const withStack = (message, frames, options) =>
  Object.assign(new Error(message, options), {
    stack: [`Error: ${message}`, ...frames.map((frame) => `    at ${frame}`)].join("\n"),
  });

test("what fits stays on the title line, and the rest becomes a tree", () => {
  const order = {
    id: 7,
    tags: ["new", "a b"],
    sql: { rows: 3 },
    customer: {
      name: "Ada Lovelace",
      address: { city: "London", zip: "1" },
      note: "leave it with the neighbour at number twelve, who is in all day",
    },
    items: [
      { sku: "A-1", qty: 2 },
      { sku: "B-7", about: { colour: "green", size: "large" }, text: "two\nlines" },
    ],
  };
  expect(shown(60, (log) => log.info("placed", order))).toBe(`INF placed id=7 tags=[new, "a b"] sql.rows=3
  │ customer:
  │   name: "Ada Lovelace"
  │   address: { city: London, zip: "1" }
  │   note: "leave it with the neighbour at number twelve,
  │     who is in all day"
  │ items:
  │   - { sku: A-1, qty: 2 }
  │   - sku: B-7
  │     about: { colour: green, size: large }
  │     text:
  │       two
  │       lines
`);
});

test("rows of one shape make a table, in two parts where it is too wide", () => {
  const rows = ["Ada L", "李雷", ""].map((name, at) => ({ id: 9 + at, name, email: `u${at}@example.com` }));
  expect(shown(60, (log) => log.info("m", { rows }))).toBe(`INF m
  │ rows:
  │   id  name   email
  │    9  Ada L  u0@example.com
  │   10  李雷   u1@example.com
  │   11  ""     u2@example.com
`);
  expect(linesOf(shown(28, (log) => log.info("m", { rows }))).filter((line) => line.includes("#"))).toEqual([
    "  │   #  id  name",
    "  │   #  email",
  ]);
});

test("a long list and a deep tree are cut with a count, unless all is asked for", () => {
  const deep = range(12).reduce((inner) => ({ inner, pad: "x".repeat(30) }), { leaf: 1 });
  const act = (log) => log.info("m", { list: range(1200), deep });
  expect(shown(80, act)).toMatch(/ 98, 99\n {2}│ {3}… 1,100 more items\n.*inner: \{ … 2 keys \}/s);
  expect(shown(80, act, { values: "all" })).toMatch(/ 1199\n.*leaf: 1/s);
});

test("each type has a colour of its own, which a theme can change", () => {
  const values = { s: "a", n: 1, b: true, z: null, d: new Date(0), token: "t" };
  const codes = (theme) =>
    shown(200, (log) => log.info("m", values), { theme }, { color: true })
      .split("=\x1b[22m\x1b[")
      .slice(1)
      .map((part) => Number.parseInt(part, 10));
  expect(codes()).toEqual([32, 36, 33, 90, 35, 31]);
  expect(codes({ value: "blue", null: "red" })).toEqual([34, 34, 34, 31, 34, 34]);
});

test("other people's frames fold, the one that threw shows, and shared ones show once", () => {
  const dependency = (name) => `f (/srv/node_modules/${name}/lib/i.js:1:1)`;
  const outer = [
    "load (./app.js:2:1)",
    "route (./app.js:3:1)",
    ...["express", "@a/b", "express"].map(dependency),
    "node:events:1:1",
  ];
  const cause = withStack("refused", [dependency("pg"), "query (./db.js:1:1)", ...outer.slice(1)]);
  const act = (log) => log.error("m", withStack("failed", outer, { cause }));
  expect(shown(80, act)).toBe(`ERR m
  │ Error: failed
  │   at load (./app.js:2:1)
  │   at route (./app.js:3:1)
  │   … 4 frames in express, @a/b, node
  │   caused by Error: refused
  │     at f (pg/lib/i.js:1:1)
  │     at query (./db.js:1:1)
  │     … 5 frames as above
`);
  for (const layout of [{ frames: "all" }, { expand: "never" }])
    expect(shown(80, act, layout).match(/ at /g)).toHaveLength(13);
});

test("stray values follow the message", () => {
  const act = (log) => {
    log.info("count is", 5);
    log.info("got", [1, 2]);
    log.withGroup("g").info("both", 1, null, { a: 1 });
  };
  expect(shown(80, act)).toBe("INF count is 5\nINF got [1, 2]\nINF both 1 null g.a=1\n");
});

test("the call site stays on the title line, and attrs make way", () => {
  const output = shown(70, (log) => log.info("m", { a: 1, b: "x".repeat(40) }), {}, { source: true });
  expect(output).toMatch(/^INF m a=1 {2}\.\/test\/handlers\/expanded-text\.test\.js:\d+\n {2}│ b=x{40}\n$/);
});

test("plain text to a pipe is not expanded, unless asked", () => {
  const lineOf = (expand) => {
    const { log, lines } = capture({ format: "text", text: { time: false, messageWidth: 0, expand } });
    log.info("m", { a: [{ b: 1 }] }, 5);
    return lines[0];
  };
  expect([lineOf(), lineOf("always")]).toEqual(['INF m a=[{"b":1}] !BADKEY=5\n', "INF m 5 a=[{ b: 1 }]\n"]);
});

test("no input drives the terminal, starts a line or outgrows the width", () => {
  fc.assert(
    fc.property(text, attrs, fc.constantFrom(60, 120), (message, fields, columns) => {
      const act = (log) =>
        log.info(message, message, fields, { rows: [fields, fields, fields] }, new Error(message), [message]);
      const lines = linesOf(shown(columns, act, {}, { color: true })).map(stripVTControlCharacters);
      expect(lines.join("")).not.toMatch(/[\p{Cc}\p{Bidi_Control}\p{Cs}\u2028\u2029]/u);
      for (const line of lines.slice(1)) expect(line).toMatch(/^ {2}│/);
      expect(lines.filter((line) => stringWidth(line) > columns)).toEqual([]);
    }),
  );
});

test("text is the same from the caller's values as from the plain copy that `stringify` gets", () => {
  // A plain object puts keys that are numbers first.
  const named = attrs.map((fields) =>
    Object.fromEntries(Object.entries(fields).map(([key, value]) => [`k${key}`, value])),
  );
  const extras = { at: new Date(0), err: new Error("no", { cause: new TypeError("a\nb") }), token: "t" };
  fc.assert(
    fc.property(
      fc.constantFrom(0, 40, 100),
      fc.constantFrom("always", "never"),
      named,
      named,
      named,
      (columns, expand, bound, context, own) => {
        const act = (log) => {
          const child = log.with(bound);
          withContext(context, () => child.info("first", own, extras));
          child.warn("again", own);
        };
        const [direct, copied] = [undefined, () => undefined].map((stringify) =>
          shown(columns, act, { expand, stringify }, { color: true }),
        );
        expect(direct).toBe(copied);
      },
    ),
  );
});

test("bound attrs keep their text while a getter logs, and a lazy one is asked each time", () => {
  let count = 0;
  const output = shown(100, (log) => {
    const child = log.with({ who: "ann" }).with({ turn: lazy(() => ++count) });
    child.info("outer", {
      get slow() {
        child.info("inner", { other: "value" });
        return "done";
      },
    });
    child.info("last", { more: "words" });
  });
  expect(linesOf(output)).toEqual([
    "INF inner who=ann turn=2 other=value",
    "INF outer who=ann turn=1 slow=done",
    "INF last who=ann turn=3 more=words",
  ]);
});

test("what a person would copy comes out whole", () => {
  const sql = `SELECT "id", "email" FROM "users" WHERE "name" = 'Ada' ORDER BY "created_at" DESC LIMIT 10`;
  const url = `https://example.com/${"segment/".repeat(12)}?page=2`;
  const path = "C:\\My Files\\a.txt";
  const output = shown(60, (log) =>
    log.info(`fetched ${url}`, { sql, url, path, deep: { a: 1, b: 2, sql } }),
  );
  expect([sql, url, path].map((text) => output.split(text).length - 1)).toEqual([2, 2, 1]);
});

test("a list of issues is a line for each, once", () => {
  const issues = [["user", "age"], []].map((path) => ({ code: "invalid_type", path, message: "Required" }));
  const error = Object.assign(withStack(JSON.stringify(issues, null, 2), []), { issues });
  expect(shown(80, (log) => log.error(error))).toBe(
    "ERR 2 issues\n  │ Error: 2 issues\n  │   user.age: Required\n  │   Required\n",
  );
  expect(shown(80, (log) => log.error(error), { values: "all" })).toContain("invalid_type");
});

test("one error under two names shows once, and a stack in a message folds", () => {
  const driver = withStack("refused", []);
  const error = Object.assign(withStack("failed", []), { parent: driver, original: driver });
  expect(shown(80, (log) => log.error("m", error))).toBe(
    "ERR m\n  │ Error: failed\n  │   original, parent: Error: refused\n",
  );
  const { stack } = withStack("no", ["f (./a.js:1:1)", ...range(4).map((i) => `node:events:${i}:1`)]);
  expect(shown(80, (log) => log.error(stack))).toBe(
    "ERR Error: no\n  │   at f (./a.js:1:1)\n  │   … 4 frames in node\n",
  );
});

test("behind a name of any length, the rest is wrapped and whole", () => {
  const message = "the nightly run found entries that do not match the ledger of the bank, twice over";
  for (const length of range(76)) {
    const output = shown(80, (log) => log.child(`n${"x".repeat(length)}`).info(message, { entries: 12 }));
    expect(linesOf(output).filter((line) => line.length > 80 || line.endsWith(" "))).toEqual([]);
    expect(output.replaceAll("\n  │", "")).toContain(`${message} entries=12`);
  }
});

test("a request's method, URL, status and duration come first, but not in plain text", () => {
  const reqId = "0b9c4e1e-5f6a-4a52-9d55-6d1f0f1c2a77";
  const act = (log) =>
    log.with({ reqId }).info("done", { method: "GET", url: "/a", route: "/", status: 200, durationMs: 3 });
  expect(shown(80, act)).toBe(
    `INF done method=GET url=/a status=200 durationMs=3\n  │ reqId=${reqId} route=/\n`,
  );
  expect(shown(0, act, { expand: "never" })).toMatch(
    /^INF done reqId=\S+ method=GET url=\/a route=\/ status/,
  );
  expect(shown(80, (log) => log.info("paid", { id: 1, status: "ok", method: "card" }))).toBe(
    "INF paid id=1 status=ok method=card\n",
  );
});

test("a request's id has a colour of its own, unless it is hidden or the theme says otherwise", () => {
  const codeOf = (fields, { columns = 200, theme, redact } = {}) =>
    shown(columns, (log) => log.info("message", fields), { theme }, { color: true, redact })
      .split("=\x1b[22m\x1b[")[1]
      .split("m")[0];
  const own = codeOf({ reqId: "request-number-1" });
  expect(new Set(range(9).map((n) => codeOf({ reqId: `r${n}` }))).size).toBe(9);
  expect([
    own,
    codeOf({ trace_id: "request-number-1" }),
    codeOf({ req: { id: "request-number-1" } }),
  ]).toEqual(range(3).map(() => expect.stringMatching(/^38;5;/)));
  expect(codeOf({ reqId: "request-number-1" }, { columns: 30 })).toBe(own);
  expect([
    codeOf({ orderId: "r1" }),
    codeOf({ reqId: "r1" }, { redact: ["reqId"] }),
    codeOf({ reqId: "r1" }, { theme: { string: "blue" } }),
  ]).toEqual(["32", "31", "34"]);
});

test.each([
  ["a number", 42, { reqId: 42 }],
  ["a string in quotes", 42, { reqId: "42" }],
  ["a dotted key", 42, { req: { id: "42" } }],
  ["braces", 42, { req: { id: 42, a: 1, b: 2 } }],
  ["a tree", 42, { ctx: { reqId: "42", long: "x".repeat(70) } }],
  ["a tree, under req", 42, { req: { id: 42, long: "x".repeat(70) } }],
  ["a table", 42, { runs: range(3).map((n) => ({ jobId: 40 + n, name: "x".repeat(30) })) }],
  ["several lines", "42 ".repeat(40), { ctx: { reqId: "42 ".repeat(40) } }],
])("an id keeps its colour in %s", (_, id, fields) => {
  const colourAt42 = (columns, attrs) =>
    shown(columns, (log) => log.info("m", attrs), {}, { color: true })
      .split("\x1b[")
      .find((part) => /m"?42/.test(part))
      .split("m")[0];
  expect(colourAt42(80, fields)).toMatch(/^38;5;/);
  expect(colourAt42(80, fields)).toBe(colourAt42(300, { reqId: id }));
});

describe("a request in req and res", () => {
  const bound = { pid: 1, hostname: "h", reqId: "0b9c4e1e-5f6a-4a52-9d55-6d1f0f1c2a77" };
  const [req, res] = [{ method: "GET", url: "/a", host: "b" }, { statusCode: 500 }];
  const logged = (attrs, layout) => shown(80, (log) => log.with(bound).info("done", attrs), layout);

  test.each([
    [{ req, res, responseTime: 3 }, "req.method=GET req.url=/a res.statusCode=500 responseTime=3 pid=1"],
    [{ req }, "req.method=GET req.url=/a pid=1"],
    [{ res, responseTime: 3 }, "res.statusCode=500 responseTime=3 pid=1"],
    [{ req: { method: "card" }, res: { status: "ok" } }, "pid=1"],
  ])("%j starts with %s", (attrs, start) => {
    expect(logged(attrs)).toMatch(new RegExp(`^INF done ${start}`));
  });

  test("shows each field once", () => {
    expect(logged({ req, res }).match(/re[qs]\b[^\s=]*/g)).toEqual([
      "req.method",
      "req.url",
      "res.statusCode",
      "req.host",
    ]);
  });

  test("stays whole in plain text, and for stringify", () => {
    expect(logged({ req }, { expand: "never" })).toMatch(
      /^INF done pid=1 .*req.method=GET req.url=\/a req.host=b\n$/s,
    );
    const stringify = (value, key) => (key === "req" ? Object.values(value).join() : undefined);
    expect(logged({ req }, { stringify })).toContain("req=GET,/a,b");
  });
});
