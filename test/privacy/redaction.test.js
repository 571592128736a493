import { inspect } from "node:util";
import { createLogger, lazy, multiHandler, secret, withContext } from "slogline";
import { expect, test } from "vitest";
import { inEveryFormat, logged } from "../helpers/capture.js";

const R = "[Redacted]";

test("the default keys, in any spelling and at any depth, with the input untouched", () => {
  const names =
    "password PASSWD Secret token Authorization proxy_authorization cookie Set-Cookie apiKey X-API-Key access_token refreshToken client-secret privateKey db.password".split(
      " ",
    );
  const fields = Object.fromEntries(names.map((name) => [name, { any: "thing" }]));
  const { a, ...rest } = logged({ a: [{ b: fields }], tokens: 3, passwordHint: "h", secret: undefined });
  expect(Object.values(a[0].b)).toEqual(names.map(() => R));
  expect(rest).toEqual({ tokens: 3, passwordHint: "h" });
  expect(fields.password).toEqual({ any: "thing" });
});

test("own keys and paths", () => {
  const redact = ["ssn", "card.number", "users.*.email", "pins[*]", 'h["x-y"]'];
  const attrs = {
    a: { SSN: 1 },
    card: { number: 1, brand: "v" },
    "card.number": 1,
    number: 2,
    users: [{ email: 1, id: 3 }],
    email: 4,
    pins: [1],
    h: { "x-y": 1 },
    token: 1,
  };
  expect(logged(attrs, { redact })).toEqual({
    a: { SSN: R },
    card: { number: R, brand: "v" },
    "card.number": R,
    number: 2,
    users: [{ email: R, id: 3 }],
    email: 4,
    pins: [R],
    h: { "x-y": R },
    token: R,
  });
});

test("the long form, and off", () => {
  const redact = { keys: ["a"], paths: ["b.c"], patterns: [/sk_\w+/], censor: "$&*", defaults: false };
  expect(logged({ a: 1, b: { c: 1 }, token: "sk_1 and sk_2", s: secret(1) }, { redact })).toEqual({
    a: "$&*",
    b: { c: "$&*" },
    token: "$&* and $&*",
    s: "$&*",
  });
  expect(logged({ token: "t", s: secret(1) }, { redact: false })).toEqual({ token: "t", s: R });
});

const redact = { keys: ["card.number"], patterns: [/sk_\w+/] };
const ROUTES = {
  bound: (log) => log.with({ token: "LEAK" }).info("m"),
  "set later": (log) => log.child("c").with().setAttrs({ token: "LEAK" }) ?? log.info("m", "token", "LEAK"),
  "a path through a group": (log) =>
    log.withGroup("card").with({ number: "LEAK" }).info("m", { number: "LEAK" }),
  "a path inside a group": (log) => log.withGroup("req").info("m", { card: { number: "LEAK" } }),
  "a group with a secret name": (log) => log.withGroup("cookie").with({ a: "LEAK" }).info("m", { b: "LEAK" }),
  lazy: (log) => log.info("m", { a: lazy(() => ({ token: "LEAK" })) }),
  "a bound lazy on a path": (log) =>
    log.with({ card: lazy(() => ({ number: "LEAK" })), list: [lazy(() => "sk_LEAK")] }).info("m"),
  context: (log) => withContext({ token: "LEAK" }, () => log.withGroup("g").info("m", { a: 1 })),
  "an error's fields and text": (log) =>
    log.error(Object.assign(new Error("bad sk_LEAK at db://u:LEAK@h/x"), { token: "LEAK" })),
  "Map and Headers": (log) => log.info("m", new Map([["token", "LEAK"]]), new Headers({ cookie: "LEAK" })),
  "the message": (log) => log.info("key sk_LEAK"),
  "the edge of the size limit": (log) =>
    log.info("m", { a: `${" ".repeat(2 ** 20 - 4250)}${"sk_LEAK ".repeat(2000)}` }),
};

test.each(Object.entries(ROUTES))("%s, in every format and behind a handler of one's own", (_, act) => {
  const seen = [];
  const own = {
    enabled: () => true,
    handle: (record) => seen.push(record),
    withAttrs: (attrs) => seen.push(attrs) && own,
    withGroup: () => own,
  };
  act(createLogger({ handler: own, redact }));
  act(createLogger({ handler: multiHandler(own), redact }));
  for (const output of [
    ...inEveryFormat(act, { redact }),
    inspect(seen, { depth: null, showHidden: true, maxStringLength: null }),
  ]) {
    expect([output.includes(R), output.includes("LEAK")]).toEqual([true, false]);
  }
});

test("a secret prints nowhere, and can be read back", () => {
  const key = secret("LEAK");
  expect(`${key} ${JSON.stringify({ key })} ${inspect(key, { showHidden: true })}`).not.toContain("LEAK");
  expect(key.reveal()).toBe("LEAK");
});
