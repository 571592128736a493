import assert from "node:assert";
import { inspect } from "node:util";
import fc from "fast-check";
import { addSecret, createLogger, lazy } from "slogline";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { ValueSet } from "../../src/privacy/value-set.ts";
import { capture, inEveryFormat, logged } from "../helpers/capture.js";
import { exec, linesOf, project, range, recordsOf, run } from "../helpers/processes.js";
import { RANDOM, SECRET } from "./secrets-table.js";

const R = "[Redacted]";
const know = (...values) => {
  for (const value of values) onTestFinished(addSecret(value));
};
function knowing(value, action) {
  const forget = addSecret(value);
  try {
    return action();
  } finally {
    forget();
  }
}
function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

test("a set finds what a search for each value finds, as values come and go", () => {
  const of = (minLength, maxLength) =>
    fc.string({ unit: fc.constantFrom(..."abAé\u0161"), minLength, maxLength });
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 7 }),
      fc.array(of(7, 10)),
      fc.array(fc.nat(9)),
      of(0, 200),
      (shortest, long, gone, filler) => {
        const added = long.map((value) => value.slice(7 - shortest));
        const set = new ValueSet(shortest, (_, start, end) => [start, end]);
        const values = [...added];
        for (const value of added) set.add(value);
        for (const at of gone) set.delete(values.splice(at, 1)[0]);
        // Text is read in pieces of about 4,090 characters.
        const text = ".".repeat(filler.length % 2 ? 4080 : 0) + added.join("") + filler;
        const spans = [];
        set.find(text, spans);
        const expected = [...new Set(values)].flatMap((value) =>
          range(text.length).flatMap((at) => (text.startsWith(value, at) ? [[at, at + value.length]] : [])),
        );
        expect(spans.sort()).toEqual(expected.sort());
      },
    ),
  );
});

const secrets = fc
  .string({ unit: fc.constantFrom(..."xyzXYZ019 /+%&=\"'\\\n\té漢🎉"), minLength: 4, maxLength: 40 })
  .map((text) => `Q${text}Q`);
const ENCODINGS = [
  encodeURIComponent,
  encodeURI,
  (text) => encodeURIComponent(text).replace(/%../g, (found) => found.toLowerCase()),
  (text) => JSON.stringify(text).slice(1, -1),
  (text) =>
    JSON.stringify(text)
      .slice(1, -1)
      .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
      .replaceAll("/", "\\/"),
  (text) => inspect(text, { breakLength: Infinity }).slice(1, -1),
];
const only = { redact: { defaults: false } };

test("a secret is hidden exactly, under up to three encodings", () => {
  fc.assert(
    fc.property(secrets, fc.array(fc.constantFrom(...ENCODINGS), { maxLength: 3 }), (value, encodings) => {
      const encoded = encodings.reduce((text, encode) => encode(text), value);
      const { a } = knowing(value, () => logged({ a: `%41\\n <${encoded}> <${encoded}> %` }, only));
      expect(a).toBe(`%41\\n <${R}> <${R}> %`);
    }),
  );
});

test("and in a form's body", () => {
  know("a b&c d~");
  expect(logged({ a: String(new URLSearchParams({ k: "a b&c d~", n: 1 })) }).a).toBe(`k=${R}&n=1`);
});

test("in base64, what is left is the same whatever the secret was", () => {
  const around = fc.string({ maxLength: 7 });
  fc.assert(
    fc.property(
      secrets,
      around,
      around,
      fc.constantFrom("base64", "base64url"),
      (value, before, after, base) => {
        const other = `j${value.slice(1, -1)}j`;
        const [a, b] = [value, other].map((each) =>
          knowing(each, () => logged({ a: Buffer.from(before + each + after).toString(base) }, only).a),
        );
        expect([a, a.includes(R)]).toEqual([b, true]);
      },
    ),
  );
});

test("real errors and values that quote it with no name", () => {
  const [key, broken, number] = [RANDOM, "zzz1\nzzz2", "73914628"];
  know(`${key}\n`, broken, number);
  const act = (log) => {
    for (const _ of range(3)) {
      log.error(new Error(`Incorrect API key provided: ${key}`));
      log.error(thrownBy(() => assert.strictEqual(key, "other")));
      log.error(thrownBy(() => new Headers({ k: broken })));
      log.info(key, { n: +number, big: BigInt(number), list: [+number] });
      log
        .with({ [key]: new URL(`https://h.test/hook/${key}`) })
        .info("m", { a: lazy(() => [new Set([key])]) });
    }
  };
  for (const options of [{}, { redact: { defaults: "exact", keep: ["n", "a"] } }])
    for (const output of inEveryFormat(act, options))
      expect(output).not.toMatch(new RegExp(`${key}|zzz|${number}`));
  expect(logged({ key, n: +number, other: 1234567 }, { redact: false })).toEqual({
    key,
    n: +number,
    other: 1234567,
  });
  expect(logged({ n: +number, other: 1234567 })).toEqual({ n: R, other: 1234567 });
});

test("a long secret is hidden in parts too: line by line, or cut short", () => {
  const lines = range(12).map((i) => `${i}${RANDOM}`);
  know(lines.join("\n"), `${"long".repeat(200)}!`);
  expect(logged({ a: inspect({ k: lines.join("\n") }) }).a).not.toContain(RANDOM);
  expect(logged({ a: `<${"long".repeat(100)}...>`, b: `${"long".repeat(1e4)}.` })).toMatchObject({
    a: `<${R}...>`,
    b: expect.stringMatching(/^\[Redacted\](long){0,200}\.$/),
  });
});

test("adding or forgetting one reaches every cache, as if the logger were new", () => {
  const values = ["in-a-key", "in-a-value", "in_a_frame", "in-bound-attrs", "31415926"];
  const error = Object.assign(new Error("m"), { stack: "Error: m\n    at in_a_frame (/a.js:1:2)" });
  const odd = Object.assign(new Error("m"), { stack: `${error.stack}\n    at ?` });
  const setUp = (format) => {
    const { log, lines } = capture({ format });
    const child = range(9).reduce((parent, i) => parent.with({ i }), log.with({ b: "in-bound-attrs" }));
    return () => {
      for (const _ of range(3)) child.info("m", { "in-a-key": { v: "in-a-value", n: 31415926 }, error, odd });
      return lines.splice(0);
    };
  };
  fc.assert(
    fc.property(fc.constantFrom("json", "text"), fc.array(fc.constantFrom(...values)), (format, toggles) => {
      const warm = setUp(format);
      const active = new Map();
      try {
        for (const value of toggles) {
          warm();
          if (active.has(value)) active.get(value)(active.delete(value));
          else active.set(value, addSecret(value));
          const lines = warm();
          expect(lines).toEqual(setUp(format)());
          expect(values.filter((each) => !lines.join().includes(each)).sort()).toEqual(
            [...active.keys()].sort(),
          );
        }
      } finally {
        for (const forget of active.values()) forget();
      }
    }),
    { numRuns: 30 },
  );
});

test("each call is undone on its own, and once", () => {
  const [first, second] = [addSecret(RANDOM), addSecret(RANDOM)];
  first();
  first();
  expect(logged({ a: RANDOM }).a).toBe(R);
  second();
  expect(logged({ a: RANDOM }).a).toBe(RANDOM);
});

test("thousands that look alike, and thousands that have come and gone", () => {
  know(SECRET);
  const alike = range(2000).map((i) => `prefix-${i}-suffix`);
  const undos = alike.map((value) => addSecret(value));
  expect(new Set(logged({ alike }).alike)).toEqual(new Set([R]));
  for (const undo of undos) undo();
  expect(logged({ alike, a: SECRET })).toEqual({ alike, a: R });
});

test("nothing, a short value and a value of another type", () => {
  const { stdout, stderr } =
    run(`for (const value of [undefined, null, "", "abcde", "  ab  "]) addSecret(value)();
    addSecret("abcde"); log.info("abcde");`);
  expect([stdout, linesOf(stderr)]).toEqual([
    expect.stringContaining("abcde"),
    [expect.stringMatching(/under 6 char/)],
  ]);
  expect(() => addSecret(12345678)).toThrow(/must be a string; got a value of type number$/);
});

test("the ESM and CommonJS copies share them", () => {
  const app = `import { createRequire } from "node:module"; import { log } from "slogline";
    const child = log.with({ a: "${RANDOM}" }); child.info("m");
    createRequire(import.meta.url)("slogline").addSecret("${RANDOM}"); child.info("m");`;
  const options = { cwd: project({ "app.mjs": app }), env: { LOG_FORMAT: "json" } };
  expect(recordsOf(exec(process.execPath, ["app.mjs"], options).stdout)).toMatchObject([
    { a: RANDOM },
    { a: R },
  ]);
});

describe("redact.env", () => {
  afterEach(() => void vi.unstubAllEnvs());
  const on = { redact: { env: true } };

  test.each([
    ["STRIPE_SECRET_KEY", RANDOM, RANDOM],
    ["DB_PASSWORD", SECRET, SECRET],
    ["AWS_SECRET_ACCESS_KEY", `/${RANDOM}`, `/${RANDOM}`],
    ["SMTP_PASS", "correct horse", "correct horse"],
    ["DATABASE_URL", `postgres://app:p%40${SECRET}@db/x`, `p@${SECRET}`],
    ["SQL", `Server=db;Password=${SECRET};x=1`, SECRET],
    ["API_KEYS", `${SECRET},${RANDOM}`, SECRET],
    ["BASIC_AUTH", `admin:${SECRET}`, SECRET],
    ["X_PASSWORD", "Summerbreeze", "Summerbreeze"],
    ["JWT_SECRET", "some-plain-words", "some-plain-words"],
    ["AUTH_HEADER", `Bearer ${RANDOM}`, RANDOM],
    ["ALERT_WEBHOOK_URL", `https://h.test/hooks/${RANDOM}`, RANDOM],
  ])("hides what %s holds", (name, value, secret) => {
    vi.stubEnv(name, value);
    const attrs = { a: `<${secret}>` };
    expect([logged(attrs, on).a, logged(attrs).a]).toEqual([`<${R}>`, attrs.a]);
    expect(logged(attrs, { redact: { env: true, keep: [name] } })).toEqual(attrs);
  });

  test.each([
    ["ENABLE_AUTH", "enabled"],
    ["POSTGRES_PASSWORD", "postgres"],
    ["API_TOKEN", "a1b2"],
    ["GOOGLE_APPLICATION_CREDENTIALS", "/run/secrets/google"],
    ["TLS_KEY", "certs/server.pem"],
    ["SSH_KEY", String.raw`C:\keys\id`],
    ["AUTH", "https://auth.example.com"],
    ["JWT_SECRET", "$OTHER_SECRET"],
    ["TOKEN_HEADER", "x-auth-token"],
    ["DB_AUTH", "scram-sha-256"],
    ["REQUIRED_SECRETS", "DB_PASSWORD,API_KEY"],
    ["REGION", "eu-west-1"],
    ["WEBHOOK_URL", "https://h.test/hooks/notifications"],
  ])("passes over %s=%s", (name, a) => {
    vi.stubEnv(name, a);
    expect(logged({ a }, on)).toEqual({ a });
  });

  test("goes with addSecret, not by your own keys, and is checked", () => {
    vi.stubEnv("DB_PASS", SECRET).stubEnv("HOSTNAME", "web-7f9c");
    const { log, records } = capture({ redact: { env: true, keys: ["*name"], defaults: false } });
    know(RANDOM);
    log.info(`${SECRET} ${RANDOM} web-7f9c`);
    expect(records()[0].msg).toBe(`${R} ${R} web-7f9c`);
    expect(() => createLogger({ redact: { env: "yes" } })).toThrow(/"env" must be true or false/);
  });
});

test.each([
  ["addSecret(process.env.SHOP_TOKEN)", "{}"],
  ["", "{ redact: { env: true } }"],
  ["", "{ redact: { env: true }, onError(error) { throw error } }"],
  [
    "",
    "{ redact: { env: true }, sink() {}, also: [handlerFrom(sink)], onError: (error) => own.warn(error) }",
  ],
  ["fields = { password: process.env.SHOP_TOKEN }", "{}"],
])("a fault on stderr is redacted: %s %s", (setUp, options) => {
  const { stderr } = run(
    `let fields; ${setUp}; const { SHOP_TOKEN } = process.env;
    const sink = () => { throw Object.assign(new Error("refused " + SHOP_TOKEN + " at https://ada:pw" + 1234 + "@logs.test"), fields) };
    const own = createLogger({ sink, ...${options} }); own.info("m")`,
    { env: { SHOP_TOKEN: SECRET } },
  );
  expect(stderr).toContain(`refused ${R} at https://ada:${R}@logs.test`);
});
