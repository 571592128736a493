import { stripVTControlCharacters } from "node:util";
import { jsonHandler, lazy, logfmtHandler } from "slogline";
import { expect, test } from "vitest";
import { capture, ISO, TIME } from "../helpers/capture.js";

const LOCAL_TIME = new Date(2026, 0, 2, 3, 4, 5, 678).getTime();
const BAR = "\n               │ ";
const failure = (message, fields) =>
  Object.assign(new Error(message), { stack: `Error: ${message}\n    at run (./app.js:1:2)` }, fields);

// name, calls, then what follows the time in JSON, logfmt and text
const TABLE = [
  [
    "a message alone",
    (log) => log.info("hello"),
    '"level":"INFO","msg":"hello"}',
    "level=INFO msg=hello",
    "INF hello",
  ],
  [
    "a named child with a group",
    (log) => log.child("api").child("db", { pool: 4 }).withGroup("sql").info("ran query", { rows: 3 }),
    '"level":"INFO","logger":"api.db","msg":"ran query","pool":4,"sql":{"rows":3}}',
    'level=INFO logger=api.db msg="ran query" pool=4 sql.rows=3',
    "INF api.db ran query                    pool=4 sql.rows=3",
  ],
  [
    "pairs, objects and a stray argument",
    (log) => log.ok("m", "a", 1, { b: true }, "c", null, 7),
    '"level":"OK","msg":"m","a":1,"b":true,"c":null,"!BADKEY":7}',
    "level=OK msg=m a=1 b=true c=null !BADKEY=7",
    "OK  m                                   a=1 b=true c=null !BADKEY=7",
  ],
  [
    "percent signs",
    (log) => log.warn("GET /a%20b?x=%s"),
    '"level":"WARN","msg":"GET /a%20b?x=%s"}',
    'level=WARN msg="GET /a%20b?x=%s"',
    "WRN GET /a%20b?x=%s",
  ],
  [
    "attrs named like built-in fields",
    (log) => log.info("m", { msg: "x", level: "gold", "fields.msg": "y", source: "web" }),
    '"level":"INFO","msg":"m","fields.fields.msg":"x","fields.level":"gold","fields.msg":"y","source":"web"}',
    "level=INFO msg=m fields.fields.msg=x fields.level=gold fields.msg=y source=web",
    "INF m                                   msg=x level=gold fields.msg=y source=web",
  ],
  [
    "a key set twice",
    (log) => log.with({ id: 1, a: 1 }).with({ a: 2 }).info("m", { id: 3 }),
    '"level":"INFO","msg":"m","id":3,"a":2}',
    "level=INFO msg=m id=3 a=2",
    "INF m                                   id=3 a=2",
  ],
  [
    "awkward keys and values",
    (log) => log.info("", { "user name": '\\"', empty: "", eq: "a=b", é: "ü" }),
    String.raw`"level":"INFO","msg":"","user name":"\\\"","empty":"","eq":"a=b","é":"ü"}`,
    String.raw`level=INFO msg="" user_name="\\\"" empty="" eq="a=b" é=ü`,
    String.raw`INF                                     "user name"="\\\"" empty="" eq="a=b" é=ü`,
  ],
  [
    "arrays, empty objects, undefined and lazy",
    (log) =>
      log.info("m", {
        list: [1, "a b", undefined, { c: 2.5 }],
        none: {},
        gone: undefined,
        late: lazy(() => -1),
      }),
    '"level":"INFO","msg":"m","list":[1,"a b",null,{"c":2.5}],"none":{},"late":-1}',
    String.raw`level=INFO msg=m list="[1,\"a b\",null,{\"c\":2.5}]" none={} late=-1`,
    'INF m                                   list=[1,"a b",null,{"c":2.5}] none={} late=-1',
  ],
  [
    "empty and nameless groups",
    (log) => log.withGroup("").with({ a: 1 }).withGroup("g").withGroup("h").info("m", { b: undefined }),
    '"level":"INFO","msg":"m","a":1}',
    "level=INFO msg=m a=1",
    "INF m                                   a=1",
  ],
  [
    "a message of three lines that forges a record",
    (log) => log.info("title\r\n12:00:00.000 ERR forged\n\tend", { sql: "SELECT 1\nFROM t" }),
    String.raw`"level":"INFO","msg":"title\r\n12:00:00.000 ERR forged\n\tend","sql":"SELECT 1\nFROM t"}`,
    String.raw`level=INFO msg="title\r\n12:00:00.000 ERR forged\n\tend" sql="SELECT 1\nFROM t"`,
    `INF title${BAR}12:00:00.000 ERR forged${BAR}    end${BAR}sql:${BAR}  SELECT 1${BAR}  FROM t`,
  ],
  [
    "controls, bidi marks and half a surrogate pair",
    (log) => log.info("\x1b[2J\x9b\u202e\ud800\r"),
    '"level":"INFO","msg":"\\u001b[2J\\u009b\u202e\ufffd\\r"}',
    'level=INFO msg="\\u001b[2J\\u009b\u202e\ufffd\\r"',
    "INF \\x1b[2J\\x9b\\u202e\\ud800\\r",
  ],
  [
    "an unnamed level",
    (log) => log.log(5, "m"),
    '"level":"WARN+1","msg":"m"}',
    "level=WARN+1 msg=m",
    "WRN+1 m",
  ],
  [
    "an error with a field and a cause",
    (log) => log.error(failure("outer", { code: "E1", cause: failure("inner") })),
    String.raw`"level":"ERROR","msg":"outer","err":{"type":"Error","message":"outer","stack":"Error: outer\n    at run (./app.js:1:2)","code":"E1","cause":{"type":"Error","message":"inner","stack":"Error: inner\n    at run (./app.js:1:2)"}}}`,
    String.raw`level=ERROR msg=outer err.type=Error err.message=outer err.stack="Error: outer\n    at run (./app.js:1:2)" err.code=E1 err.cause.type=Error err.cause.message=inner err.cause.stack="Error: inner\n    at run (./app.js:1:2)"`,
    `ERR outer${BAR}Error: outer${BAR}  code=E1${BAR}  at run (./app.js:1:2)${BAR}  caused by Error: inner${BAR}    at run (./app.js:1:2)`,
  ],
];

test.each(TABLE)("%s", (_, act, json, logfmt, text) => {
  const output = (options) => {
    const { log, lines } = capture(options);
    // Three times over, since caches take over from the second record on.
    for (let i = 0; i < 3; i++) act(log);
    expect(lines).toEqual([lines[0], lines[0], lines[0]]);
    return lines[0];
  };
  expect(output({ format: "json" })).toBe(`{"time":"${ISO}",${json}\n`);
  expect(output({ format: "logfmt" })).toBe(`time=${ISO} ${logfmt}\n`);
  const plain = { format: "text", clock: () => LOCAL_TIME };
  expect(output(plain)).toBe(`03:04:05.678 ${text}\n`);
  expect(stripVTControlCharacters(output({ ...plain, color: true, text: { expand: "never" } }))).toBe(
    `03:04:05.678 ${text}\n`,
  );
});

test.each([
  [
    { time: "epoch", keys: { time: "ts", msg: "message" } },
    `{"ts":${TIME},"level":"INFO","message":"m","msg":1,"time":2}`,
    `ts=${TIME} level=INFO message=m msg=1 time=2`,
  ],
  [
    { time: "none" },
    '{"level":"INFO","msg":"m","fields.msg":1,"time":2}',
    "level=INFO msg=m fields.msg=1 time=2",
  ],
  [
    { time: (ms) => `t ${ms % 1000}` },
    '{"time":"t 678","level":"INFO","msg":"m","fields.msg":1,"fields.time":2}',
    'time="t 678" level=INFO msg=m fields.msg=1 fields.time=2',
  ],
])("key names and time formats: %j", (options, ...expected) => {
  [jsonHandler, logfmtHandler].forEach((make, index) => {
    const { log, lines } = capture({ handler: (sink) => make({ sink, ...options }) });
    log.info("m", { msg: 1, time: 2 });
    expect(lines).toEqual([`${expected[index]}\n`]);
  });
});

test("in logfmt a dotted attr cannot overwrite the call site", () => {
  const { log, lines } = capture({ format: "logfmt", source: true });
  log.info("m", { "source.line": "mine" });
  expect(lines[0]).toMatch(/ source\.line=\d+ fields\.source\.line=mine\n$/);
});

test.each(["json", "logfmt"])("in %s half of a surrogate pair becomes U+FFFD", (format) => {
  const { log, lines } = capture({ format });
  const [half, spelt] = ["🎉".slice(0, 1), String.raw`\ud83c`];
  for (let i = 0; i < 2; i++) log.with({ a: half }).info(half, { list: [half], [half]: "🎉", spelt });
  for (const line of lines)
    expect([line.match(/\ufffd/g).length >= 3, line.match(/\\+ud\w+|🎉/g)]).toEqual([
      true,
      ["🎉", `\\${spelt}`],
    ]);
});

test("keys that differ only in such a half stay apart", () => {
  const { log, records } = capture();
  log.info("m", { v: { "a\ud83c": 1, "a\ud83d": 2 } });
  expect(records()[0].v).toEqual({ "a\ufffd": 1, "a\ufffd#2": 2 });
});
