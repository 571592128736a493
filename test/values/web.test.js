import { createSecretKey } from "node:crypto";
import { expect, test } from "vitest";
import { logged } from "../helpers/capture.js";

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

test("an object with nothing to list is no empty set of attrs", () => {
  expect(logged(new Money())).toEqual({ "!BADKEY": "[Money]" });
});
