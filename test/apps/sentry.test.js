// The real SDK, which sends to a mock on loopback.
import { expect, test } from "vitest";
import { collector } from "../helpers/collector.js";
import { recipeUnder } from "../helpers/docs.js";
import { runProgram } from "./helpers.js";

const SECRET = ["hun", "ter2"].join("");

async function sent(code, options = "") {
  const { url, requests } = await collector();
  const result = await runProgram(
    `${recipeUnder("docs/shipping.md", "Sentry").replace("(Sentry)", `(Sentry, { ${options} })`)}
    import { log, logUncaught } from "slogline";
    Sentry.init({ dsn: "${url.replace("//", "//key@")}/1", enableLogs: true, sendClientReports: false, spotlight: false });
    class PaymentError extends Error { name = "PaymentError"; }
    const failure = () => new PaymentError("cannot reach postgres://app:" + process.env.PLANTED + "@db", { cause: new TypeError("inner") });
    ${code}`,
    { PLANTED: SECRET },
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
  };
}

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
  const { events, all, status } = await sent("logUncaught(log); setTimeout(() => { throw failure(); });");
  expect([status, events.map(({ level }) => level), all.includes(SECRET)]).toEqual([1, ["fatal"], false]);
});

test("errorLevel and logs", async () => {
  const { events, logs } = await sent('log.warn("w");', 'errorLevel: "warn", logs: false');
  expect([events, logs]).toMatchObject([[{ level: "warning", message: "w" }], []]);
});
