import { AsyncLocalStorage } from "node:async_hooks";
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import {
  configure,
  createLogger,
  log as defaultLog,
  handlerFrom,
  jsonHandler,
  lazy,
  logfmtHandler,
  secret,
  textHandler,
  withContext,
} from "slogline";
import { describe, expect, onTestFinished, test } from "vitest";
import { key, text, value } from "../helpers/arbitraries.js";
import { capture, inEveryFormat, logged, resolvedFirst, TIME } from "../helpers/capture.js";
import { recordsOf, run } from "../helpers/processes.js";
import { SECRET, SECRET_TEXTS } from "../privacy/secrets-table.js";

const outsideContext = AsyncLocalStorage.snapshot();
const R = "[Redacted]";
const fail = () => {
  throw new Error("no");
};

class Entity {
  constructor(fields) {
    Object.defineProperties(this, Object.getOwnPropertyDescriptors(fields));
  }
}

const name = fc.oneof(
  {
    arbitrary: fc.constantFrom(..."a b c id ssn card number dbPass pin token name value stack".split(" ")),
    weight: 4,
  },
  key,
);
const words = fc.oneof(
  text,
  fc.constantFrom("4821", "--token", "Authorization", "DB_PASSWORD", "ssn=1", "ada@example.com", SECRET),
  fc.constantFrom(...SECRET_TEXTS).map((each) => each.replaceAll("§", SECRET)),
);
const { any, attrs } = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 4 },
    words,
    value,
    fc.constantFrom(
      undefined,
      -0,
      Number.NaN,
      7n,
      secret(1),
      Buffer.from("a"),
      new URL("db://u:p@h"),
      new Date(0),
    ),
    fc.array(tie("any"), { maxLength: 4 }),
    tie("attrs"),
    tie("attrs").map((fields) => new Entity(fields)),
    tie("attrs").map((fields) => Object.assign(fields, { loop: fields })),
    tie("attrs").map((fields) => Object.defineProperty(fields, "bad", { get: fail, enumerable: true })),
    tie("any").map((inner) => lazy(() => inner)),
    tie("any").map((inner) => ({ toJSON: () => inner })),
    fc.tuple(words, tie("any")).map(([message, cause]) => new Error(message, { cause })),
  ),
  attrs: fc.dictionary(name, tie("any"), { maxKeys: 4, noNullPrototype: true }),
}));

const call = fc.record({
  steps: fc.array(
    fc.oneof(fc.tuple(fc.constant("with"), attrs), fc.tuple(fc.constantFrom("withGroup", "child"), name)),
    { maxLength: 2 },
  ),
  context: fc.option(attrs, { freq: 2 }),
  level: fc.constantFrom("info", "warn", 3),
  time: fc.constantFrom(TIME, TIME + 1),
  message: words,
  fields: attrs,
});

const RULES = [
  {},
  { redact: false },
  { redact: { keys: ["ssn", "card.number", "a.*"], keep: ["token"], censor: "*" }, limits: { depth: 3 } },
  { redact: { patterns: [/b{3}/] }, replaceAttr: (_, attr) => (attr.key === "b" ? undefined : attr) },
];
const MAKERS = {
  json: (sink) => jsonHandler({ sink }),
  logfmt: (sink) => logfmtHandler({ sink }),
  text: (sink) => textHandler({ sink, color: false }),
  colour: (sink) => textHandler({ sink, color: true }),
};

/** Loggers with these rules on one handler, and a way to make a call through each. */
function setUp(make, allRules) {
  const lines = [];
  const handler = make((line) => lines.push(line));
  let now = 0;
  const roots = allRules.map((rules) =>
    createLogger({ ...rules, handler, env: false, clock: () => now, onError: fail }),
  );
  return ({ steps, context, level, time, message, fields }, times = 1) => {
    now = time;
    const loggers = roots.map((root) => steps.reduce((parent, [method, arg]) => parent[method](arg), root));
    const act = () => loggers.map((log) => log.log(level, message, fields));
    for (let i = 0; i < times; i++) context ? withContext(context, act) : act();
    return lines.splice(0);
  };
}

describe.each(Object.entries(MAKERS))("%s", (_, make) => {
  test("is the same warm as cold, with loggers of different rules on one handler", () => {
    const warm = setUp(make, RULES);
    fc.assert(
      fc.property(call, (each) => {
        // A new handler has seen no shape, so JSON takes the first path there, and the direct one when warm.
        const cold = RULES.flatMap((rules) => setUp(make, [rules])(each));
        expect(warm(each, 3)).toEqual([...cold, ...cold, ...cold]);
      }),
    );
  });

  test("shows what a user's handler is given", () => {
    /** Keeps what it is given as JSON, and replays it into `inner`, which no logger then stands behind. */
    const replaying = (inner, steps = []) => ({
      enabled: () => true,
      withAttrs: (bound) => replaying(inner, [...steps, ["with", JSON.stringify(bound)]]),
      withGroup: (group) => replaying(inner, [...steps, ["withGroup", JSON.stringify(group)]]),
      handle({ time, level, logger, msg, attrs: own }) {
        const open = { redact: false, paths: false, limits: { depth: 99 }, env: false };
        const root = createLogger({ ...open, handler: inner, name: logger, clock: () => time });
        const log = steps.reduce((parent, [method, json]) => parent[method](JSON.parse(json)), root);
        outsideContext(() => log.log(level, msg, JSON.parse(JSON.stringify(own))));
      },
    });
    // Text paints the censor, which the replay does not know.
    const rules = RULES.map((each) =>
      each.redact?.censor ? { ...each, redact: { ...each.redact, censor: R } } : each,
    );
    const [ours, replayed] = [make, (sink) => replaying(make(sink))].map((maker) => setUp(maker, rules));
    fc.assert(fc.property(call, (each) => void expect(ours(each, 2)).toEqual(replayed(each, 2))));
  });
});

describe.each(["gcp", "ecs", "datadog", "pino"])("the preset %s is the same on both paths", (preset) => {
  const make = (sink) => jsonHandler({ sink, preset });
  const expectSame = (rules) => {
    const [direct, resolved] = [make, (sink) => resolvedFirst(make(sink))].map((each) => setUp(each, rules));
    return (each) => void expect(direct(each, 3)).toEqual(resolved(each, 3));
  };

  test("for any call", () => {
    fc.assert(fc.property(call, expectSame([...RULES, { limits: { size: 600 } }])));
  });

  test("for every word in the source of the presets, as a key", () => {
    const folder = new URL("../../src/encoding/presets/", import.meta.url);
    const source = readdirSync(folder).map((file) => readFileSync(new URL(file, folder), "utf8"));
    const beside = [{}, { method: "GET", url: "/", res: { statusCode: 200 } }];
    const check = expectSame([{}]);
    const plain = { steps: [], level: "info", time: TIME, message: "m" };
    for (const word of new Set(source.join().match(/[\w@]+/g))) {
      for (const others of beside) check({ ...plain, fields: { ...others, [word]: 200 } });
      check({ ...plain, steps: [["with", { [word]: 200 }]], fields: { a: 1 } });
    }
  });

  test("for an error at any place, an integer key, and a line past its own limit", () => {
    const check = expectSame([{}]);
    const errors = [new Error("no"), { message: "no", stack: "Error: no" }];
    const held = errors.flatMap((error) => [{ a: error }, { a: { b: error } }]);
    for (const fields of [...held, { 7: 1 }, { a: Array(30).fill("x".repeat(10_000)) }]) {
      const plain = { level: "info", time: TIME, message: "m" };
      check({ ...plain, steps: [["with", { z: 1 }]], fields });
      check({ ...plain, steps: [["with", fields]], fields: { z: 1 } });
    }
  });
});

test("JSON is cut at the same place on both paths", () => {
  const direct = setUp(MAKERS.json, [{ limits: { size: 600 } }]);
  const resolved = setUp((sink) => resolvedFirst(MAKERS.json(sink)), [{ limits: { size: 600 } }]);
  fc.assert(
    fc.property(call, (each) => {
      const lines = direct(each, 3);
      expect(lines).toEqual(resolved(each, 3));
      for (const line of lines) expect(Buffer.byteLength(line)).toBeLessThanOrEqual(600);
    }),
  );
});

test("a value has one form in a call, bound, in the context and from a lazy", () => {
  fc.assert(
    fc.property(name, any, (label, each) => {
      const entries = [];
      const log = createLogger({ handler: handlerFrom((entry) => entries.push(entry.attrs)), env: false });
      const holding = (inner) => ({ v: Object.fromEntries([[label, inner]]) });
      log.info("m", holding(each));
      log.with(holding(each)).info("m");
      withContext(holding(each), () => log.info("m"));
      log.info("m", { v: lazy(() => holding(each).v) });
      expect(entries.slice(1)).toEqual(Array(3).fill(entries[0]));
    }),
  );
});

test("numbers print as JavaScript prints them on the direct path too", () => {
  const decimals = fc.tuple(fc.integer(), fc.nat(5)).map(([digits, places]) => digits / 10 ** places);
  const numbers = fc.sample(
    fc.oneof(decimals, fc.maxSafeInteger(), fc.double({ noNaN: true, noDefaultInfinity: true })),
    30_000,
  );
  const { log, lines } = capture();
  for (let i = 0; i < 2; i++) log.info("m", { numbers });
  expect(lines[1]).toContain(JSON.stringify(numbers));
});

test("text is escaped as JSON.stringify escapes it, in an error and in bound attrs", () => {
  const { log, lines } = capture({ redact: false, paths: false });
  const unit = fc.constantFrom(...'ab !#[]\n\n""\\\\\t\0\x1f\x7fé¢Ā東\u{1f600}\ud800');
  fc.assert(
    fc.property(fc.string({ unit, size: "medium" }), (each) => {
      const child = log.with({ bound: each });
      for (let i = 0; i < 3; i++) child.info("m", Object.assign(new Error(each), { stack: "s" }));
      const json = JSON.stringify(each.toWellFormed());
      for (const line of lines.splice(0))
        expect(line).toContain(`"bound":${json},"err":{"type":"Error","message":${json},"stack":"s"}}`);
    }),
    { numRuns: 500 },
  );
});

test("each getter runs once, beside one that throws and in a large object", () => {
  let runs = 0;
  const fields = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`k${i}`, i]));
  Object.defineProperties(fields, {
    counted: { get: () => ++runs, enumerable: true },
    bad: { get: () => ++runs && fail(), enumerable: true },
  });
  inEveryFormat((log) => [1, 2, 3].map(() => log.info("m", { fields })));
  expect(runs).toBe(18);
});

test("integer keys stay behind the built-in fields and in the order they were added", () => {
  const { log, lines } = capture();
  const child = log.with({ a: 1 }).with({ 9: 1 });
  for (let i = 0; i < 2; i++) child.info("m", { 5: 1 });
  for (const line of lines) expect(line).toMatch(/^\{"time".*"msg":"m","a":1,"9":1,"5":1\}/);
});

test("secrets that are keys stay apart, whether bound or not", () => {
  const { log, records } = capture();
  const child = log.with({ [`token=${SECRET}1`]: 1 });
  for (let i = 0; i < 2; i++) child.info("m", { [`token=${SECRET}2`]: 2 });
  expect(records()).toMatchObject(Array(2).fill({ [`token=${R}`]: 1, [`token=${R}#2`]: 2 }));
});

describe("a value is judged after it is converted", () => {
  test.each([
    [{ dbPass: { toJSON: () => SECRET } }, { dbPass: R }],
    [{ pin: lazy(() => "4821") }, { pin: R }],
    [{ argv: ["--token", lazy(() => SECRET)] }, { argv: ["--token", R] }],
    [{ argv: [lazy(() => "--token"), SECRET] }, { argv: ["--token", R] }],
    [{ dbPass: Buffer.from(SECRET) }, { dbPass: R }],
    [{ v: { name: lazy(() => "DB_PASSWORD"), value: SECRET } }, { v: { name: "DB_PASSWORD", value: R } }],
    [{ lastAuth: new Date(0) }, { lastAuth: "1970-01-01T00:00:00.000Z" }],
  ])("%#", (given, expected) => {
    const { log, records } = capture();
    log.with(given).info("m");
    expect([logged(given), logged(given, { replaceAttr: (_, attr) => attr })]).toEqual([expected, expected]);
    expect(records()[0]).toMatchObject(expected);
  });
});

test("new rules reach attrs that were bound under replaceAttr", () => {
  const lines = [];
  const options = {
    format: "json",
    sink: (line) => lines.push(JSON.parse(line)),
    replaceAttr: (_, attr) => attr,
  };
  onTestFinished(configure(options));
  const child = defaultLog.with({ ssn: "1", late: lazy(() => ({ ssn: "2" })) });
  child.info("m");
  onTestFinished(configure({ ...options, redact: ["ssn"] }));
  child.info("m");
  expect(lines).toMatchObject([{ ssn: "1" }, { ssn: R, late: { ssn: R } }]);
});

test("attrs that are bound to a handler, or added by a user's wrapper, follow the logger's rules", () => {
  const adding = (inner) => ({
    ...inner,
    handle: (record) => inner.handle({ ...record, attrs: { ...record.attrs, token: 1, n: 1n } }),
  });
  const handler = (sink) => adding(jsonHandler({ sink }).withAttrs({ password: "p", ssn: 1 }));
  const shown = [["ssn"], false].map((redact) => {
    const { log, records } = capture({ handler, redact });
    log.info("m");
    return records()[0];
  });
  expect(shown).toMatchObject([
    { password: R, ssn: R, token: R, n: "1" },
    { password: "p", ssn: 1, token: 1 },
  ]);
});

test("a plain object keeps its fields, and an instance its one form", () => {
  class Api {
    options = { host: "h" };
    request = () => {};
  }
  const event = { route: "/", request: new Request("http://h.test/"), ms: 1, userId: 7, statusText: "OK" };
  for (const each of [event, new Api()]) expect(logged({ v: lazy(() => each) })).toEqual(logged({ v: each }));
  expect(logged({ event }).event).toMatchObject({ ms: 1, userId: 7 });
});

test("a hook that a class gains after its first record is heeded", () => {
  class Late {
    pin = "1";
  }
  logged({ v: new Late() });
  Late.prototype.toJSON = () => "hidden";
  expect(logged({ v: new Late() })).toEqual({ v: "hidden" });
});

test("groups are not cut for their depth, whether or not a key repeats", () => {
  const { log, records } = capture({ limits: { depth: 2 } });
  const deep = log.withGroup("a").withGroup("b").withGroup("c");
  deep.info("m", { k: 2 });
  deep.with({ k: 1 }).info("m", { k: 2 });
  expect(records().map(({ a }) => a)).toEqual(Array(2).fill({ b: { c: { k: 2 } } }));
});

test("logfmt stays within the limit when quoting doubles a string", () => {
  const { log, lines } = capture({ format: "logfmt" });
  log.info("m", { list: ['"'.repeat(1.5e6)], id: 7 });
  expect([Buffer.byteLength(lines[0]) <= 2 ** 20, lines[0].slice(-24)]).toEqual([
    true,
    expect.stringMatching(/\[Truncated\].* id=7/),
  ]);
});

test("stacks follow a change of the working directory", () => {
  const code = `const log = createLogger({ format: "json" }); const error = new Error("e");
    error.stack = "Error: e\\n    at f (" + process.cwd() + "/dist/a.js:1:2)";
    log.error(error); process.chdir("dist"); log.error(error);`;
  expect(recordsOf(run(code).stdout).map(({ err }) => /\((.*?):/.exec(err.stack)[1])).toEqual([
    "./dist/a.js",
    "./a.js",
  ]);
});
