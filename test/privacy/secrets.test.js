import { createRequire } from "node:module";
import { inspect } from "node:util";
import fc from "fast-check";
import { withContext } from "slogline";
import { createTestLogger } from "slogline/testing";
import { describe, expect, test, vi } from "vitest";
import { inEveryFormat, logged } from "../helpers/capture.js";
import { maskByEverySearch, maskSecrets } from "../helpers/search.js";
import * as table from "./secrets-table.js";

const { SECRET, RANDOM, SHAPES } = table;
const R = "[Redacted]";

/** As JSON has it, and as a handler does, which is another way through the code. */
function expectLogged(attrs, expected, options) {
  const { log, records } = createTestLogger(options);
  log.info("m", attrs);
  expect([logged(attrs, options), records[0].attrs]).toEqual([expected, expected]);
}

test("the table has 150 of each half", () => {
  const hidden = table.SECRET_KEYS.length + table.SECRET_TEXTS.length + SHAPES.length;
  const kept = table.HARMLESS_KEYS.length + table.HARMLESS_TEXTS.length + table.HARMLESS_VALUES.length;
  expect([hidden >= 150, kept >= 150]).toEqual([true, true]);
});

describe("hidden", () => {
  test.each(table.SECRET_KEYS)("the key %s", (key) => {
    expectLogged({ a: { [key]: SECRET } }, { a: { [key]: R } });
    if (!key.includes("/")) expectLogged({ a: `x ${key}=${SECRET} y` }, { a: `x ${key}=${R} y` });
  });

  test.each(table.SECRET_TEXTS)("%s", (text) => {
    expectLogged({ a: text.replaceAll("§", SECRET) }, { a: text.replaceAll("§", R) });
  });

  test.each(table.ODD_PASSWORDS)("the password %s in an address", (password) => {
    expectLogged({ a: `no postgres://app:${password}@db/x here` }, { a: `no postgres://app:${R}@db/x here` });
  });

  test.each(SHAPES.map((shape) => [shape.slice(0, 7), shape]))("the shape %s", (_, shape) => {
    expectLogged({ a: `got ${shape}, then`, b: [shape] }, { a: `got ${R}, then`, b: [R] });
  });

  test.each([
    [
      ["Host", "h", "Authorization", SECRET],
      ["Host", "h", "Authorization", R],
    ],
    [
      [
        ["cookie", "a"],
        ["password", "abc"],
      ],
      [
        ["cookie", R],
        ["password", R],
      ],
    ],
    [
      ["node", "app", "--token", SECRET, `--password=${SECRET}`],
      ["node", "app", "--token", R, `--password=${R}`],
    ],
    [[{ name: "DB_PASSWORD", value: SECRET }], [{ name: "DB_PASSWORD", value: R }]],
    [
      { mapsKey: RANDOM, cacheKey: RANDOM, session: RANDOM, pin: 1234 },
      { mapsKey: R, cacheKey: RANDOM, session: R, pin: R },
    ],
    [`/cb?code=${RANDOM}&key=${RANDOM}`, `/cb?code=${R}&key=${R}`],
    [`https://${RANDOM}@git.test/a`, `https://${R}@git.test/a`],
    [`https://hooks.slack.com/services/T0/B0/${RANDOM}`, `https://hooks.slack.com/services/T0/B0/${R}`],
    [`sent Basic ${btoa(`ada:${SECRET}`)}`, `sent Basic ${R}`],
    [`GET / HTTP/1.1\r\nCookie: a=1; b=${SECRET}\r\nHost: h`, `GET / HTTP/1.1\r\nCookie: ${R}\r\nHost: h`],
    [`Server=db;Password=a ${SECRET};x=1`, `Server=db;Password=${R};x=1`],
    [`{"cookies":{"a":"}${SECRET}"},"b":1}`, `{"cookies":"${R}","b":1}`],
    ['{"token":123456789,"a":1}', `{"token":"${R}","a":1}`],
    [String.raw`{\"pin\": 4821}`, String.raw`{\"pin\": \"${R}\"}`],
    [
      `Path \`password\` (\`${SECRET}\`, length 7) is shorter`,
      `Path \`password\` (\`${R}\`, length 7) is shorter`,
    ],
    [
      new Map([
        [SHAPES[2], 1],
        [SHAPES[3], 2],
      ]),
      { [R]: 1, [`${R}#2`]: 2 },
    ],
    [
      Object.assign(new Error("no"), { stack: "", command: { name: "auth", args: [SECRET] } }),
      { type: "Error", message: "no", stack: "", command: { name: "auth", args: [R] } },
    ],
    [{ hidden: SECRET, [inspect.custom]: () => ({ shown: 1 }) }, { shown: 1 }],
  ])("in a structure %#", (a, expected) => expectLogged({ a }, { a: expected }));
});

describe("kept", () => {
  test.each(table.HARMLESS_KEYS)("the key %s", (key) =>
    expectLogged({ a: { [key]: "abc123" } }, { a: { [key]: "abc123" } }),
  );
  test.each(table.HARMLESS_TEXTS)("%s", (a) => expectLogged({ a }, { a }));
  test.each(table.HARMLESS_VALUES)("%j", (a) => expectLogged({ a }, { a }));

  test("all of GitHub's webhook examples but their credentials", () => {
    const changed = new Set();
    const compare = (given, got, key) => {
      if (typeof given === "object" && given && typeof got === "object")
        for (const name in given) compare(given[name], got[name], name);
      else if (given !== got) changed.add(key);
    };
    for (const { examples } of createRequire(import.meta.url)("@octokit/webhooks-examples"))
      for (const payload of examples) compare(payload, logged({ payload }).payload, "");
    expect([...changed].sort()).toEqual(["download_url", "secret"]);
  });
});

test("the rules hold in the message, keys, bound attrs, context, stacks and causes", () => {
  const url = `postgres://app:${SECRET}/x@db/x`;
  const invalid = (() => {
    try {
      return new URL(url);
    } catch (error) {
      return error;
    }
  })();
  const broken = (() => {
    try {
      return JSON.parse(`{"user":"ada","password": ${SECRET}}`);
    } catch (error) {
      return error;
    }
  })();
  const act = (log) =>
    withContext({ a: url }, () => {
      const child = log.with({ b: url, c: { [url]: [url] } });
      for (let i = 0; i < 70; i++)
        child.error(`db: ${url}`, new Error(url, { cause: invalid }), broken, { [url]: 1 });
    });
  const { log, records } = createTestLogger();
  act(log);
  for (const output of [...inEveryFormat(act), JSON.stringify(records)]) {
    expect(output).toContain(`postgres://app:${R}@db/x`);
    expect(output).not.toContain(SECRET);
  }
});

test("process.env", () => {
  vi.stubEnv("DATABASE_URL", `postgres://app:${SECRET}@db/x`)
    .stubEnv("SMTP_PASS", SECRET)
    .stubEnv("REGION", "eu");
  for (const env of [process.env, { ...process.env }])
    expect(logged({ env }).env).toMatchObject({
      DATABASE_URL: `postgres://app:${R}@db/x`,
      SMTP_PASS: R,
      REGION: "eu",
    });
  vi.unstubAllEnvs();
});

test("keep exempts keys and paths from the built-in rules, but not from one's own", () => {
  const redact = { keep: ["sessionId", "debug.url", "ssn"], keys: ["ssn", "tax_id"] };
  const url = `/a?token=${SECRET}`;
  expectLogged(
    { sessionId: "s", debug: { url }, url, ssn: 1, text: "sessionId=s1 taxId=1" },
    { sessionId: "s", debug: { url }, url: `/a?token=${R}`, ssn: R, text: `sessionId=s1 taxId=${R}` },
    { redact },
  );
});

test('defaults: "exact" hides whole keys only', () => {
  const attrs = { dbPassword: "p", url: `db://u:${SECRET}@h`, list: ["--token", "t"] };
  expectLogged({ ...attrs, password: "p" }, { ...attrs, password: R }, { redact: { defaults: "exact" } });
  expectLogged({ ...attrs, password: "p" }, { ...attrs, password: "p" }, { redact: { defaults: false } });
});

test("one's own pattern is hidden in keys too", () => {
  expectLogged(
    { a: new Map([["acme_1", 3]]) },
    { a: { [R]: 3 } },
    { redact: { patterns: [/acme_\d/], defaults: false } },
  );
});

describe("the search", () => {
  const PIECES = [
    ..."password token auth Cookie session key Bearer basic -p --token mysql eyJaaaaaaaaa sk- :// a 1 %3D %20 ... -----BEGIN".split(
      " ",
    ),
    ..." =:\"'\\@/?&;,{[<>.-\n",
    "PRIVATE KEY-----",
  ];
  const text = fc
    .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 8 })
    .map((pieces) => pieces.join(""));

  test("finds the same with or without the quick scan in front", () => {
    fc.assert(
      fc.property(text, text, (a, b) => {
        const expected = maskByEverySearch(a + b);
        expectLogged({ a: a + b }, { a: expected });
      }),
      { numRuns: 1000 },
    );
  });

  // Not timed: at this size a quadratic search would take hours, where the whole test takes seconds.
  test("is linear: it gets through 1 MiB of any repeated text", { tags: "heavy" }, () => {
    const fill = (lead, unit) => `key ${lead}${unit.repeat(2 ** 20 / unit.length)}`;
    const units = [
      "auth=",
      "session:",
      "token:a",
      "?key=",
      "a://a:",
      "eyJaaaaaaaaa",
      " -p",
      "token='",
      "auth={",
      "\\",
      "Bearer ",
    ];
    fc.assert(
      fc.property(text, text, (lead, unit) => maskSecrets(fill(lead, unit)).startsWith("key ")),
      { numRuns: 40, examples: units.map((unit) => ["@", unit]) },
    );
  });
});

test("a value in a query or a form is hidden whole, whatever has been percent-encoded in it", () => {
  const password = fc
    .string({ unit: fc.constantFrom(..."&?#=%; aZ7"), minLength: 1 })
    .map((text) => text + SECRET);
  fc.assert(
    fc.property(password, (each) => {
      const form = `${new URLSearchParams({ password: each, page: 2 })}`;
      const masked = `password=${R}&page=2`;
      expectLogged({ a: form, b: `/login?${form}` }, { a: masked, b: `/login?${masked}` });
    }),
  );
});

test("the old and new values of a secret's key are hidden", () => {
  const change = (key, value) => ({ key, oldValue: value, newValue: value });
  expectLogged(
    { a: change("access_token", SECRET), b: change("theme", "dark") },
    { a: change("access_token", R), b: change("theme", "dark") },
  );
});
