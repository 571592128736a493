import { createSecretKey } from "node:crypto";
import { describe, expect, test } from "vitest";
import { logged } from "../helpers/capture.js";

const R = "[Redacted]";

class Money {
  #cents = 5;
  add(cents) {
    this.#cents += cents;
  }
}

class Failed extends Event {
  #error = new Error("boom");
  get error() {
    return this.#error;
  }
}

const aborted = new AbortController();
aborted.abort("too slow");

test.each([
  ["an event", new Event("open"), { type: "open" }],
  [
    "a custom event",
    new CustomEvent("pay", { detail: { token: "t" } }),
    { type: "pay", detail: { token: "[Redacted]" } },
  ],
  ["a message event", new MessageEvent("message", { data: [1] }), { type: "message", data: [1] }],
  [
    "an event of one's own",
    new Failed("error"),
    { type: "error", error: expect.objectContaining({ message: "boom" }) },
  ],
  ["a blob", new Blob(["abc"], { type: "text/plain" }), { kind: "Blob", size: 3, type: "text/plain" }],
  [
    "a file",
    new File(["a"], "a.txt", { lastModified: 7 }),
    { type: "File", name: "a.txt", size: 1, lastModified: 7 },
  ],
  ["a signal", aborted.signal, { type: "AbortSignal", aborted: true, reason: "too slow" }],
  [
    "a controller",
    new AbortController(),
    { type: "AbortController", signal: { type: "AbortSignal", aborted: false } },
  ],
  [
    "iterators",
    [new Map().keys(), [].values(), (function* () {})()],
    ["[Map Iterator]", "[Array Iterator]", "[Generator]"],
  ],
  ["private fields only", new Money(), "[Money]"],
  ["a formatter", new Intl.NumberFormat(), "[Intl.NumberFormat]"],
  ["a key", createSecretKey(Buffer.from("k")), "[KeyObject]"],
  ["the global object", globalThis, expect.stringMatching(/^\[\w+\]$/)],
])("%s", (_, value, expected) => {
  expect(logged({ value }).value).toEqual(expected);
});

describe("what was typed", () => {
  /** As a browser makes it: with getters, and here with a field of one's choice for its target. */
  function keydown(field) {
    const fields = { key: "q", code: "KeyQ", keyCode: 81, view: null, target: field };
    const getters = Object.entries(fields).map(([name, value]) => [
      name,
      { get: () => value, enumerable: true },
    ]);
    return Object.create(
      Object.create({ type: "keydown", preventDefault() {} }, Object.fromEntries(getters)),
    );
  }
  const input = (fields) => ({ nodeType: 1, nodeName: "INPUT", type: "text", ...fields });

  test.each([
    [input({ type: "password" }), R],
    [input({ autocomplete: "cc-number" }), R],
    [input({ name: "user[password]" }), R],
    [{ nodeType: 1, nodeName: "SIGN-IN" }, R],
    [null, R],
    [input({ name: "shipping" }), "q"],
    [{ nodeType: 1, nodeName: "BODY" }, "q"],
  ])("into %j is %s", (field, key) => {
    expect(logged({ event: keydown(field) }).event).toMatchObject({ type: "keydown", key });
  });

  test("is hidden in React's wrapper too, which is logged as the event inside", () => {
    class SyntheticEvent {
      nativeEvent = keydown(input({ type: "password" }));
      target = this.nativeEvent.target;
      key = "q";
      _targetInst = { memoizedProps: { value: "q" } };
      preventDefault() {}
    }
    const event = new SyntheticEvent();
    expect(logged({ event }).event).toEqual(logged({ event: event.nativeEvent }).event);
  });
});

test.each([
  ["https://shop.test/?code=abc123&state=xyz", true],
  ["https://shop.test/#state=xyz&code=abc", true],
  ["https://shop.test/auth/callback?code=abcdef", true],
  ["https://shop.test/?code=M.C507_BAY.2.U.aB!cD*eF$gH", true],
  ["https://shop.test/?code=SplxlOBeZQQYbYSxWxSbIA", true],
  ["https://shop.test/cart?code=SUMMER25", false],
  ["https://shop.test/authors?code=SUMMER25 ?state=x", false],
  ["https://shop.test/login?code=401", false],
  ["https://shop.test/?code=PAYMENT_DECLINED_BY_BANK", false],
])("the code in %s is that of an OAuth redirect: %s", (url, isHidden) => {
  expect(logged({ url }).url).toBe(isHidden ? url.replace(/code=[^&]*/, `code=${R}`) : url);
});

test("the query of an OAuth redirect loses its code, unless redaction is off", () => {
  const query = new URLSearchParams("code=abc123&state=xyz");
  expect([logged({ query }).query, logged({ query }, { redact: false }).query.code]).toEqual([
    { code: R, state: "xyz" },
    "abc123",
  ]);
});

test("an object with nothing to list is no empty set of attrs", () => {
  expect(logged(new Money())).toEqual({ "!BADKEY": "[Money]" });
});
