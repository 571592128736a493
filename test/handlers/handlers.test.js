import { setTimeout as sleep } from "node:timers/promises";
import {
  createLogger,
  fingersCrossedHandler,
  handlerFrom,
  jsonHandler,
  lazy,
  levelName,
  logfmtHandler,
  multiHandler,
  samplingHandler,
  textHandler,
  withContext,
} from "slogline";
import { createTestLogger, handlerConformance } from "slogline/testing";
import { describe, expect, test, vi } from "vitest";
import { parseLogfmt } from "../../src/viewer/records/parse-logfmt.ts";
import { capture } from "../helpers/capture.js";
import { range, recordsOf, run } from "../helpers/processes.js";

/** A handler as a user would write one around another. */
const forwarding = (inner) => ({
  enabled: (level) => inner.enabled(level),
  handle: (record) => inner.handle({ ...record }),
  withAttrs: (attrs) => forwarding(inner.withAttrs(attrs)),
  withGroup: (name) => forwarding(inner.withGroup(name)),
});
const json = (sink) => jsonHandler({ sink });

function subject(make, parse = JSON.parse) {
  const lines = [];
  return {
    handler: make((line) => lines.push(line.trimEnd())),
    read: () => lines.map((line) => parse(line)),
  };
}

describe.each([
  ["json", json],
  ["logfmt", (sink) => logfmtHandler({ sink }), parseLogfmt],
  ["text", (sink) => textHandler({ sink, time: false }), (line) => parseLogfmt(line.replace("INF ", "msg="))],
  ["handlerFrom", (sink) => handlerFrom(({ msg, attrs }) => sink(JSON.stringify({ msg, ...attrs })))],
  ["multi", (sink) => multiHandler(forwarding(json(sink)))],
  ["sampling", (sink) => samplingHandler(json(sink))],
  ["fingers crossed", (sink) => fingersCrossedHandler(json(sink))],
  ["a user's wrapper", (sink) => forwarding(json(sink))],
])("%s", (_, make, parse) => {
  for (const { name, run: check } of handlerConformance(() => subject(make, parse)))
    test(name, () => expect(check()).resolves.toBeUndefined());
});

test("the conformance suite catches a handler that ignores groups", async () => {
  const flat = (inner) => ({ ...forwarding(inner), withGroup: () => flat(inner) });
  const results = await Promise.allSettled(
    handlerConformance(() => subject((sink) => flat(json(sink)))).map((each) => each.run()),
  );
  expect(results.find((result) => result.reason)?.reason.message).toMatch(
    /open group\.\nexpected .*\nreceived /,
  );
});

test("a user's handler is asked first, and is given bound attrs once", () => {
  const handler = {
    enabled: (level) => level >= 4,
    handle: vi.fn(),
    withAttrs: vi.fn(() => handler),
    withGroup: vi.fn(() => handler),
  };
  const log = createLogger({ handler, clock: () => 5, name: "n" })
    .with({ a: 1 })
    .withGroup("g");
  log.info("no", { b: lazy(() => expect.unreachable()) });
  log.warn("m", { b: 2 });
  log.warn("m");
  expect([handler.withAttrs.mock.calls, handler.withGroup.mock.calls]).toEqual([[[{ a: 1 }]], [["g"]]]);
  expect(handler.handle.mock.calls[0]).toEqual([
    { time: 5, level: 4, logger: "n", msg: "m", attrs: { b: 2 } },
  ]);
});

test("own levels and limits carry through a user's wrapper", () => {
  const options = { levels: { notice: { value: 3 } }, limits: { size: 4e6 } };
  const { log, records } = capture({ ...options, handler: (sink) => forwarding(json(sink)) });
  log.notice("m", { a: "x".repeat(2e6) });
  expect([records()[0].level, records()[0].a.length]).toEqual(["NOTICE", 2e6]);
  const kept = createTestLogger(options);
  kept.log.notice("m");
  expect([levelName(kept.records[0]), levelName(5)]).toEqual(["NOTICE", "WARN+1"]);
});

test("a copy of one of our handlers with a method replaced is obeyed", () => {
  const handle = vi.fn();
  createLogger({ handler: { ...jsonHandler(), handle } }).info("m");
  expect(handle).toHaveBeenCalledOnce();
});

test("flush and close wait for async handlers, in order and once", async () => {
  const events = [];
  const step = (name) => () => sleep(5).then(() => void events.push(name));
  const log = createLogger({
    handler: multiHandler(handlerFrom(step("handle"), { flush: step("flush"), close: step("close") })),
  });
  log.info("m");
  await Promise.all([log.close(), log.child("c").close()]);
  expect(events).toEqual(["handle", "flush", "close"]);
});

describe("withContext", () => {
  test("follows each request across awaits, onto every logger, between bound and call attrs", async () => {
    const { log, records } = capture({ attrs: { id: "bound", a: "bound" } });
    const request = (id) =>
      withContext({ id, a: "context" }, async () => {
        await sleep(10 - id * 5);
        withContext({ inner: true }, () => log.withGroup("g").info("m", { id: "call" }));
        log.info("m", { a: "call" });
        return id;
      });
    expect(await Promise.all([request(0), request(1)])).toEqual([0, 1]);
    log.info("m");
    const both = (id) => [
      { id, a: "context", inner: true, g: { id: "call" } },
      { id, a: "call" },
    ];
    expect(records().map(({ time, level, msg, ...attrs }) => attrs)).toEqual([
      ...both(1),
      ...both(0),
      { id: "bound", a: "bound" },
    ]);
  });
});

describe("multiHandler", () => {
  test("each handler has its own level and format, and a lazy runs once", () => {
    const handler = (sink) =>
      multiHandler(
        textHandler({ sink, time: false, messageWidth: 0 }),
        logfmtHandler({ sink, time: false, level: "debug" }),
      );
    const { log, lines } = capture({ handler });
    let calls = 0;
    for (const level of ["trace", "debug", "info"]) log.with({ n: lazy(() => ++calls) })[level]("m");
    log.setLevel("warn");
    log.info("m");
    expect(lines).toEqual(["level=DEBUG msg=m n=1\n", "INF m n=2\n", "level=INFO msg=m n=2\n"]);
  });

  test.each(["enabled", "handle", "withAttrs", "flush"])(
    "one whose %s throws does not stop the others",
    async (method) => {
      const broken = { ...forwarding(handlerFrom(() => {})), [method]: () => JSON.parse("{") };
      const { log, lines, errors } = capture({ handler: (sink) => multiHandler(broken, json(sink)) });
      (method === "withAttrs" ? log.with({ a: 1 }) : log).info("m");
      await log.flush();
      expect([lines.length, errors.length]).toEqual([1, 1]);
    },
  );
});

describe("samplingHandler", () => {
  test("passes the first few, then every so many, and all errors, and reports the rest", async () => {
    let now = 0;
    const { log, records } = capture({
      clock: () => now,
      handler: (sink) => samplingHandler(json(sink), { first: 2, thereafter: 3 }),
    });
    for (const i of range(9)) log.info("a", { i });
    log.info("b", { i: "b" });
    for (const i of range(4)) log.error("a", { i: `e${i}` });
    now = 1000;
    for (const i of range(3)) log.info("a", { i });
    await log.flush();
    const shown = records().map(({ i, sampled, dropped }) => i ?? `${sampled} dropped ${dropped}`);
    expect(shown).toEqual([0, 1, 4, 7, "b", "e0", "e1", "e2", "e3", "a dropped 5", 0, 1, "a dropped 1"]);
  });

  test("reports at exit, keeps no process alive, and stays small on endless messages", {
    tags: "heavy",
  }, () => {
    const code = `const log = createLogger({ handler: samplingHandler(jsonHandler({ level: "warn" }), { first: 0, thereafter: 0, interval: 1e9 }) });
      for (let i = 0; i < 7; i++) log.warn("a");
      const many = createLogger({ handler: samplingHandler(handlerFrom(() => {}), { interval: 1e9 }) });
      for (let i = 0; i < 1e6; i++) many.info("message " + i);`;
    const { stdout, status } = run(code, { flags: ["--max-old-space-size=32"] });
    expect([recordsOf(stdout).map((record) => record.dropped), status]).toEqual([[7], 0]);
  });
});

describe("fingersCrossedHandler", () => {
  const setUp = (options) => {
    let now = 0;
    const state = capture({
      clock: () => ++now,
      handler: (sink) => fingersCrossedHandler(jsonHandler({ sink, time: "epoch" }), options),
    });
    return { ...state, messages: () => state.records().map((record) => record.msg) };
  };

  test("writes the last few debug records, as they were, when an error follows", () => {
    const { log, records } = setUp({ size: 2 });
    const state = { step: 0 };
    const child = log.with({ bound: lazy(() => state.step) });
    for (; state.step < 3; state.step++) child.debug("held", { state, token: "t" });
    log.info("passed");
    log.error("failed");
    log.error("again");
    const held = (step) => ({
      time: step + 1,
      msg: "held",
      bound: step,
      state: { step },
      token: "[Redacted]",
    });
    expect(records()).toMatchObject([
      { msg: "passed" },
      held(1),
      held(2),
      { msg: "failed" },
      { msg: "again" },
    ]);
  });

  test("keeps requests apart, and a request's steps together", async () => {
    const { log, messages } = setUp();
    const request = (id) =>
      withContext({ id }, async () => {
        log.debug(`${id} start`);
        await withContext({ step: 1 }, async () => log.debug(`${id} step`));
        if (id === "bad") log.error("bad end");
      });
    log.debug("outside");
    await withContext({ app: 1 }, () => {
      log.debug("app");
      return Promise.all([request("good"), request("bad")]);
    });
    expect(messages()).toEqual(["app", "bad start", "bad step", "bad end"]);
  });
});
