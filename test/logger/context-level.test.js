import { setImmediate } from "node:timers/promises";
import { addContext, jsonHandler, lazy, logValue, multiHandler, withContext } from "slogline";
import { describe, expect, test } from "vitest";
import { capture } from "../helpers/capture.js";
import { recordsOf, run } from "../helpers/processes.js";

const messages = (records) => records().map(({ msg }) => msg);

describe("a context's level", () => {
  test("opens loggers inside it alone, across awaits and in inner contexts", async () => {
    const { log, records } = capture({ level: "warn,db=error" });
    const db = log.child("db");
    const work = async (name) => {
      await setImmediate();
      withContext({}, () => db.debug(name));
      log.trace("too low");
      return log.enabled("debug");
    };
    const both = [
      withContext({}, () => work("inside"), { level: "debug" }),
      withContext({}, () => work("beside")),
    ];
    expect(await Promise.all(both)).toEqual([true, false]);
    log.debug("after");
    expect(messages(records)).toEqual(["inside"]);
  });

  test("closes nothing, and opens neither a logger that is off nor a handler with a level", () => {
    const own = [];
    const { log, records } = capture({
      handler: (sink) =>
        multiHandler(jsonHandler({ sink }), jsonHandler({ level: "info", sink: (line) => own.push(line) })),
    });
    withContext({}, () => log.info("info"), { level: "error" });
    withContext({}, () => [log.withLevel("off").error("off"), log.debug("debug")], { level: "debug" });
    expect([messages(records), own.length]).toEqual([["info", "debug"], 1]);
  });

  test("beats LOG_LEVEL", () => {
    const { stdout } = run('withContext({}, () => log.debug("in"), { level: "debug" }); log.warn("out");', {
      env: { LOG_LEVEL: "error", LOG_FORMAT: "json" },
    });
    expect(recordsOf(stdout)).toMatchObject([{ msg: "in" }]);
  });

  test("must be a level", () => {
    expect(() => withContext({}, () => {}, { level: "loud" })).toThrow(/level.*loud/);
    expect(() => withContext({}, () => {}, { inherits: false })).toThrow(/inherits/);
  });
});

test("inherit: false drops the outer attrs and level", () => {
  const { log, records } = capture();
  const job = () => [addContext({ step: 1 }), log.debug("hidden"), log.info("job")];
  withContext({ user: 7 }, () => [withContext({ job: 1 }, job, { inherit: false }), log.info("request")], {
    level: "debug",
  });
  expect(records().map(({ time, level, ...rest }) => rest)).toEqual([
    { msg: "job", job: 1, step: 1 },
    { msg: "request", user: 7 },
  ]);
});

test("setLevel(null) goes back to the inherited level", () => {
  const { log } = capture({ level: "warn" });
  const child = log.child("db");
  child.setLevel("debug");
  child.setLevel(null);
  expect(child.level).toBe("warn");
  log.setLevel("error");
  expect(child.level).toBe("error");
  log.setLevel(null);
  expect(child.level).toBe("warn");
});

test("a rule may leave out the root's name, and the full name wins", () => {
  const { log } = capture({ name: "shop", level: "warn,db=debug,shop.mail=error,mail=trace" });
  const levels = [log, log.child("db").child("pool"), log.child("mail"), log.child("x").child("db")].map(
    (each) => each.level,
  );
  expect(levels).toEqual(["warn", "debug", "error", "warn"]);
});

test.each([
  ["a lazy", (get) => lazy(get)],
  ["logValue", (get) => ({ [logValue]: get })],
  ["toJSON", (get) => ({ toJSON: get })],
])("%s with no key gives attrs, which are redacted", (_, wrap) => {
  const { log, records } = capture();
  log.with(wrap(() => ({ tenant: "a" }))).info(
    "m",
    wrap(() => ({ n: 1, password: "p" })),
  );
  expect(records()).toMatchObject([{ tenant: "a", n: 1, password: "[Redacted]" }]);
  expect(Object.keys(records()[0])).toHaveLength(6);
});

test("a bound lazy with no key runs for each record that is written", () => {
  const { log, records } = capture();
  let count = 0;
  const child = log.with(lazy(() => ({ count: ++count })));
  for (const level of ["info", "debug", "info"]) child[level]("m");
  expect(records().map((record) => record.count)).toEqual([1, 2]);
});
