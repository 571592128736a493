import { createLogger, fileSink, jsonHandler, lazy, samplingHandler, textHandler } from "slogline";
import { createTestLogger } from "slogline/testing";
import { describe, expect, test } from "vitest";
import { capture, FORMATS, inEveryFormat, logged } from "../helpers/capture.js";
import { exec, project, recordsOf, run } from "../helpers/processes.js";

const messages = (records) => records.map((record) => record.msg);

describe("levels", () => {
  const LEVELS =
    "verbose -12 VRB,trace -8 TRC,debug -4 DBG,info 0 INF,ok 1 OK,success 2 SUC,warn 4 WRN,error 8 ERR,fail 9 FAI,fatal 12 FTL,panic 16 PNC";

  test.each(LEVELS.split(",").map((row) => row.split(" ")))("%s is %s, %s", (name, value, tag) => {
    const [json, , text] = inEveryFormat((log) => log.log(name, "m"), { level: name });
    expect([JSON.parse(json).level, text.split(/ +/)[1]]).toEqual([name.toUpperCase(), tag]);
    const { log, records } = createTestLogger({ level: name });
    expect([log.enabled(Number(value)), log.enabled(value - 1)]).toEqual([true, false]);
    if (name === "panic") expect(() => log.panic("m")).toThrow("m");
    else log[name]("m");
    expect(records[0].level).toBe(Number(value));
  });

  test("own levels are methods of every descendant, and may share a value with ours", () => {
    const levels = { notice: { value: 2, tag: "NTC", color: "cyan" } };
    const [json, , text] = inEveryFormat((log) => log.withLevel("notice").child("c").notice("m"), { levels });
    expect(json).toContain('"level":"NOTICE"');
    expect(text).toContain(" NTC c m");
    expect(createLogger().notice).toBeUndefined();
  });

  test("off silences everything, but panic still throws", () => {
    const { log, records } = createTestLogger({ level: "off" });
    const error = new Error("boom");
    log.fatal("m");
    expect(() => log.panic(error)).toThrow(error);
    expect(records).toEqual([]);
  });

  test("an unknown level is reported, and the record is kept", () => {
    const { log, records, errors } = capture();
    log.log("loud", "m");
    expect([records()[0].level, errors[0].message]).toEqual(["INFO", expect.stringContaining('"loud"')]);
  });

  test("the most specific rule wins, and covers descendants", () => {
    const { log } = createTestLogger({
      level: "api.http.*=warn, api.db=debug,error,api=info,api.http.auth=trace",
    });
    const lowest = (name) =>
      ["trace", "debug", "info", "warn", "error"].find((level) => log.child(name).enabled(level));
    const names = [
      "",
      "api",
      "api.db",
      "api.db.pool",
      "api.dbx",
      "api.http",
      "api.http.x",
      "api.http.auth",
      "other",
    ];
    expect(names.map(lowest)).toEqual([
      "error",
      "info",
      "debug",
      "debug",
      "info",
      "info",
      "warn",
      "trace",
      "error",
    ]);
  });

  test.each([
    ["createLogger({ exitOnFatal: true })", 1, ["last"]],
    ["createLogger()", 0, ["last", "after"]],
  ])("fatal exits only when told to", (make, status, expected) => {
    const result = run(`const log = ${make}; log.fatal("last"); log.info("after")`, {
      env: { LOG_FORMAT: "json" },
    });
    expect([result.status, messages(recordsOf(result.stdout))]).toEqual([status, expected]);
  });
});

describe("arguments", () => {
  const error = new Error("boom");
  const err = expect.objectContaining({ message: "boom" });

  test.each([
    [[error], "boom", { err }],
    [["m", error, { a: 1 }], "m", { err, a: 1 }],
    [["m", error, error, { err: "text" }], "m", { err: "text", err2: err, err3: err }],
    [["m", "cause", error], "m", { cause: err }],
    [["m", "lonely"], "m", { "!BADKEY": "lonely" }],
    [["m", 1, [2], null, new Date(0)], "m", { "!BADKEY": [1, [2], null, "1970-01-01T00:00:00.000Z"] }],
    [
      [
        "m",
        new (class {
          a = 1;
        })(),
      ],
      "m",
      { a: 1 },
    ],
    [["m", { pin: 1, toJSON: () => "hidden" }], "m", { "!BADKEY": "hidden" }],
    [[{ a: 1 }, "text", { b: 2 }], "text", { a: 1, b: 2 }],
    [[{ a: 1 }], "", { a: 1 }],
    [[42], "42", {}],
    [[Symbol("s")], "Symbol(s)", {}],
    [[], "", {}],
  ])("form %#", (args, msg, attrs) => {
    const { log, records } = createTestLogger();
    log.info(...args);
    expect(records).toEqual([expect.objectContaining({ msg, attrs })]);
  });

  test("a method torn off its logger still writes", () => {
    const { log, records } = createTestLogger();
    const { info } = log;
    info("a");
    log.child("c").warn.call({}, "b");
    expect(messages(records)).toEqual(["a", "b"]);
  });
});

describe("the cascade", () => {
  test("a level reaches children made earlier, but not one that set its own", () => {
    const { log, records } = createTestLogger({ level: "info" });
    const middle = log.child("middle");
    const [follower, own] = [middle.with({ a: 1 }), middle.withLevel("warn").child("own")];
    follower.debug("no");
    own.info("no");
    log.setLevel("debug");
    follower.debug("yes");
    own.info("no");
    middle.setLevel("error");
    follower.warn("no");
    log.debug("yes");
    expect(messages(records)).toEqual(["yes", "yes"]);
  });

  test("so does a format", () => {
    const { log, lines } = capture({ format: "text" });
    const [follower, own] = [log.child("a").withGroup("g"), log.withFormat("logfmt").child("b")];
    follower.info("m");
    log.setFormat("json");
    follower.info("m");
    own.info("m");
    expect(lines).toEqual([/^\d\d:/, /^\{/, /^time=/].map((start) => expect.stringMatching(start)));
  });

  test("so do attrs", () => {
    const { log, records } = createTestLogger({ attrs: { a: 1 } });
    const child = log.with({ b: "child" }).withGroup("g");
    const apart = log.child("apart", { c: 1 }, { inherit: false });
    child.info("m");
    log.setAttrs({ a: 2, b: "parent" }, "d", 4);
    child.setAttrs({ e: 5 });
    child.info("m");
    apart.info("m");
    expect(records.map((record) => record.attrs)).toEqual([
      { a: 1, b: "child" },
      { a: 2, b: "child", d: 4, g: { e: 5 } },
      { c: 1 },
    ]);
  });

  test("a line of 50,000 loggers works", () => {
    let { log, records } = capture();
    for (let i = 0; i < 50_000; i++) log = log.with({ [`k${i % 20}`]: i });
    log.info("m");
    expect(records()[0]).toMatchObject({ k0: 49_980, k19: 49_999 });
  });

  test("a parent does not keep its children alive", () => {
    const code = `const use = (child) => { child.debug("x"); return new WeakRef(child); };
      const ref = use(log.child("c", { a: 1 })); await new Promise(setImmediate); gc(); console.log(ref.deref());`;
    expect(run(code, { flags: ["--expose-gc"] }).stdout).toBe("undefined\n");
  });
});

describe.each(FORMATS)("in %s", (format) => {
  test("bound attrs are captured, and lazy ones resolved once for each written record", () => {
    const { log, lines } = capture({ format });
    let calls = 0;
    const state = { step: "early", count: lazy(() => `call${++calls}`) };
    const child = log.with({ state });
    state.step = "late";
    for (let i = 0; i < 3; i++) child.info("m");
    child.debug("m", { also: state.count });
    expect(lines.map((line) => line.match(/early|late|call\d/g).join())).toEqual([
      "early,call1",
      "early,call2",
      "early,call3",
    ]);
    expect(calls).toBe(3);
  });

  test("a getter or a lazy may log", () => {
    const { log, lines } = capture({ format });
    const attrs = {
      get a() {
        log.info("inner1", { x: lazy(() => log.info("inner2")) });
        return { deep: "one" };
      },
      b: "two",
    };
    log.with({ c: "zero" }).info("outer", attrs);
    expect(lines.map((line) => line.match(/inner\d|outer|zero|one|two/g).join())).toEqual([
      "inner2",
      "inner1",
      "outer,zero,one,two",
    ]);
  });

  test("a value that always logs itself comes to an end, and says so", () => {
    const { log, lines, errors } = capture({ format });
    const again = lazy(() => log.info("m", { again, twice: again }));
    log.info("m", { again });
    expect([lines.length, errors.length]).toEqual([8, 1]);
  });
});

describe("replaceAttr", () => {
  test("renames, rewrites and drops, at any depth and in bound attrs", () => {
    const seen = [];
    const replaceAttr = (groups, { key, value }) => {
      seen.push([...groups, key].join("."));
      return key === "drop"
        ? undefined
        : { key: key === "old" ? "new" : key, value: key === "n" ? value * 2 : value };
    };
    const { log, records } = capture({ replaceAttr });
    log
      .with({ n: 1, old: lazy(() => "x") })
      .withGroup("g")
      .info("m", { o: { n: 2, drop: 1 }, new: 1, old: 2 });
    expect(records()[0]).toMatchObject({ n: 2, new: "x", g: { o: { n: 4 }, new: 2 } });
    expect(seen.sort()).toEqual(["g.new", "g.o", "g.o.drop", "g.o.n", "g.old", "n", "old"]);
  });

  test("leaves no empty group behind", () => {
    const replaceAttr = (_, attr) => (attr.key === "drop" ? null : attr);
    const act = (log) => log.withGroup("group").info("m", { drop: 1, inner: { drop: 2 } });
    for (const output of inEveryFormat(act, { replaceAttr })) expect(output).not.toMatch(/group|inner/);
  });

  test("cannot rename a secret into view, and its throw stays in the field", () => {
    const replaceAttr = (_, { key, value }) => ({ key: key === "bad" ? JSON.parse("{") : `${key}2`, value });
    expect(logged({ password: "p", bad: 1 }, { replaceAttr })).toEqual({
      password2: "[Redacted]",
      bad: expect.stringMatching(/^\[Thrown: /),
    });
  });
});

test("logging with the stack nearly full writes no broken line, and the logger recovers", () => {
  const code = `const log = createLogger({ format: "json", onError() {} });
    const value = { a: [{ b: { c: new Map([["d", [new Error("e")]]]) } }] };
    function dive() { try { dive(); } catch {} log.info("m", value); }
    log.info("m", value); dive(); log.info("last");`;
  const records = recordsOf(run(code, { flags: ["--stack-size=200"] }).stdout);
  expect([records.length > 100, records.at(-1).msg]).toEqual([true, "last"]);
});

test("a bad clock is reported, and the record gets the real time", () => {
  const { log, records, errors } = capture({ clock: () => Number.NaN });
  log.info("m");
  expect(Date.parse(records()[0].time)).toBeGreaterThan(1e12);
  expect(errors[0].message).toContain('"clock"');
});

test.each([
  [() => createLogger({ levle: "info" }), /no option "levle"; it accepts name, level/],
  [() => createLogger({ level: "loud" }), /"level" must be one of verbose, .*got "loud"/],
  [() => createLogger({ format: "xml" }), /"format" must be one of text, logfmt, json, auto; got "xml"/],
  [() => createLogger({ sink: "app.log" }), /"sink" must be a sink such as fileSink/],
  [() => createLogger({ handler: {} }), /"handler" must be a Handler/],
  [() => createLogger({ handler: jsonHandler(), sink() {} }), /"sink" must be given to the handler/],
  [() => createLogger({ redact: "ssn" }), /"redact" must be/],
  [() => createLogger({ redact: ["a..b"] }), /"a\.\.b"/],
  [() => createLogger({ paths: [{ match: 1 }] }), /"paths" must be/],
  [() => createLogger({ limits: { depth: 0 } }), /"depth" must be an integer from 1 to 500/],
  [() => createLogger({ text: { tagWidth: 9 } }), /"tagWidth" must be an integer from 1 to 5/],
  [() => createLogger({ levels: { child: { value: 1 } } }), /"child"/],
  [() => createLogger({ levels: { loud: {} } }), /levels\.loud\.value/],
  [() => createLogger().setLevel("a=loud"), /got "a=loud"/],
  [() => createLogger().child(7), /a name or an object of attrs/],
  [() => createLogger().child({ a: 1 }, { level: "debug" }), /child has no option "level"/],
  [() => textHandler({ theme: { key: "pink" } }), /"key" must be a colour/],
  [() => jsonHandler({ preset: "elk" }), /"ecs", "gcp", "pino"/],
  [() => jsonHandler({ keys: { msg: "level" } }), /different from the others/],
  [() => samplingHandler(jsonHandler(), { first: -1 }), /"first"/],
  [() => fileSink("x.log", { maxFiles: 2 }), /together with "maxSize" or "daily"/],
])("bad configuration %#", (make, message) => {
  expect(make).toThrow(message);
});

test("setDefault, context, lazy and secret work across the ESM and CJS copies", () => {
  const cwd = project({
    "app.mjs": `import { createRequire } from "node:module"; import * as esm from "slogline";
      const cjs = createRequire(import.meta.url)("slogline");
      if (cjs.createLogger === esm.createLogger) throw new Error("one copy");
      esm.setDefault(esm.createLogger({ name: "mine", format: "json", source: true, attrs: { n: cjs.lazy(() => 1) } }));
      cjs.setDefault(cjs.log);
      for (let i = 0; i < 200; i++) cjs.withContext({ i }, () => (i % 3 ? cjs.log : cjs.createLogger({ format: "json" })).info("m", { s: cjs.secret(1) }));`,
  });
  const records = recordsOf(exec(process.execPath, ["app.mjs"], { cwd }).stdout);
  expect(records[1]).toMatchObject({
    logger: "mine",
    n: 1,
    s: "[Redacted]",
    source: { file: "./app.mjs", line: 6 },
  });
  expect(records.map((record) => record.i)).toEqual([...Array(200).keys()]);
});
