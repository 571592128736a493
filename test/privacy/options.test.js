import { createHmac } from "node:crypto";
import { createLogger, lazy, secret } from "slogline";
import { toPino } from "slogline/pino";
import { describe, expect, test } from "vitest";
import { capture, inEveryFormat, logged } from "../helpers/capture.js";
import { IMPERSONAL_TEXTS, PERSONAL_TEXTS, SECRET } from "./secrets-table.js";

const R = "[Redacted]";

test("keys and keep take a RegExp, and * inside a name", () => {
  const redact = { keys: ["*email*", /^x-user-/g, "a.b*"], keep: ["*session*", /^csrf/] };
  const attrs = {
    WorkEMailAddress: 1,
    "x-user-id": 1,
    "x-user-name": 1,
    a: { bc: 1, cb: 1 },
    chat_session_id: 1,
    csrfToken: 1,
    text: "my_email=a",
  };
  expect(logged(attrs, { redact })).toEqual({
    ...attrs,
    WorkEMailAddress: R,
    "x-user-id": R,
    "x-user-name": R,
    a: { bc: R, cb: 1 },
    text: `my_email=${R}`,
  });
});

test.each([
  ["errors.password", { errors: { password: "too short" } }],
  ["logprobs.*.token", { logprobs: [{ token: "Hello", logprob: -0.3 }] }],
  ["chat.session_id", { chat: { session_id: "c1" } }],
])("the narrow path %s keeps what is otherwise hidden", (path, attrs) => {
  expect(logged(attrs)).not.toEqual(attrs);
  expect(logged({ ...attrs, password: "p", token: "t" }, { redact: { keep: [path] } })).toEqual({
    ...attrs,
    password: R,
    token: R,
  });
});

describe("a censor function", () => {
  test("is given the real value or the matched text, and the path", () => {
    const censor = (value, path) => `${path.join("/")}:${JSON.stringify(value).length}`;
    const attrs = { a: [{ password: { x: 1 } }], pin: lazy(() => 4821), url: "db://u:abc@h", s: secret(1) };
    expect(logged(attrs, { redact: { censor } })).toEqual({
      a: [{ password: "a/0/password:7" }],
      pin: "pin:4",
      url: "db://u:url:5@h",
      s: R,
    });
  });

  test("gives one hash however a secret arrives", () => {
    const censor = (value) => createHmac("sha256", "k").update(String(value)).digest("hex").slice(0, 12);
    const act = (log) => {
      for (let i = 0; i < 3; i++)
        log
          .with({ token: SECRET })
          .error(new Error(`db://u:${SECRET}@h`), { url: new URL(`db://u:${SECRET}@h`) });
      toPino(log).info("%j", { password: SECRET });
    };
    for (const output of inEveryFormat(act, { redact: { censor } }))
      expect([...new Set(output.match(/\b[\da-f]{12}\b/g))]).toEqual([censor(SECRET)]);
  });

  test.each([() => JSON.parse("{"), () => Promise.reject(new Error("no"))])(
    "that fails gives the usual mask",
    (censor) => {
      expect(logged({ token: 1, text: "token=abc" }, { redact: { censor } })).toEqual({
        token: R,
        text: `token=${R}`,
      });
    },
  );
});

describe("personal data", () => {
  const on = { redact: { personal: true } };

  test.each(PERSONAL_TEXTS)("%s", (marked) => {
    const a = marked.replace(/[«»]/g, "");
    expect([logged({ a }, on).a, logged({ a }).a]).toEqual([marked.replace(/«.*?»/g, R), a]);
  });

  test.each(IMPERSONAL_TEXTS)("%s stays", (a) => expect(logged({ a }, on)).toEqual({ a }));

  test("is found by a key's words", () => {
    const hidden =
      "email userEmail email_address phoneNumber mobile cardNumber clientIp x-forwarded-for remoteAddress iban SSN".split(
        " ",
      );
    const kept = {
      emailVerified: "2026",
      emailCount: 3,
      zip: "N1",
      phoneModel: "X",
      card: { brand: "visa" },
      version: "1.2.3.4",
      isMobile: true,
    };
    expect(logged({ ...Object.fromEntries(hidden.map((key) => [key, "x1"])), ...kept }, on)).toEqual({
      ...Object.fromEntries(hidden.map((key) => [key, R])),
      ...kept,
    });
  });

  test("by kind, with keep, with a censor, and without the other rules", () => {
    const attrs = { note: "ada@example.com 4111111111111111", support: "help@example.com", token: "t" };
    const redact = { personal: ["card"], censor: (value) => `*${value.slice(-4)}`, defaults: false };
    expect(logged(attrs, { redact })).toEqual({ ...attrs, note: "ada@example.com *1111" });
    expect(logged(attrs, { redact: { personal: ["email"], keep: ["support"] } })).toEqual({
      ...attrs,
      note: `${R} 4111111111111111`,
      token: R,
    });
    expect(() => createLogger({ redact: { personal: ["name"] } })).toThrow(/"personal" must be .*"email"/);
  });
});

describe("errors", () => {
  const failedQuery = () => {
    const cause = Object.assign(new Error('role "Ada Lovelace" is taken'), { hint: "Ada Lovelace" });
    const query = 'insert into "users" values ($1, $2)';
    return Object.assign(new Error(`${query} failed for Ada Lovelace`, { cause }), {
      query,
      parameters: ["Ada Lovelace", "users"],
    });
  };

  test("a query's values are hidden wherever they are repeated, and its SQL stays", () => {
    const act = (log) => {
      const error = failedQuery();
      log.error(error);
      log.with({ error }).error(`failed: ${error.message}`, new Error(error.message, { cause: error }));
    };
    for (const output of inEveryFormat(act)) expect(output).not.toContain("Lovelace");
    expect(logged(failedQuery()).err).toMatchObject({
      message: `insert into "users" values ($1, $2) failed for ${R}`,
      parameters: R,
    });
  });

  test("keep shows them again", () => {
    expect(logged(failedQuery(), { redact: { keep: ["parameters"] } }).err).toMatchObject({
      parameters: ["Ada Lovelace", "users"],
      cause: { hint: "Ada Lovelace" },
    });
  });

  test("the same names outside an error stay", () => {
    const attrs = { query: "q", params: { id: 1 }, method: "GET", url: "/", body: "b" };
    expect(logged(attrs)).toEqual(attrs);
  });

  // The shapes are those in the source of @prisma/client, mongodb and @ai-sdk/provider.
  test.each([
    [
      "Prisma's known error",
      "Raw query failed",
      {
        code: "P2010",
        meta: { driverAdapterError: { cause: { detail: "Failing row contains (1, Ada Lovelace)." } } },
      },
    ],
    [
      "Prisma's validation error",
      `Invalid \`prisma.user.create()\` invocation:\n\n{\n  data: {\n    password: "Lovelace",\n  }\n}`,
      { clientVersion: "7" },
    ],
    [
      "MongoDB's duplicate key",
      'E11000 duplicate key error dup key: { name: "Ada Lovelace" }',
      { keyPattern: { name: 1 }, keyValue: { name: "Ada Lovelace" } },
    ],
    [
      "MongoDB's bulk write",
      "E11000",
      { writeErrors: [{ index: 0, errmsg: "E11000", op: { name: "Ada Lovelace" } }] },
    ],
    [
      "the AI SDK's error",
      "rate limited",
      { url: "/", requestBodyValues: { model: "m", messages: ["Ada Lovelace".repeat(9000)] } },
    ],
  ])("%s", (_, message, fields) => {
    for (const output of inEveryFormat((log) => log.error(Object.assign(new Error(message), fields)))) {
      expect(output).not.toContain("Lovelace");
      expect(output).toContain(message.slice(0, 6));
    }
  });

  test("the reason for a failure shows, wherever the class keeps it", () => {
    class Refused extends Error {
      get code() {
        return "E_REFUSED";
      }
    }
    Refused.prototype.status = 404;
    const error = Object.defineProperty(new Refused("no"), "originalError", { value: new Error("why") });
    expect(logged(error).err).toMatchObject({
      code: "E_REFUSED",
      status: 404,
      originalError: { message: "why" },
    });
  });

  test("a response's body is short and redacted, bound or not", () => {
    const response = { status: 422, data: { reason: "bad zip", token: SECRET, rest: "x".repeat(9000) } };
    const err = Object.assign(new Error("422"), {
      isAxiosError: true,
      config: { method: "post", url: "/a" },
      response,
    });
    const { log, records } = capture();
    log.with({ bound: err }).error(err);
    for (const { body } of [records()[0].err, records()[0].bound]) {
      expect(body).toMatchObject({ reason: "bad zip", token: R });
      expect(JSON.stringify(body).length).toBeLessThan(1024);
    }
  });
});
