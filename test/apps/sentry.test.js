// The real SDKs, which send to a mock on loopback.
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { collector, lostIn } from "../helpers/collector.js";
import { recipeUnder } from "../helpers/docs.js";
import { linesOf } from "../helpers/processes.js";
import { runProgram } from "./helpers.js";

const SECRET = ["hun", "ter2"].join("");

/** Runs the manual's recipe and then `code`. With `isPlain`, Sentry keeps its own handlers, and there is no `logUncaught`. */
async function sentBy(sdk, code, { options = "", init = "enableLogs: true", isPlain, answer } = {}) {
  const { url, requests } = await collector(answer);
  const recipe = recipeUnder("docs/shipping.md", "Sentry")
    .replace("@sentry/node", sdk)
    .replace("(Sentry)", `(Sentry, { ${options} })`)
    .replace(/^\}\);/m, `release: "1", sendClientReports: false, spotlight: false, ${init} });`);
  const result = await runProgram(
    `${isPlain ? recipe.replace(/^ *(integrations:|logUncaught\().*/gm, "") : recipe}
    class PaymentError extends Error { name = "PaymentError"; }
    const failure = () => new PaymentError("cannot reach postgres://app:" + process.env.PLANTED + "@db", { cause: new TypeError("inner") });
    ${code}`,
    { PLANTED: SECRET, SENTRY_DSN: `${url.replace("//", "//key@")}/1` },
  );
  const items = requests.flatMap(({ body }) =>
    body
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => JSON.parse(line)),
  );
  const ofType = (type) => items.filter((_, at) => at % 2 === 1 && items[at - 1].type === type);
  return {
    ...result,
    all: JSON.stringify(items),
    events: ofType("event"),
    logs: ofType("log").flatMap((each) => each.items),
    hasCrashed: ofType("session").some(({ status }) => status === "crashed"),
    lost: lostIn(result.stderr),
  };
}

describe.each(["@sentry/node", "sentry-10"])("%s", (sdk) => {
  const sent = (code, options) => sentBy(sdk, code, options);

  test("an error is one redacted event, after its breadcrumbs, and records are logs too", async () => {
    const { events, logs, all } = await sent(`const error = failure();
    log.info("charging", { password: process.env.PLANTED });
    log.child("pay").error("charge failed", error, { order: 7 });
    log.error("no error here");
    log.with({ error }).error("request failed");
    Sentry.captureException(error);`);
    expect(all).not.toContain(SECRET);
    expect(events).toHaveLength(2);
    expect(events.find((event) => !event.exception).message).toBe("no error here");
    expect(events.find((event) => event.exception)).toMatchObject({
      level: "error",
      tags: { logger: "pay" },
      extra: { msg: "charge failed", order: 7 },
      breadcrumbs: [{ message: "charging", level: "info", data: { password: "[Redacted]" } }],
      exception: {
        values: [
          { type: "TypeError", value: "inner" },
          { type: "PaymentError", value: expect.stringContaining("app:[Redacted]@db") },
        ],
      },
    });
    expect(logs.map(({ level, body }) => `${level} ${body}`).slice(0, 2)).toEqual([
      "info charging",
      "error charge failed",
    ]);
  });

  test("the frames are those of the original, in the app and in a package", async () => {
    const { events } = await sent(`const { z } = await import("zod");
    for (const [n, report] of [Sentry.captureException, log.error].entries())
      try { z.string().transform(() => { throw new Error("no " + n); }).parse(""); } catch (error) { report(error); }`);
    const [original, ours] = events.map((event) => event.exception.values[0].stacktrace.frames);
    expect([events.length, original.some((frame) => !frame.in_app), ours]).toEqual([2, true, original]);
  });

  test("an error that Sentry has already is not sent again", async () => {
    const { events } = await sent(
      "const error = new Error('a'); Sentry.captureException(error); log.error('b'); log.error(error);",
    );
    expect(events.filter((event) => event.exception)).toHaveLength(1);
  });

  test("a crash is one redacted event", async () => {
    const { events, all, status } = await sent("logUncaught(log); setTimeout(() => { throw failure(); });", {
      isPlain: true,
    });
    expect([status, events.map(({ level }) => level), all.includes(SECRET)]).toEqual([1, ["fatal"], false]);
  });

  test("errorLevel and logs", async () => {
    const { events, logs } = await sent('log.warn("w");', { options: 'errorLevel: "warn", logs: false' });
    expect([events, logs]).toMatchObject([[{ level: "warning", message: "w" }], []]);
  });

  test.each([
    ["", "", sdk === "sentry-10" ? 1 : 0],
    ["enableLogs: false", "", 0],
    ["", "logs: true", 1],
  ])("with the SDK's %j and the handler's %j, a record makes %i logs", async (init, options, count) => {
    expect((await sent('log.info("i");', { init, options })).logs).toHaveLength(count);
  });

  test.each([
    ["throw error", false],
    ["throw error", true],
    ["Promise.reject(error)", false],
    ["Promise.reject(error)", true],
  ])(
    "an error that is logged, and then %s, is a crash (with Sentry's own handlers: %s)",
    async (crash, isPlain) => {
      const code = `const error = failure(); log.error("failed", error); log.error("again", error); setTimeout(() => { ${crash}; });`;
      const { events, hasCrashed, all, stdout, stderr } = await sent(code, { isPlain });
      const handled = events.map(({ exception }) => exception.values.at(-1).mechanism.handled);
      expect([handled.sort(), hasCrashed, all.includes(SECRET)]).toEqual([[false, true], true, false]);
      // The recipe is what keeps the raw error off stderr.
      expect((stdout + stderr).includes(SECRET)).toBe(isPlain);
    },
  );

  test("a logged error with nothing to redact is a crash too, though the two events are equal", async () => {
    const code = 'const error = new Error("a"); log.error(error); setTimeout(() => { throw error; });';
    for (const isPlain of [false, true]) expect((await sent(code, { isPlain })).hasCrashed).toBe(true);
  });

  test("a logged error that a framework's integration catches is no crash", async () => {
    const { events, hasCrashed } = await sent(`const error = failure(); log.error(error);
    Sentry.captureException(error, { mechanism: { type: "auto.middleware.express", handled: false } });`);
    expect([events.length, hasCrashed]).toEqual([1, false]);
  });

  test("beforeSend gets the original error, and the integrations do not", async () => {
    const init = `integrations: [Sentry.extraErrorDataIntegration()],
    beforeSend: (event, { originalException: error }) => (error instanceof PaymentError && error.status === 402 ? null : event)`;
    const { events, all, stderr } = await sent(
      "for (const status of [402, 500]) log.error(Object.assign(new PaymentError('status ' + status), { status, password: process.env.PLANTED }));",
      { init },
    );
    expect([events.map(({ extra }) => extra.err.status), all.includes(SECRET), stderr]).toEqual([
      [500],
      false,
      "",
    ]);
  });

  test("each of 200 errors in a burst arrives or is counted, in few reports", async () => {
    const { events, lost, stderr } = await sent(
      'for (let i = 0; i < 200; i++) log.error(new Error("e" + i));',
      { init: "" },
    );
    expect([events.length + lost, lost > 0, linesOf(stderr).length < 5], stderr).toEqual([200, true, true]);
  });

  test.each([
    ["refuses", () => 500],
    ["limits the rate", () => 429],
    ["resets", (_, response) => response.socket.resetAndDestroy() && null],
  ])(
    "where Sentry %s, events are counted, and an onError that logs an error does not loop",
    async (_, answer) => {
      const { status, stdout, lost } = await sent(
        `configure({ handler: sentryHandler(Sentry), onError(error) { console.log(error.lost); log.error("trouble", error); } });
    log.error("a");`,
        { answer },
      );
      expect([status, stdout, lost]).toEqual([0, "1\n", 1]);
    },
  );

  test("with the recipe, a Sentry that never answers is reported, and the program ends", async () => {
    const { status, stderr } = await sent('log.error("a");', { answer: () => null, init: "" });
    expect([status, linesOf(stderr).slice(0, 2)]).toEqual([
      0,
      [expect.stringContaining("has not answered"), expect.stringContaining("lost 1 record for Sentry")],
    ]);
  });

  test.each(["false", "true"])(
    "an unref'd timer that logs lets the program end, with logs: %s",
    async (logs) => {
      const { status, events } = await sent(
        'log.error("a"); setInterval(() => log.info("beat"), 10).unref();',
        {
          options: `logs: ${logs}`,
          answer: () => sleep(100),
        },
      );
      expect([status, events.length]).toEqual([0, 1]);
    },
  );

  test.each([
    ["", sdk === "sentry-10" ? 3 : 1],
    ['integrations: (all) => all.filter(({ name }) => name !== "Dedupe")', 3],
  ])("with %j, three equal messages in a row are %i events", async (init, count) => {
    const { events, lost } = await sent('for (const order of [1, 2, 3]) log.error("failed", { order });', {
      init,
    });
    expect([events.length, lost]).toEqual([count, 0]);
  });

  test("a slow Sentry fails the flush, and the exit counts what is unanswered", async () => {
    const { stderr } = await sent('log.error("a"); await log.flush(); process.exit();', {
      answer: () => sleep(20_000, 200, { ref: false }),
    });
    expect(linesOf(stderr)).toEqual([
      expect.stringContaining("not sent all its events"),
      expect.stringContaining("lost 1 record for Sentry"),
    ]);
  });

  test.each([
    ["is outside a request's span", "", 1],
    [
      "can be left out",
      "integrations: [Sentry.nativeNodeFetchIntegration({ ignoreOutgoingRequests: (url) => url.includes('/ingest') })],",
      0,
    ],
  ])("a post of httpSink %s", async (_, integrations, traced) => {
    const { url, requests } = await collector();
    const { stdout } = await sent(
      `import { jsonHandler } from "slogline"; import { httpSink } from "slogline/remote";
    configure({ handler: jsonHandler({ sink: httpSink("${url}/ingest") }) });
    await Sentry.startNewTrace(() => Sentry.startSpan({ name: "request" }, async (span) => {
      console.log(span.spanContext().traceId); log.info("a"); await log.flush();
    }));`,
      { init: `${integrations} tracesSampleRate: 1` },
    );
    const traces = requests.flatMap(({ headers }) => headers["sentry-trace"] ?? []);
    expect([requests.length, traces.length, traces.join().includes(stdout.trim())]).toEqual([
      1,
      traced,
      false,
    ]);
  });
});

test("before Sentry.init, a flush reports nothing", async () => {
  const { stderr, status } = await runProgram(`import * as Sentry from "@sentry/node";
    import { createLogger } from "slogline"; import { sentryHandler } from "slogline/sentry";
    const log = createLogger({ handler: sentryHandler(Sentry) }); log.error("a"); await log.flush();`);
  expect([stderr, status]).toEqual(["", 0]);
});
