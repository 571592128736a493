import pino from "pino";
import { toPino } from "slogline/pino";
import { expect, test } from "vitest";
import { capture } from "../helpers/capture.js";
import { run, serve } from "../helpers/processes.js";

/** What each writes for the same calls, without what is meant to differ: the time, the host, and that our message is always text. */
function both(act) {
  const theirs = [];
  act(pino({ base: null }, { write: (line) => theirs.push(line) }));
  const { log, lines, errors } = capture({ format: "pino", paths: false });
  act(toPino(log));
  expect(errors).toEqual([]);
  const comparable = (line) => {
    const { time, pid, hostname, msg = "", ...rest } = JSON.parse(line);
    return { msg: String(msg), ...rest };
  };
  return [lines.map(comparable), theirs.map(comparable)];
}

const error = Object.assign(new TypeError("boom"), { code: 7, sql: "SELECT 1" });
const dropSql = pino.stdSerializers.wrapErrorSerializer(({ sql, ...rest }) => rest);
const deleteSql = pino.stdSerializers.wrapErrorSerializer((err) => delete err.sql && err);
const user = Object.freeze({
  card: Object.freeze({ number: "4242", brand: "v" }),
  list: [{ pin: "a" }],
  "a-b": 1,
});

test.each([
  ["text"],
  [7],
  [true],
  [{ a: 1 }],
  [{ a: 1, u: undefined, n: null }, "text"],
  [{ msg: "inside" }],
  [null, "text"],
  [undefined, "%s", 1],
  [error],
  [error, "failed"],
  [{ err: error }],
  ["%s %s %s %s", undefined, null, 1, false],
  ["%d %d %i %f", "12", "x", 1.9, 1.5],
  ["%d and %j", undefined, undefined],
  ["%j %o %O", "a", { b: [1] }, null],
  ["%j", function named() {}],
  ["100%% %s %x", "a"],
  ["%s and %s", "one"],
  ["100%%"],
])("the call %#", (...args) => {
  const [ours, theirs] = both((log) => log.warn(...args));
  expect(ours).toEqual(theirs);
});

test.each(
  Object.entries({
    "a level by number": (log) => {
      log.level = 40;
      for (const name of ["info", "warn", "fatal"]) log[name](`${log.level} ${log.levelVal}`);
    },
    "a child's level": (log) => log.child({}, { level: "trace" }).child({ a: 1 }).trace("m"),
    "a custom level": (log) => {
      const child = log.child({}, { customLevels: { http: 21 }, level: "http" }).child({});
      child.debug("hidden");
      const { level, levelVal, levels } = child;
      child.info({
        is: [level, levelVal, levels.labels[21], child.isLevelEnabled("http"), typeof child.http],
      });
    },
    "a redacted message": (log) => log.child({}, { redact: ["msg"] }).info({ a: 1 }, "private %s", "text"),
    "a redacted msg": (log) =>
      log.child({}, { redact: { paths: ["msg"], censor: "x" } }).info({ msg: "private" }),
    "null options": (log) => log.child({ a: 1 }, null).info("m"),
    prefixes: (log) => log.child({}, { msgPrefix: "a " }).child({}, { msgPrefix: "b " }).info("m"),
    bindings: (log) => log.info(log.child({ a: 1 }).child({ b: 2 }).bindings()),
    "what is enabled": (log) =>
      log.info({ on: ["debug", "info", "silent", "loud"].map((name) => log.isLevelEnabled(name)) }),
    serializers: (log) => log.child({ u: { id: 1 } }, { serializers: { u: (u) => u.id } }).info({ v: 2 }),
    "an error serializer that copies": (log) => log.child({}, { serializers: { err: dropSql } }).error(error),
    "one that deletes": (log) =>
      log.child({}, { serializers: { err: deleteSql } }).error({ err: error }, "m"),
    redact: (log) =>
      log
        .child({ user }, { redact: ["user.card.number", "*.list[*].pin", 'user["a-b"]', "err.sql"] })
        .child({})
        .error(error),
    "redact with remove": (log) =>
      log.child({}, { redact: { paths: ["card.*", "none.x"], remove: true } }).info(user),
    "redact with a censor": (log) =>
      log.child({}, { redact: { paths: ["card.number"], censor: (value) => value.slice(2) } }).info(user),
  }),
)("%s", (_, act) => {
  const [ours, theirs] = both(act);
  expect(ours).toEqual(theirs);
});

test("a lone request or response gets its key", async () => {
  const records = [];
  const url = await serve((request, response) => {
    records.push(...both((log) => [request, response].map((each) => log.warn(each, "m"))));
    response.end();
  });
  await fetch(`${url}/a`);
  for (const each of records)
    expect(each).toMatchObject([{ req: { method: "GET", url: "/a" } }, { res: {} }]);
});

test("a torn-off method writes through its child", () => {
  const { log, records } = capture();
  const { debug } = toPino(log).child({ a: 1 }, { level: "debug" });
  debug("m");
  expect(records()).toMatchObject([{ level: "DEBUG", a: 1 }]);
});

test("what it does not support is refused, or warned of once", () => {
  expect(() => Object.assign(toPino(capture().log), { level: 35 })).toThrow("10, 20, 30");
  const code =
    'import { toPino } from "slogline/pino"; for (const _ of [1, 2]) toPino(log).child({}, { formatters: {} })';
  expect(run(code).stderr).toMatch(/^slogline: toPino does not support the option "formatters"[^\n]*\n$/);
});
