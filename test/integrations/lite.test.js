import fc from "fast-check";
import * as full from "slogline";
import * as lite from "slogline/lite";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { EXACT_NAMES } from "../../src/privacy/secret-names.ts";
import { key, text } from "../helpers/arbitraries.js";
import { TIME } from "../helpers/capture.js";
import { range } from "../helpers/processes.js";

const R = "[Redacted]";
const LEVELS = "verbose trace debug info ok success warn error fail fatal".split(" ");
/** What reached the console, as `[method, ...args]`. */
let printed;

beforeEach(() => {
  printed = [];
  vi.useFakeTimers({ now: TIME, toFake: ["Date"] });
  for (const method of ["debug", "info", "warn", "error"])
    vi.spyOn(console, method).mockImplementation((...args) => void printed.push([method, ...args]));
});

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

const faults = () => printed.map(([, first]) => first).filter((first) => first.startsWith("slogline: "));

/** The lines that `act` writes through one entry. The main one's own output goes nowhere. */
function linesFrom(entry, act, { handlerLevel, ...options } = {}) {
  const lines = [];
  const also = [entry.jsonHandler({ sink: (line) => void lines.push(line), level: handlerLevel })];
  const quiet = entry === full && {
    sink() {},
    format: "json",
    paths: false,
    clock: () => TIME,
    onError() {},
  };
  act(entry.createLogger({ ...quiet, ...options, also }));
  return lines;
}

const recordsFrom = (...args) => linesFrom(...args).map((line) => JSON.parse(line));

function expectSame(act, options) {
  const expected = recordsFrom(full, act, options);
  expect(recordsFrom(lite, act, options)).toEqual(expected);
  return expected;
}

function logged(value, options) {
  const [record] = recordsFrom(lite, (log) => log.info("m", { value }), options);
  return record.value;
}

const throwing = () => {
  throw new Error("no");
};
const withGetter = (get) => Object.defineProperty({ a: 1 }, "bad", { get, enumerable: true });
const selfish = (value) => Object.assign(value, { self: value });

class PaymentError extends Error {}

class Point {
  constructor(x) {
    this.x = x;
  }
}

const SECRET_KEYS = [
  ...EXACT_NAMES.split(" "),
  ..."Authorization X-API-Key user.password dbPassword newPassword password2 passwordConfirm id_token csrfToken sessionId jwt mnemonic otp smsOtp cvv cookies credentials secretKey verificationCode code_verifier".split(
    " ",
  ),
];
const OTHER_KEYS =
  "tokenCount max_tokens secretName cacheKey publicKey nextPageToken author bypass shipping ssn".split(" ");
const URLS = [
  "https://ann:hunter2@shop.test/cart",
  "https://shop.test/a?access_token=abc123&page=2#top",
  "/cb#id_token=abc123&expires=3",
  "failed: GET /api?user%5Bpassword%5D=abc123 (500)",
  "/callback?code=abc123&state=xyz",
  "https://cdn.test/a.png?X-Amz-Signature=0a1b2c&sig=0a1b2c",
  "/login?next=https://shop.test/a?token=abc123&page=2",
  "/login?next=%2Fa%3Ftoken%3Dabc123%26page%3D2",
  "/login?password=%26ab%3Fc%26d&page=2",
  "/login?next=%2Fa%23access_token%3Dabc123",
  "/a?page=2&amp;token=abc123",
  "/a?user[password][0]=abc123",
  "/search?key=color&code=DE&token=",
];

/** Text that only the main entry would search, take for a secret's name, or keep as a setting under such a name. */
const BEYOND_LITE = /[=:@>%]|pass|key|auth|pw|otp|jwt|cv[vc]|pin|pat|^(\d{1,5}|on|no|ok|off|yes|[~^]\d+)$/i;
const prose = text.filter((each) => !BEYOND_LITE.test(each));
const name = fc.oneof(
  key.filter((each) => !BEYOND_LITE.test(each) && each !== "toJSON" && each.isWellFormed()),
  fc.constantFrom(...SECRET_KEYS, ...OTHER_KEYS, "err", "message", "logger", "preventDefault", "nodeType"),
);
const scalar = fc.oneof(
  prose,
  fc.double(),
  fc.bigInt().filter((each) => !BEYOND_LITE.test(each)),
  fc.constantFrom(true, false, null, undefined, Symbol("s"), throwing, "include", ...URLS),
);
const { value, attrs, error } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    tie("attrs"),
    tie("error"),
    fc.array(tie("value"), { maxLength: 3 }).filter((items) => !items.includes("include")),
    fc.date(),
    fc.constantFrom(
      /a+/g,
      Promise.resolve(),
      new WeakMap(),
      new URL(URLS[0]),
      withGetter(throwing),
      selfish({}),
    ),
    fc.constantFrom(new URLSearchParams("a=1&a=2&token=t"), new Headers({ cookie: "a", accept: "b" })),
    fc.constantFrom(new Response(null, { status: 404 }), new Proxy({}, { get: () => throwing })),
    tie("attrs").map((fields) => new Map([...Object.entries(fields), [{ id: 1 }, 2]])),
    tie("value").map((each) => new Set([each])),
    scalar.map((each) => new Point(each)),
    tie("value").map((each) => ({ toJSON: () => each })),
    tie("value").map((each) => lite.lazy(() => each)),
    tie("value").map(lite.secret),
  ),
  attrs: fc.dictionary(name, tie("value"), { maxKeys: 4 }),
  error: fc
    .tuple(
      fc.constantFrom(Error, TypeError, PaymentError),
      fc.constantFrom("boom", ...URLS),
      // No keys, since the main entry hides a secret key's value wherever an error repeats it.
      fc.oneof({ maxDepth: 3 }, scalar, tie("error")),
      fc.nat(),
    )
    .map(([Class, message, cause, code]) =>
      Object.assign(new Class(message, { cause }), {
        code,
        type: "card",
        stack: `${message}\n    at f (a.js:1:2)`,
      }),
    ),
}));

describe("lite and the main entry write the same JSON", () => {
  test("for any value", () => {
    fc.assert(fc.property(attrs, (given) => void expectSame((log) => log.info("m", given))));
  });

  test("byte for byte, for any text", () => {
    fc.assert(
      fc.property(prose, prose, (message, each) => {
        const act = (log) => log.child("é").info(message, { each, 1: 1, level: [each] });
        expect(linesFrom(lite, act)).toEqual(linesFrom(full, act));
      }),
    );
  });

  test("for any arguments, of a call or bound", () => {
    const args = fc.array(fc.oneof(value, attrs, error, name), { maxLength: 4 });
    fc.assert(
      fc.property(args, args, attrs, (bound, own, ofRoot) => {
        // Lite spreads a `lazy` with no key after the other arguments of its `with`, and not in its place.
        fc.pre(bound.length === 1 || !bound.some((each) => each?.[full.logValue]));
        expectSame((log) => log.with(...bound).warn(...own), { attrs: ofRoot });
      }),
    );
  });

  test("under any list for redact", () => {
    const step = fc.constantFrom("a", "B", "c_d", "cD", "a.b");
    const rule = fc.oneof(
      fc
        .array(fc.constantFrom("a", "b", "c-d", "*", "c*"), { minLength: 1, maxLength: 3 })
        .map((all) => all.join(".")),
      fc.constantFrom(/^c/g, /b/i, "a[0].b"),
    );
    const { tree } = fc.letrec((tie) => ({
      tree: fc.dictionary(
        step,
        fc.oneof({ maxDepth: 3 }, fc.nat(), tie("tree"), fc.array(tie("tree"), { maxLength: 2 })),
        { maxKeys: 3 },
      ),
    }));
    fc.assert(
      fc.property(fc.array(rule, { maxLength: 3 }), tree, tree, (redact, bound, own) => {
        expectSame((log) => log.with(bound).info("m", own), { redact });
      }),
    );
  });

  test("for a name of the user's in a URL or a form", () => {
    const act = (log) =>
      log.with({ url: "/a?ssn=123&b=1" }).info("GET /a?user%5Bssn%5D=123", { "user[ssn]": 123 });
    expect(JSON.stringify(expectSame(act, { redact: ["ssn"] }))).not.toContain("123");
  });

  test("at the same levels, whatever sets them", () => {
    const level = fc.constantFrom(...LEVELS, "off", "WARNING", "warn+1", -4, 3);
    const named = fc.tuple(fc.constantFrom("a", "b", "a.b", "A.*", "shop", "shop.a", "*"), level);
    const rule = fc.oneof(
      level,
      named.map((pair) => pair.join("=")),
    );
    const rules = fc.oneof(
      level,
      fc.array(rule, { minLength: 1, maxLength: 3 }).map((all) => all.join(", ")),
    );
    const maybe = (each) => fc.option(each, { nil: undefined, freq: 2 });
    const options = fc.record({
      name: maybe(fc.constant("shop")),
      level: maybe(rules),
      handlerLevel: maybe(level),
    });
    const steps = fc.array(fc.tuple(fc.nat(9), fc.oneof(fc.constantFrom(["a"], ["b"], [""], null), rules)));
    vi.spyOn(process.stderr, "write").mockReturnValue(true);
    fc.assert(
      fc.property(options, maybe(rules), steps, (given, fromEnv, all) => {
        vi.stubEnv("LOG_LEVEL", fromEnv?.toString());
        expectSame((root) => {
          const loggers = [root];
          for (const [pick, step] of all) {
            const log = loggers[pick % loggers.length];
            if (Array.isArray(step)) loggers.push(log.child(step[0]));
            else log.setLevel(step);
          }
          for (const log of loggers) for (const method of LEVELS) log[method]("m");
        }, given);
      }),
    );
  });

  test.each([
    ["a cycle to the attrs", (log) => log.info("m", selfish({}))],
    [
      "deep nesting",
      (log) =>
        log.info(
          "m",
          range(99).reduce((inner) => ({ inner }), {}),
        ),
    ],
    ["a request", (log) => log.info("m", { request: new Request(URLS[1]) })],
    ["an OAuth redirect's query", (log) => log.info("m", new URLSearchParams("code=abc123&state=xyz"))],
    ["a child with null for attrs", (log) => log.child("a", null).info("m")],
    ["an object that is no event", (log) => log.info("m", { step: { id: 1, preventDefault() {} } })],
    ...[undefined, "text"].map((shown) => {
      const thrown = Object.assign(new Error("no"), { toJSON: () => shown });
      return [`an error whose toJSON gives ${shown}`, (log) => log.error(thrown)];
    }),
    ["URLs as keys", (log) => log.info("m", { "/?token=a": 1, "/?token=b": 2 })],
  ])("for %s", (_, act) => {
    expect(expectSame(act)).toHaveLength(1);
  });

  test.each([
    ["AggregateError", new AggregateError([new Error("a")], "all")],
    ["AbortError", new DOMException("no", "AbortError")],
    ["RangeError", new (class _b extends RangeError {})("no")],
  ])("for an error of the type %s", (type, thrown) => {
    expect(expectSame((log) => log.error(thrown))).toMatchObject([{ err: { type } }]);
  });
});

describe("any value is safe to log", () => {
  const TRAPS = ["get", "has", "ownKeys", "getPrototypeOf", "getOwnPropertyDescriptor"];
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  /** Throws from its nth trap on. */
  const flaky = (target, traps, after) => {
    let calls = 0;
    const trap = (each) => [each, (...args) => (calls++ < after ? Reflect[each](...args) : throwing())];
    return new Proxy(target, Object.fromEntries(traps.map(trap)));
  };
  /** As functions, since fast-check itself would trip over the values. */
  const hostile = fc.oneof(
    fc
      .oneof(
        value,
        fc.anything({ withBigInt: true, withBoxedValues: true, withMap: true, withTypedArray: true }),
      )
      .map((each) => () => each),
    fc
      .tuple(fc.constantFrom({ a: 1 }, [1], new Error("e"), throwing), fc.subarray(TRAPS), fc.nat(30))
      .map((all) => () => flaky(...all)),
    fc.constantFrom(
      () => revoked.proxy,
      () => globalThis,
      () => new Event("open"),
      () => lite.lazy(throwing),
      () => lite.lazy(() => Promise.reject(new Error("late"))),
      () => withGetter(() => Promise.reject(new Error("late"))),
      () =>
        withGetter(() => {
          throw revoked.proxy;
        }),
      () => Object.defineProperty(new Error("e"), "name", { get: throwing }),
      () => Object.assign(new Error("e"), { toJSON: () => null }),
      () => ({ [Symbol.toStringTag]: "Map" }),
    ),
  );

  test("each call gives one record, and no fault", () => {
    const args = fc.array(fc.tuple(hostile, fc.boolean()), { maxLength: 3 });
    const made = (all) => all.map(([make, isNested]) => (isNested ? { each: make() } : make()));
    fc.assert(
      fc.property(args, args, (bound, own) => {
        printed = [];
        const records = recordsFrom(lite, (log) => log.with(...made(bound)).info(...made(own)));
        expect([records.length, faults()]).toEqual([1, []]);
      }),
    );
  });

  const endless = () => ({
    get a() {
      return endless();
    },
    get b() {
      return endless();
    },
  });

  test.each([
    ["a long text", () => "x".repeat(5e6)],
    ["a sparse array", () => new Array(2 ** 32 - 1)],
    ["a tree that doubles", () => range(30).reduce((inner) => [inner, inner], [])],
    ["getters with no end", endless],
    ["a text of parameters", () => "?a%3F%26=".repeat(3e5)],
    ["a huge BigInt", () => 1n << 50_000_000n],
  ])("%s is cut, with a mark", { tags: "heavy" }, (_, make) => {
    const json = JSON.stringify(logged(make()));
    expect(json).toContain("[Truncated]");
    expect(json.length).toBeLessThan(3e6);
  });

  test("a huge string leaves room for what follows it", () => {
    const records = recordsFrom(lite, (log) =>
      log.error("m", { a: "x".repeat(2e6), id: 7 }, new Error("no")),
    );
    expect(records).toMatchObject([{ id: 7, err: { message: "no" } }]);
  });

  test("what was given stays as it is, and a bound value is copied", () => {
    const user = Object.freeze({ password: "p", tags: ["a"] });
    const records = recordsFrom(lite, (log) => {
      const child = log.child({ user });
      user.tags.push("b");
      child.info("m", Object.freeze({ err: Object.freeze(new Error("e")) }));
    });
    expect(records).toMatchObject([{ user: { password: R, tags: ["a"] }, err: { message: "e" } }]);
  });

  test("a getter that logs twice comes to an end, and that is told", () => {
    linesFrom(lite, (log) => {
      const loud = withGetter(() => [log.info("m", loud), log.info("m", loud)]);
      log.info("m", loud);
    });
    expect(faults()).toEqual([expect.stringContaining("keeps logging")]);
  });

  test("an error of axios loses its request", () => {
    const config = { method: "post", url: "/login", data: '{"password":"hunter2"}' };
    const failed = Object.assign(new Error("no"), {
      isAxiosError: true,
      config,
      status: 401,
      toJSON: () => ({ config }),
    });
    expect(logged(failed)).toEqual({
      type: "Error",
      message: "no",
      stack: failed.stack,
      method: "post",
      url: "/login",
      status: 401,
    });
  });
});

describe("the logger", () => {
  test("configure reaches children that were made earlier, and can be undone", () => {
    const lines = [];
    const cart = lite.log.child("cart", { ssn: 1 });
    const also = [lite.jsonHandler({ sink: (line) => lines.push(JSON.parse(line)) })];
    const undo = lite.configure({ name: "shop", level: "debug", redact: ["ssn"], also });
    cart.debug("m");
    undo();
    cart.info("after");
    expect(lines).toMatchObject([{ logger: "shop.cart", msg: "m", ssn: R }]);
  });

  test("configure flushes the handlers that it replaces", () => {
    const flush = vi.fn();
    onTestFinished(lite.configure({ also: [lite.jsonHandler({ sink: { write() {}, flush } })] }));
    lite.configure();
    expect(flush).toHaveBeenCalledOnce();
  });

  test("a lazy runs once for each record that is written", () => {
    const compute = vi.fn(() => ({ n: compute.mock.calls.length }));
    const records = recordsFrom(lite, (log) => {
      const { debug, info } = log.with(lite.lazy(compute));
      for (const method of [info, debug, info]) method("m");
    });
    expect(records).toMatchObject([{ n: 1 }, { n: 2 }]);
  });

  test("panic logs, and then throws", () => {
    const cause = new Error("cause");
    const records = recordsFrom(lite, (log) =>
      expect(() => log.panic("gone", cause)).toThrow(expect.objectContaining({ message: "gone", cause })),
    );
    expect(records).toMatchObject([{ level: "PANIC", msg: "gone" }]);
  });

  test("flush waits for a sink, and a sink's faults are told and not thrown", async () => {
    const taken = [];
    const slow = (line) => new Promise((done) => setTimeout(() => done(taken.push(line))));
    const sinks = [throwing, async () => throwing(), { write() {}, flush: throwing }, slow];
    const log = lite.createLogger({ also: sinks.map((sink) => lite.jsonHandler({ sink })) });
    log.info("m");
    await log.flush();
    expect([taken.length, faults()]).toEqual([1, range(3).map(() => "slogline: no")]);
  });

  test("a stream is given the line alone", () => {
    const write = vi.fn();
    lite.createLogger({ also: [lite.jsonHandler({ sink: { write } })] }).error("m");
    expect(write.mock.calls).toEqual([[expect.stringMatching(/"msg":"m"}\n$/)]]);
  });

  test("a server's console gets nested attrs whole, and no control character", () => {
    lite.createLogger().warn("a\x1b[2J\nb", { a: { b: { c: { d: 1 } } } });
    expect(printed[0].slice(-2)).toEqual(["a%1B[2J\n  │ b", '{"a":{"b":{"c":{"d":1}}}}']);
  });

  test("a bad LOG_LEVEL gets a warning, and is ignored", () => {
    vi.stubEnv("LOG_LEVEL", "loud");
    expect(linesFrom(lite, (log) => log.info("m"))).toHaveLength(1);
    expect(faults()).toEqual(['slogline: ignoring "loud" in LOG_LEVEL']);
  });

  test("any option may be undefined", () => {
    const unset = { name: undefined, level: undefined, attrs: undefined, redact: undefined };
    lite.createLogger({ ...unset, also: undefined }).info("m");
    lite.createLogger({ level: null, also: [lite.jsonHandler({ sink: undefined, level: null })] }).info("m");
    expect(printed).toHaveLength(3);
  });
});

describe("what lite lacks is refused", () => {
  test.each([
    [() => lite.configure({ format: "json" }), 'configure of slogline/lite has no option "format"'],
    [() => lite.createLogger({ redact: { keys: [] } }), 'option "redact" must be an array'],
    [() => lite.createLogger({ redact: ["a..b"] }), "a key or a path"],
    [() => lite.createLogger({ level: "loud" }), '"loud" is no level'],
    [() => lite.createLogger({ also: [full.jsonHandler()] }), "the jsonHandler of slogline/lite"],
    [() => lite.jsonHandler({ preset: "ecs" }), 'no option "preset"'],
    [() => lite.jsonHandler({ sink: "/logs" }), 'option "sink" must be'],
    [() => lite.log.child("a", {}, { inherit: false }), "no child() with such arguments"],
    [() => lite.log.child({ a: 1 }, { b: 2 }), "no child() with such arguments"],
    [() => lite.log.child(7), "no child() with such arguments"],
    [() => lite.logUncaught(full.log), "a logger of slogline/lite"],
  ])("%s", (act, message) => {
    expect(act).toThrow(message);
  });

  test("each other method of the main logger says where it is", () => {
    const names = [...Object.keys(full.log), ...Object.getOwnPropertyNames(Object.getPrototypeOf(full.log))];
    const kept = [...LEVELS, "panic", "child", "with", "setLevel", "flush", "constructor", "name", "level"];
    for (const each of names.filter((other) => !kept.includes(other)))
      expect(() => lite.log[each](), each).toThrow(`slogline/lite has no ${each}(); use "slogline"`);
  });

  test("the main entry has each of its exports", () => {
    const names = ["configure", "createLogger", "jsonHandler", "lazy", "log", "logUncaught", "secret"];
    expect(Object.keys(lite).sort()).toEqual(names);
    expect(Object.keys(full)).toEqual(expect.arrayContaining(names));
  });
});
