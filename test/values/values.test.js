import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { createLogger, handlerFrom, lazy, logValue, secret } from "slogline";
import { createTestLogger } from "slogline/testing";
import { describe, expect, test } from "vitest";
import { key, text } from "../helpers/arbitraries.js";
import { capture, FORMATS, inEveryFormat, logged } from "../helpers/capture.js";
import { recordsOf, run } from "../helpers/processes.js";

const fail = () => {
  throw new Error("no");
};
const THROWN = "[Thrown: no]";
const looped = { a: 1 };
looped.self = [looped];
const twice = { a: 1 };
const revoked = Proxy.revocable({}, {});
revoked.revoke();

test.each([
  ["bigint", 10n ** 20n, "100000000000000000000"],
  ["non-finite numbers", [Number.NaN, Infinity, -Infinity], ["NaN", "Infinity", "-Infinity"]],
  ["dates", [new Date(0), new Date("x")], ["1970-01-01T00:00:00.000Z", "Invalid Date"]],
  [
    "URL",
    new URL("https://u:pw@h.test/p?a=1&API_KEY=k#access_token=t"),
    "https://u:[Redacted]@h.test/p?a=1&API_KEY=[Redacted]#access_token=[Redacted]",
  ],
  [
    "RegExp, symbol, function",
    [/a+/gi, Symbol("s"), fail, () => {}],
    ["/a+/gi", "s", "[Function fail]", "[Function anonymous]"],
  ],
  [
    "Map",
    new Map([
      ["a", new Set([1, 2])],
      [2, "b"],
      ["__proto__", 1],
    ]),
    JSON.parse('{"a":[1,2],"2":"b","__proto__":1}'),
  ],
  [
    "Map with keys that are no names",
    new Map([
      [{ id: 1 }, "a"],
      [1, "b"],
      ["1", "c"],
    ]),
    { "[entry 0]": { key: { id: 1 }, value: "a" }, "[entry 1]": { key: 1, value: "b" }, 1: "c" },
  ],
  ["Headers", new Headers({ Accept: "x", Cookie: "c" }), { accept: "x", cookie: "[Redacted]" }],
  ["URLSearchParams", new URLSearchParams("a=1&a=2&token=t"), { a: ["1", "2"], token: "[Redacted]" }],
  ["Buffer", Buffer.alloc(1 << 20, 0xab), `[Buffer(1048576)${" ab".repeat(16)} ...]`],
  [
    "typed arrays",
    [Float64Array.of(1.5), new ArrayBuffer(1)],
    ["[Float64Array(1) 1.5]", "[ArrayBuffer(1) 00]"],
  ],
  [
    "boxed and opaque objects",
    [Object("s"), Object(1n), Promise.resolve(), new WeakMap(), new ReadableStream()],
    ["s", "1", "[Promise]", "[WeakMap]", "[ReadableStream]"],
  ],
  [
    "another realm",
    runInNewContext("({ m: new Map([['a', [new Date(0)]]]) })"),
    { m: { a: ["1970-01-01T00:00:00.000Z"] } },
  ],
  ["logValue before toJSON", { [logValue]: () => ({ token: "t" }), toJSON: fail }, { token: "[Redacted]" }],
  ["toJSON", { pin: 1, toJSON: () => new Date(0) }, "1970-01-01T00:00:00.000Z"],
  [
    "a hook that returns its object",
    new (class {
      a = 1;
      toJSON() {
        return this;
      }
    })(),
    { a: 1 },
  ],
  [
    "a Map that hides its entries",
    Object.assign(new Map([["pin", 1]]), { toJSON: () => "hidden" }),
    "hidden",
  ],
  ["a lazy that gives a secret", lazy(() => lazy(() => secret(1))), "[Redacted]"],
  ["a cycle", looped, { a: 1, self: ["[Circular]"] }],
  ["a shared reference", [twice, twice], [{ a: 1 }, { a: 1 }]],
  [
    "a throwing getter",
    Object.defineProperty({ a: 1 }, "b", { get: fail, enumerable: true }),
    { a: 1, b: THROWN },
  ],
  [
    "throwing hooks and traps",
    [{ toJSON: fail }, lazy(fail), new Proxy({}, { ownKeys: fail }), new Proxy({}, { get: fail })],
    [THROWN, THROWN, THROWN, THROWN],
  ],
  ["a revoked proxy", [revoked.proxy], [expect.stringMatching(/^\[Thrown: .*revoked/)]],
  [
    "inherited and null prototypes",
    [Object.create({ a: 1 }), Object.assign(Object.create(null), { b: 2 })],
    [{}, { b: 2 }],
  ],
])("%s", (_, value, expected) => {
  expect(logged({ value, after: 1 })).toEqual({ value: expected, after: 1 });
  const { log, records } = createTestLogger();
  log.with({ bound: [value] }).info("m", { value });
  expect(records[0].attrs).toEqual({ bound: [expected], value: expected });
});

describe("limits", () => {
  const nest = (depth) => (depth ? { n: nest(depth - 1) } : "end");

  test("depth", () => {
    expect(logged({ n: nest(32) })).toEqual(nest(33));
    expect(logged({ n: nest(5) }, { limits: { depth: 2 } })).toEqual({ n: { n: { n: "[Truncated]" } } });
  });

  test("a string that fits is whole, and one that does not leaves room for what follows", () => {
    expect(logged({ a: "x".repeat(1_040_000) }).a).toHaveLength(1_040_000);
    expect(logged({ a: "x".repeat(2e6), list: Array(1e6).fill(1), id: 7 })).toMatchObject({
      a: expect.stringMatching(/x\[Truncated\]$/),
      id: 7,
    });
  });

  test.each(["json", "logfmt"])("%s stays within the size, whatever fills it", (format) => {
    const many = Object.fromEntries(Array.from({ length: 500 }, (_, i) => [`k${i}`, i]));
    for (const filler of [
      "\0".repeat(900),
      "漢".repeat(900),
      "🎉".repeat(900),
      Array(900).fill('"'),
      many,
      { ["k".repeat(5000)]: 1 },
    ]) {
      const { log, lines } = capture({ format, limits: { size: 2000 } });
      const child = log.with({ bound: filler }).with(many);
      for (let i = 0; i < 3; i++) child.info("m", { filler });
      log.info("m".repeat(5000), { filler });
      for (const line of lines) {
        expect(Buffer.byteLength(line)).toBeLessThanOrEqual(2000);
        expect(line).toContain("[Truncated]");
        if (format === "json") expect(JSON.stringify(JSON.parse(line))).toBe(line.trimEnd());
      }
    }
  });

  test.each([
    ["a 100 MB string", '"x".repeat(1e8)'],
    ["an error with a 50 MB message", 'new Error("x".repeat(5e7))'],
    ["ten million items", "new Array(1e7).fill(7)"],
    ["nesting 100,000 deep", "Array.from({ length: 1e5 }).reduce((inner) => ({ inner }), {})"],
    [
      "a graph of billions of nodes",
      "Array.from({ length: 12 }).reduce((x) => ({ a: x, b: x, c: x, d: [x, x, x, x], e: undefined }), {})",
    ],
    ["an endless Set", "Object.assign(new Set(), { *[Symbol.iterator]() { for (;;) yield 1; } })"],
    ["a bigint of 30 million digits", "1n << 100000000n"],
  ])("%s gives one marked record in 256 MB", { tags: "heavy" }, (_, make) => {
    const code = `const value = ${make}; const out = createLogger({ format: "json" });
      for (const format of ["json", "logfmt", "text"]) {
        const sink = (line) => out.info(format, { bytes: Buffer.byteLength(line), marked: line.includes("[Truncated]"), valid: format !== "json" || !!JSON.parse(line) });
        createLogger({ format, sink }).info("m", { value });
      }`;
    const { stdout, stderr } = run(code, { flags: ["--max-old-space-size=256"] });
    expect(stderr).toBe("");
    expect(recordsOf(stdout)).toMatchObject(FORMATS.map((msg) => ({ msg, marked: true, valid: true })));
    for (const { bytes } of recordsOf(stdout)) expect(bytes).toBeLessThan(1.1 * 2 ** 20);
  });
});

describe("any value", () => {
  const PLANTED = "planted-secret";
  const TRAPS = ["get", "has", "ownKeys", "getPrototypeOf", "getOwnPropertyDescriptor"];
  const leaf = fc.oneof(
    text,
    fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withBoxedValues: true,
      withNullPrototype: true,
      withSparseArray: true,
      maxDepth: 1,
    }),
    fc.constantFrom("password", "API_KEY", "Set-Cookie").map((name) => ({ [name]: PLANTED })),
    fc.constant(new Map([["token", PLANTED]])),
    fc.constant(secret(PLANTED)),
  );
  const { wild } = fc.letrec((tie) => {
    const object = fc.dictionary(key, tie("wild"), { maxKeys: 3 });
    return {
      wild: fc.oneof(
        { maxDepth: 4 },
        leaf,
        object,
        fc.array(tie("wild"), { maxLength: 3 }),
        object.map((fields) => Object.assign(fields, { loop: fields })),
        object.map((fields) => Object.defineProperty(fields, "bad", { get: fail, enumerable: true })),
        fc
          .tuple(fc.oneof(object, fc.array(leaf)), fc.constantFrom(...TRAPS))
          .map(([target, trap]) => [new Proxy(target, { [trap]: fail })]),
        tie("wild").map((cause) => Object.assign(new Error("e", { cause }), { secret: PLANTED })),
        tie("wild").map((inner) => lazy(() => inner)),
        tie("wild").map((inner) => ({ toJSON: () => inner })),
      ),
    };
  });

  test("never throws, changes nothing, parses, and shows no planted secret", () => {
    const picture = (value) => inspect(value, { depth: null, showProxy: true });
    fc.assert(
      fc.property(wild, (value) => {
        const before = picture(value);
        const faults = [];
        const act = (log) => {
          log.with({ value }).info("m", { again: value });
          const bare = Array.isArray(value) ? value[0] : value;
          log.with(bare).info(bare, bare, "k", bare);
        };
        const outputs = inEveryFormat(act, { onError: (error) => faults.push(error) });
        act(createLogger({ handler: handlerFrom((entry) => outputs.push(JSON.stringify(entry))) }));
        expect(faults).toEqual([]);
        expect(recordsOf(outputs[0])).toHaveLength(2);
        expect(outputs.join()).not.toContain(PLANTED);
        expect(picture(value)).toBe(before);
      }),
      { numRuns: 600 },
    );
  });
});

test("an empty list counts towards the size of what a handler is given", () => {
  const { log, records } = createTestLogger({ limits: { size: 2000 } });
  log.info("m", { lists: Array.from({ length: 5000 }, () => []) });
  expect(records[0].attrs.lists.length).toBeLessThanOrEqual(1000);
});
