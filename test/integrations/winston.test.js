// toWinston beside the real winston, on the same calls.
import { Writable } from "node:stream";
import fc from "fast-check";
import { addSecret, secret } from "slogline";
import { toWinston } from "slogline/winston";
import { expect, test } from "vitest";
import winston from "winston";
import { capture } from "../helpers/capture.js";
import { recordsOf, run } from "../helpers/processes.js";

const NAMES = Object.keys(winston.config.npm.levels);
const { combine, errors, json, splat } = winston.format;
const SECRET = ["hunter", "2", "swordfish"].join("-");

function byWinston(act, formats = [errors(), splat()]) {
  const records = [];
  const stream = new Writable({
    write(line, _, done) {
      records.push(JSON.parse(line));
      done();
    },
  });
  const transports = [new winston.transports.Stream({ stream })];
  act(winston.createLogger({ format: combine(...formats, json()), transports }));
  return records;
}

function byUs(act, options) {
  const { log, records, errors } = capture(options);
  act(toWinston(log));
  expect(errors).toEqual([]);
  return records().map(({ time, level, msg, ...rest }) => ({
    level: level.toLowerCase(),
    message: msg,
    ...rest,
  }));
}

test.each(
  Object.entries({
    meta: (logger) => logger.info("paid", { id: 7, user: { name: "ada" } }),
    "several metas": (logger) => logger.warn("paid", { a: 1 }, { b: 2 }),
    "no arguments": (logger) => logger.info(),
    "an entry": (logger) => logger.log({ level: "error", message: "down", port: 80 }),
    "an entry below the level": (logger) => logger.log({ level: "debug", message: "hidden" }),
    "an entry to a level method": (logger) => logger.warn({ message: "slow", ms: 9 }),
    "a level and an entry": (logger) => logger.log("warn", { message: "slow", ms: 9 }),
    "a level, text and meta": (logger) => logger.log("error", "failed %s", "twice", { a: 1 }),
    placeholders: (logger) =>
      logger.info("%s %d %d %i %f %j %j %o", "a", "12", "x", 1.9, "1.5e", { a: [1] }, "q", "q"),
    "too few values": (logger) => logger.info("%s and %s", "one"),
    "a percent sign": (logger) => logger.info("100%% of %s", "it").info("5% off", { a: 1 }),
    children: (logger) => logger.child({ a: 1, b: 1 }).child({ b: 2, c: 2 }).info("m", { c: 3 }),
    "torn off": ({ info }) => info("m"),
    silent: (logger) => Object.assign(logger, { silent: true }).child({ a: 1 }).error("m"),
    defaultMeta(logger) {
      const child = logger.child({ service: "child", a: 1 });
      logger.defaultMeta = { service: "shop", b: 1 };
      logger.info("one", { b: 2 });
      logger.defaultMeta.c = 3;
      child.info("two");
    },
  }),
)("%s", (_, act) => {
  expect(byUs(act)).toEqual(byWinston(act));
});

test("each level lets through what it does in winston", () => {
  const act = (logger) => {
    for (const level of NAMES) {
      logger.level = level;
      const queries = NAMES.map((name) => logger[`is${name[0].toUpperCase()}${name.slice(1)}Enabled`]());
      const meta = {
        is: logger.level,
        queries,
        enabled: [...NAMES, "loud"].map((name) => logger.isLevelEnabled(name)),
      };
      for (const name of NAMES) logger.child({ order: logger.levels })[name]("m", meta);
    }
  };
  expect(byUs(act)).toHaveLength(28);
  expect(byUs(act)).toEqual(byWinston(act));
});

test("random calls give winston's level, message and meta", () => {
  const word = fc.stringMatching(/^[a-z ]{1,6}$/);
  const scalar = fc.oneof(word, fc.integer(), fc.constantFrom(1.5, "12", "", true, null, undefined));
  const filled = fc.tuple(fc.constantFrom("%s", "%d", "%i", "%f"), scalar, word);
  const meta = fc.dictionary(fc.constantFrom("a", "b", "c"), fc.oneof(word, fc.array(fc.integer())), {
    noNullPrototype: true,
  });
  fc.assert(
    fc.property(
      fc.constantFrom(...NAMES),
      fc.constantFrom(...NAMES),
      word,
      fc.array(filled, { maxLength: 3 }),
      meta,
      meta,
      fc.boolean(),
      (threshold, level, start, parts, bound, given, byLog) => {
        const text = start + parts.map(([placeholder, , after]) => placeholder + after).join("");
        const act = (logger) => {
          logger.level = threshold;
          const args = [text, ...parts.map(([, value]) => value), { ...given }];
          if (byLog) logger.child(bound).log(level, ...args);
          else logger.child(bound)[level](...args);
        };
        expect(byUs(act)).toEqual(byWinston(act));
      },
    ),
  );
});

test("an error gives winston's message, and is kept whole", () => {
  for (const act of [
    (logger) => logger.error(new Error("boom")),
    (logger) => logger.error("failed:", new Error("boom")),
    (logger) => logger.error("50% failed:", new Error("boom")),
    (logger) => logger.log("error", new Error("boom")),
    (logger) => logger.log({ level: "error", message: new Error("boom") }),
    (logger) => logger.error("failed:", { message: new Error("boom") }),
  ]) {
    const [{ message }] = byWinston(act, [errors()]);
    expect(byUs(act)).toMatchObject([
      {
        level: "error",
        message: message.replace("Error: ", ""),
        err: { message: "boom", stack: expect.any(String) },
      },
    ]);
  }
});

test("what winston would lose is kept", () => {
  const act = (logger) =>
    logger.info("GET /%d0%bf", { a: 1 }).info("count", 5).info({ a: 1 }).info("m", { level: 3 });
  expect(byUs(act)).toEqual([
    { level: "info", message: "GET /%d0%bf", a: 1 },
    { level: "info", message: "count", "!BADKEY": 5 },
    { level: "info", message: "", a: 1 },
    { level: "info", message: "m", "fields.level": 3 },
  ]);
  const { log, records, errors } = capture();
  toWinston(log).log({ level: "loud", message: "m" });
  expect(records()).toMatchObject([{ level: "INFO", msg: "m", "fields.level": "loud" }]);
  expect(errors).toMatchObject([{ message: expect.stringContaining("logged at info") }]);
});

test("secrets stay hidden in placeholders, entries and meta", () => {
  const number = "4821".repeat(3);
  const forget = addSecret(number);
  const act = (logger) => {
    for (const kind of "sdifjoO")
      logger.info(`%${kind} %${kind} %${kind}`, { password: SECRET }, secret(SECRET), number);
    logger.info("password=%s", SECRET).info("m", { message: SECRET }).info({ message: SECRET });
    logger.log({ level: "info", message: SECRET, token: SECRET }).info("m", { message: secret(SECRET) });
  };
  const written = JSON.stringify(byUs(act, { redact: ["message"] }));
  forget();
  expect(written).toContain("[Redacted]");
  expect(written).not.toMatch(new RegExp(`${SECRET}|${number}`));
});

test("no call throws, or changes what it was given", () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const thrower = Object.defineProperty({}, "message", { enumerable: true, get: () => proxy.a });
  const frozen = Object.freeze({ level: "warn", message: "m %s", splat: Object.freeze([1]) });
  const value = fc.oneof(
    fc.anything({ withBigInt: true }),
    fc.constantFrom("%s %d %j", "info", Symbol("s"), 0, 1, 2),
  );
  fc.assert(
    fc.property(fc.constantFrom("info", "log"), fc.array(value, { maxLength: 4 }), (method, picks) => {
      const { log, lines, errors } = capture({ level: -Infinity });
      const args = picks.map((each) => (Number.isInteger(each) && [proxy, thrower, frozen][each]) || each);
      const before = fc.stringify(picks);
      toWinston(log)[method](...args);
      expect([lines.length, fc.stringify(picks)]).toEqual([1, before]);
      expect(errors.filter(({ message }) => !message.startsWith("logged at info"))).toEqual([]);
    }),
  );
});

test("timers, and the end", async () => {
  const { log, records } = capture({ source: true });
  const logger = toWinston(log);
  logger.profile("job").child({ a: 1 }).profile("job", { level: "warn" });
  logger.startTimer().done({ message: "read" });
  logger.info("here");
  await new Promise((resolve) => logger.on("finish", resolve).end());
  const source = { file: expect.stringContaining("winston.test.js") };
  expect(records()).toMatchObject([
    { level: "WARN", msg: "job", a: 1, durationMs: expect.any(Number), source },
    { level: "INFO", msg: "read", durationMs: expect.any(Number), source },
    { source },
  ]);
  expect(() => logger.add({})).toThrow(/winstonHandler/);
});

test.each([
  ["http", ["error", "warn", "info", "http"]],
  ["silly", NAMES],
])("LOG_LEVEL=%s", (LOG_LEVEL, expected) => {
  const code = `import { toWinston } from "slogline/winston"; const logger = toWinston(log);
    for (const name in logger.levels) logger[name](name)`;
  const { stdout, stderr } = run(code, { env: { LOG_LEVEL, LOG_FORMAT: "json" } });
  expect([recordsOf(stdout).map(({ msg }) => msg), stderr]).toEqual([expected, ""]);
});
