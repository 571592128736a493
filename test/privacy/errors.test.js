import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { capture, logged } from "../helpers/capture.js";
import { RANDOM, SECRET } from "./secrets-table.js";

const R = "[Redacted]";
const errorWith = (fields, message = "m") => Object.assign(new Error(message), fields);

/** The ways in which a value comes to be hidden. */
const JUDGED = [
  (value) => ({ password: value }),
  (value) => ({ credentials: { deep: [{ any: value }] } }),
  (value) => ({ ssn: value }),
  (value) => ({ card: [0, value] }),
  (value) => ({ query: "select $1", params: [value] }),
  (value) => ({ context: { key: "password", value } }),
  (value) => ({ details: [{ path: ["user", "password"], message: "no", input: value }] }),
  (value) => ({ errors: [{ instancePath: "/user/password/0", data: value }] }),
  (value) => ({ node: { kind: "ValueNode", value } }),
  (value) => ({ spawnargs: ["--token", value] }),
  (value) => ({ address: new URL(`db://u:${encodeURIComponent(value)}@h`), pass: value }),
  (value) => ({ command: { name: "auth", args: ["user", value] } }),
];
/** The ways in which an error repeats one. */
const REPEATED = [
  (value) => ({ message: `got ${value} here` }),
  (value) => ({ stack: `Error: got ${value}\n    at f (/a.js:1:2)` }),
  (value) => ({ stack: `Error: syntax\n    at or near ${value}\n    at f (/a.js:1:2)` }),
  (value) => ({ received: value }),
  (value) => ({ hint: [{ text: JSON.stringify({ x: value }) }] }),
  (value) => ({ url: new URL(`https://h.test/${encodeURIComponent(value)}`) }),
  (value) => ({ detail: `near '${value.replaceAll("'", "''")}'` }),
];
/** Given the fields of two errors, links those. */
const LINKS = [
  (a, b) => errorWith({ ...a, ...b }),
  (a, b) => errorWith({ ...a, cause: errorWith(b) }),
  (a, b) => errorWith({ ...b, any: { where: [errorWith(a)] } }),
  (a, b) => new AggregateError([errorWith(a), errorWith(b)]),
];

test("a value that is hidden in an error is hidden in all of it, and in those linked to it, but nowhere else", () => {
  const values = fc
    .string({ unit: fc.constantFrom(..."ab1 '\"\\/é%\n"), maxLength: 8 })
    .map((text) => `Zq${text}qZ`);
  const [judged, repeated, links] = [JUDGED, REPEATED, LINKS].map((ways) => fc.constantFrom(...ways));
  fc.assert(
    fc.property(values, judged, repeated, links, (value, judge, repeat, link) => {
      const attrs = { err: link(judge(value), repeat(value)), other: value };
      const { err, other } = logged(attrs, {
        redact: ["ssn", "*.card.1", "*.*.card.1", "*.*.*.card.1", "*.*.*.*.card.1"],
      });
      expect([JSON.stringify(err).match(/Zq|qZ/), other]).toEqual([null, value]);
    }),
  );
});

test.each([
  ["one that a search finds in text", { url: `/a?token=${SECRET}`, b: SECRET }, { b: R }],
  ["a number", { pin: 48213, received: 48213, line: 148213 }, { received: R, line: 148213 }],
  [
    "a short one, as a whole or in quotes",
    { token: "ab", a: "ab", b: "'ab' or ab", n: 7 },
    { a: R, b: `'${R}' or ab` },
  ],
  ["not as a part of a word", { token: "user", a: "users, a_user, user." }, { a: `users, a_user, ${R}.` }],
  ["but a long one even there", { token: RANDOM, a: `x${RANDOM}x` }, { a: `x${R}x` }],
  ["as a key", { token: SECRET, a: { [SECRET]: 1, other: 2 } }, { a: { [R]: 1, other: 2 } }],
  [
    "a header's credential",
    { authorization: `Bearer ${RANDOM}`, cookie: `a=b; sid=${SECRET}x`, a: `${RANDOM} ${SECRET}x` },
    { a: `${R} ${R}` },
  ],
  [
    "not the settings in a hidden object",
    { cookie: { domain: "a.test", maxAge: 3600, pass: "word" }, a: ["a.test", 3600, "word"] },
    { a: ["a.test", 3600, R] },
  ],
  ["not the name of its own field", { password: "password", path: ["password"] }, { path: ["password"] }],
  [
    "not a password that is the user's name",
    { url: "db://postgres:postgres@postgres" },
    { url: `db://postgres:${R}@postgres` },
  ],
  ["not one that may stay", { credentials: "include", a: "include" }, { a: "include" }],
  ["not a marker", { token: [() => {}, ""], a: [() => {}, ""] }, { a: ["[Function anonymous]", ""] }],
  ["not the text of a request", { requestBody: { token: "left" }, a: "left" }, { a: "left" }],
])("%s", (_, fields, expected) => {
  expect(logged(errorWith(fields)).err).toMatchObject(expected);
});

test("and in a cause that is logged after it", () => {
  const cause = new Error(`bad ${SECRET}`);
  expect(logged({ err: errorWith({ token: SECRET, cause }), cause }).cause.message).toBe(`bad ${R}`);
});

test("a large value that many errors share is read once", () => {
  let reads = 0;
  const params = Array.from({ length: 100 }, (_, i) => ({ toJSON: () => ++reads && `name-${i}` }));
  const errors = params.map((_, i) => errorWith({ query: "insert $1", params, stack: "" }, `no name-${i}`));
  expect([logged({ errors }).errors.map(({ message }) => message), reads]).toEqual([
    errors.map(() => `no ${R}`),
    100,
  ]);
});

test("a large value that leads back to its error is not used for another", () => {
  const shared = { list: Array(100).fill(1) };
  const [a, b] = [errorWith({ shared }), errorWith({ shared })];
  shared.first = a;
  expect(logged({ a, b })).toMatchObject({
    a: { shared: { first: "[Circular]" } },
    b: { shared: { first: { message: "m" } } },
  });
});

test("a field that is kept hides nothing, and shows what others hide", () => {
  const error = errorWith({
    token: SECRET,
    a: SECRET,
    password: RANDOM,
    list: [RANDOM],
    b: `pin=4821`,
    c: "4821",
  });
  expect(logged(error, { redact: { keep: ["token", "b", "err.list.0"] } }).err).toMatchObject({
    a: SECRET,
    list: [RANDOM],
    c: "4821",
  });
});

test("a message that lists issues as JSON, and a list of issues with no error", () => {
  const issues = [{ path: [{ key: "password" }], input: SECRET, message: `too short: ${SECRET}` }];
  const { log, lines, records } = capture();
  log.error(new Error(JSON.stringify(issues, null, 2)));
  log.info("m", { issues, after: "too short" }, { other: SECRET });
  expect(lines[0]).not.toContain(SECRET);
  expect(records()[1]).toMatchObject({ issues: [{ input: R, message: `too short: ${R}` }], other: SECRET });
});

test('"public-ip" leaves private addresses readable', () => {
  const kept =
    "10.0.0.1 172.16.0.1 192.168.1.1 169.254.0.1 100.64.0.1 fd12:3456::1 fe80::1ff:1 255.255.255.0";
  const attrs = {
    clientIp: "10.0.0.1",
    kept,
    hidden: "/ban/203.0.113.7 172.32.0.1 addr:2001:db8::8a2e:370:7334",
  };
  expect(logged(attrs, { redact: { personal: ["public-ip"] } })).toEqual({
    ...attrs,
    hidden: `/ban/${R} ${R} addr:${R}`,
  });
  expect(logged(attrs, { redact: { personal: true } }).clientIp).toBe(R);
});

describe("a failed command", () => {
  const failing = (options) => {
    const code = `process.stdout.write("héllo\\n" + "x".repeat(9000)); console.error("token=" + process.env.T); process.exitCode = 2`;
    try {
      execFileSync(process.execPath, ["-e", code], { stdio: "pipe", env: { T: SECRET }, ...options });
    } catch (error) {
      return error;
    }
  };

  test.each([{}, { encoding: "utf8" }])("has its output once, as short redacted text, with %j", (options) => {
    const { err } = logged(failing(options));
    expect(err).toMatchObject({
      status: 2,
      stdout: expect.stringMatching(/^héllo\nx+\[Truncated\]$/),
      stderr: `token=${R}\n`,
    });
    expect([err.output, Buffer.byteLength(JSON.stringify(err.stdout)) - 2]).toEqual([undefined, 4096]);
  });

  test.each([{ keep: ["stdout"] }, false])("has all of it with %j", (redact) => {
    expect(logged(failing(), { redact }).err.stdout).toHaveLength(9006);
  });
});

test("inside a group, a path that starts at the error hides the value's repeats too", () => {
  const { log, records } = capture({ redact: ["err.user.badge"] });
  log
    .withGroup("job")
    .error("m", Object.assign(new Error("no such badge B-7731"), { user: { badge: "B-7731" } }));
  expect(records()[0].job.err).toMatchObject({ message: `no such badge ${R}`, user: { badge: R } });
});
