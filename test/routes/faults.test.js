// Results that are right, and not only the same, on every route.
import { homedir } from "node:os";
import { addSecret, configure, createLogger, log as defaultLog, jsonHandler, lazy } from "slogline";
import { toPino } from "slogline/pino";
import { describe, expect, onTestFinished, test } from "vitest";
import { capture, logged } from "../helpers/capture.js";
import { range } from "../helpers/processes.js";
import { SECRET } from "../privacy/secrets-table.js";
import { awaiting, ROUTES, recordsBy } from "./routes.js";

const R = "[Redacted]";
const errorWith = (message, fields) => Object.assign(new Error(message), fields);
const failedQuery = (value = "Ada Lovelace") =>
  errorWith(`the role ${value} is taken`, { query: "insert into roles values ($1)", parameters: [value] });
const TAKEN = `the role ${R} is taken`;
const taken = { message: TAKEN, stack: expect.stringContaining(TAKEN), parameters: R };
const suppressing = (error) =>
  Object.defineProperties(new Error(error.message), { error: { value: 1 }, suppressed: { value: error } });
const many = range(210).map((i) => failedQuery(`name number ${i}`));
for (const error of many) error.stack = "";

const CASES = {
  "a user's key beats the exception for a validator's reason": [
    { err: errorWith("invalid", { errors: { ssn: errorWith("short", { path: "ssn" }) } }) },
    { err: { errors: { ssn: R } } },
    { redact: ["ssn"] },
  ],
  "a pattern that overlaps a built-in find gets one mask with it": [
    { a: "SMTP_PASSWORD=abcd efgh ijkl", err: new Error("SMTP_PASSWORD=abcd efgh ijkl") },
    { a: `SMTP_PASSWORD=${R}`, err: { stack: expect.stringContaining(`SMTP_PASSWORD=${R}\n`) } },
    { redact: { patterns: [/abcd efgh ijkl/] } },
  ],
  "patterns read the text as it was given": [
    { a: "one two three", b: "12", url: new URL("db://u:p@h/x"), err: new Error(`${homedir()}/x/y`) },
    { a: R, b: R + R, url: `db://${R}/x`, err: { message: `${R}/y` } },
    { redact: { patterns: [/one two/, /two three/, /\d/, /u:p@h/, new RegExp(`${homedir()}/x`)] } },
  ],
  "a name that is hidden itself still hides the value beside it": [
    { a: ["--token", SECRET], b: { key: "DB_PASSWORD", value: SECRET } },
    { a: [R, R], b: { key: R, value: R } },
    { redact: { keys: ["b.key"], patterns: [/--token/] } },
  ],
  "a path covers a dotted key that goes on from it": [
    { "user.address.street": "Elm", "user.name": "Ada" },
    { "user.address.street": R, "user.name": "Ada" },
    { redact: ["user.address"] },
  ],
  "a failed query under any key, and its text in the message": [
    { error: failedQuery() },
    { msg: `failed: ${TAKEN}`, error: taken },
    {},
    `failed: ${failedQuery().message}`,
  ],
  "a failed query that a rule hides or drops, and a part of its text in the message": [
    { hidden: failedQuery(), dropped: failedQuery("Alan Turing") },
    { msg: `${R} is taken; the role ${R} is`, hidden: R },
    { redact: ["hidden"], replaceAttr: (_, attr) => (attr.key === "dropped" ? undefined : attr) },
    "Ada Lovelace is taken; the role Alan Turing is",
  ],
  "a failed query under any key of another error": [
    { a: errorWith(failedQuery().message, { inner: failedQuery() }), b: suppressing(failedQuery()) },
    { a: { message: TAKEN, inner: taken }, b: { message: TAKEN, suppressed: taken } },
  ],
  "a failed query behind a lazy in an error, and the last of very many": [
    { a: errorWith("m", { late: lazy(failedQuery) }), b: new AggregateError(many) },
    { a: { late: taken }, b: { errors: many.map(() => ({ message: TAKEN })) } },
  ],
  "a message that only shares a word with a query's values stays": [
    { err: failedQuery("failed") },
    { msg: "payment update failed", err: taken },
    {},
    "payment update failed",
  ],
  "a flag from a lazy hides the item after it": [
    { a: [lazy(() => "--token"), SECRET] },
    { a: ["--token", R] },
  ],
  "a censor's result does not pass for hidden elsewhere": [
    { token: "t", pin: "4821" },
    { token: "4821", pin: "other" },
    { redact: { censor: (value) => (value === "t" ? "4821" : "other") } },
  ],
  "attrs after a huge hidden value": [
    { a: { token: range(4e5), b: [{ c: 1 }] }, secret: "x".repeat(2e6), d: { e: 2 } },
    { a: { token: R, b: [{ c: 1 }] }, secret: R, d: { e: 2 } },
  ],
};

describe.each(Object.entries(CASES))("%s", (_, [fields, expected, rules = {}, message = "m"]) => {
  test("by every route", async () => {
    for (const [name, route] of Object.entries(ROUTES)) {
      const written = await recordsBy(route, { fields, message }, rules);
      expect(written, name).toMatchObject([expected, ...written.slice(1).map(() => expected)]);
    }
  });
});

test("the size limit may fall anywhere in a bound password", () => {
  const { log, lines } = capture({ limits: { size: 256 } });
  for (const length of range(200))
    log.with({ a: [`${" ".repeat(length)}postgres://app:${SECRET}@db ${".".repeat(200)}`] }).info("");
  expect(lines.join("")).toContain(`app:${R}`);
  expect(lines.join("")).not.toContain(`app:${SECRET[0]}`);
});

test("a link is found wherever it lies in a long text", () => {
  for (const start of range(40)) {
    const lead = `é${".".repeat(4060 + start)}`;
    for (const link of ["/reset-password/", "/magic-link/"])
      expect(logged({ a: lead + link + SECRET }).a).toBe(lead + link + R);
  }
});

describe("a censor function is applied once", () => {
  const redact = { censor: (value) => `h${value.length}x`, patterns: [/h\d+x/] };
  const text = `token=${SECRET}`;

  test("to a value in a placeholder", () => {
    const { log, records } = capture({ redact });
    toPino(log).child({}, { msgPrefix: "> " }).info(`%j ${text} %s`, { text, token: "t" }, new Error(text));
    expect(records()[0].msg).toBe('> {"text":"token=h7x","token":"h1x"} token=h7x token=h7x');
  });

  test("to a URL from a serializer", () => {
    const { log, records } = capture({ redact });
    const serializers = { req: ({ url }) => ({ url }) };
    toPino(log)
      .child({}, { serializers })
      .info({ req: { url: `/?${text}` } });
    expect(records()[0].req.url).toBe("/?token=h7x");
  });

  test.each([
    [(attrs) => ({ user: { ...attrs.user, pin: "4821" } }), { user: { token: "h7x", pin: "h4x" } }],
    [(attrs) => ({ list: [...attrs.list, text] }), { list: ["token=h7x", "token=h7x"] }],
    [
      ({ user, list }) => ({ a_b: { api_key: user.token, c: list[0] } }),
      { a_b: { api_key: "h7x", c: "token=h7x" } },
    ],
    [({ list }) => ({ password: list[0] }), { password: "h9x" }],
    [(attrs) => ({ data: attrs }), { data: { user: { token: "h7x" } } }],
  ])("to what a wrapper rearranges %#", async (change, expected) => {
    const rearrange = (record) => ({ ...record, msg: `${text} ${record.msg}`, attrs: change(record.attrs) });
    const { log, records } = capture({
      redact,
      handler: (sink) => awaiting(jsonHandler({ sink }), rearrange),
    });
    log.info(text, { user: { token: SECRET }, list: [text] });
    await null;
    expect(records()).toMatchObject([{ msg: "token=h7x token=h7x", ...expected }]);
  });
});

test("a path hides what a wrapper has moved there", async () => {
  const nest = (record) => ({ ...record, attrs: { user: record.attrs } });
  const handler = (sink) => awaiting(jsonHandler({ sink }), nest);
  const { log, records } = capture({ redact: ["user.name"], handler });
  log.info("m", { name: "Ada" });
  await null;
  expect(records()).toMatchObject([{ user: { name: R } }]);
});

test("a record that no logger has made gets the default rules", () => {
  const lines = [];
  jsonHandler({ sink: (line) => lines.push(JSON.parse(line)) }).handle({
    time: 0,
    level: 0,
    logger: "",
    msg: `token=${SECRET}`,
    attrs: { token: SECRET },
  });
  expect(lines).toMatchObject([{ msg: `token=${R}`, token: R }]);
});

describe("replaceAttr", () => {
  function watch(make = createLogger) {
    const [seen, lines] = [[], []];
    const replaceAttr = (groups, attr) => {
      seen.push([...groups, attr.key].join("."));
      return attr.value instanceof Set ? { ...attr, value: { size: attr.value.size } } : attr;
    };
    const sink = (line) => lines.push(JSON.parse(line));
    return { seen, lines, made: make({ replaceAttr, sink, format: "json", env: false }) };
  }

  test("sees bound attrs once, when they are bound, and a lazy among them for each record", () => {
    const { seen, lines, made } = watch();
    const tags = new Set([1]);
    const child = made.withGroup("g").with({ a: 1, v: { tags, late: lazy(() => ({ b: 2 })) } });
    child.setAttrs({ c: 3 });
    expect(seen.splice(0)).toEqual(["g.a", "g.v", "g.v.tags", "g.v.tags.size", "g.c"]);
    tags.add(2);
    const deep = range(20).reduce((parent) => parent.with({ none: undefined }), child);
    for (const log of [child, deep]) log.info("m");
    expect(seen).toEqual(["g.v.late", "g.v.late.b", "g.v.late", "g.v.late.b"]);
    const g = { a: 1, v: { tags: { size: 1 }, late: { b: 2 } }, c: 3 };
    expect(lines).toMatchObject([{ g }, { g }]);
  });

  test("from a later configure sees them once too", () => {
    const child = defaultLog.with({ tags: new Set([1]), late: lazy(() => 1) });
    const { seen, lines, made } = watch(configure);
    onTestFinished(made);
    for (const _ of range(2)) child.info("m");
    expect([seen, lines[1].tags]).toEqual([["tags", "tags.size", "late", "late"], { size: 1 }]);
  });
});

test("a censor function sees a bound value as it was when bound", () => {
  const { log, records } = capture({ redact: { keys: ["card"], censor: ({ last }) => last } });
  const card = { last: "1111" };
  const child = log.with({ card });
  card.last = "2222";
  child.info("m");
  onTestFinished(addSecret("unrelated"));
  child.info("m");
  expect(records()).toMatchObject([{ card: "1111" }, { card: "1111" }]);
});

test("in a long line of loggers, a lazy that later ones override is not run, and an earlier value fills a gap", () => {
  const { log, records } = capture();
  let runs = 0;
  const line = range(1000).reduce(
    (parent, i) => parent.with({ [`k${i % 2}`]: lazy(() => ++runs && i), gap: lazy(() => undefined) }),
    log.with({ gap: "early" }),
  );
  for (const _ of range(2)) line.info("m");
  expect(records()).toMatchObject(Array(2).fill({ gap: "early", k0: 998, k1: 999 }));
  expect(runs).toBeLessThan(30);
});
