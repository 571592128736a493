import { existsSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { handlerFrom, jsonHandler, multiHandler, withContext } from "slogline";
import { expect, test } from "vitest";
import { parseJson } from "../../src/viewer/records/parse-json.ts";
import { parseLogfmt, parsePairs } from "../../src/viewer/records/parse-logfmt.ts";
import { attrs as anyAttrs, key, text, value } from "../helpers/arbitraries.js";
import { capture } from "../helpers/capture.js";
import { exec, ROOT, recordsOf, scratch } from "../helpers/processes.js";

const open = { redact: false, paths: false };

/** Plain data with U+FFFD for each half of a surrogate pair in its strings. */
const wellFormed = (data) =>
  JSON.parse(JSON.stringify(data, (_, each) => (typeof each === "string" ? each.toWellFormed() : each)));

/** Keys with such a half are numbered, which formats.test.js holds. */
const attrs = anyAttrs.map((fields) =>
  JSON.parse(JSON.stringify(fields), (_, each) =>
    each && typeof each === "object" && !Array.isArray(each)
      ? Object.fromEntries(Object.entries(each).map(([name, inner]) => [name.toWellFormed(), inner]))
      : each,
  ),
);

/** The pairs that logfmt should hold for these attrs, worked out from the format's description. */
function flatten(fields, prefix, pairs = new Map()) {
  for (const [name, each] of Object.entries(fields)) {
    const path = prefix + (name.replace(/[\p{Cc} ="\u2028\u2029\ufffd\p{Cs}]/gu, "_") || "_");
    if (Array.isArray(each)) pairs.set(path, each);
    else if (each && typeof each === "object" && Object.keys(each).length) flatten(each, `${path}.`, pairs);
    else pairs.set(path, typeof each === "string" ? each : JSON.stringify(each));
  }
  return pairs;
}

function logfmtOf(message, fields) {
  const { log, lines } = capture({ format: "logfmt", ...open });
  log.info(message, { v: fields });
  return lines[0];
}

function expectPairs(pairs, message, fields) {
  const expected = flatten(wellFormed({ msg: message, v: fields }), "");
  const actual = pairs
    .slice(2)
    .map(([name, each]) => [name, Array.isArray(expected.get(name)) ? JSON.parse(each) : each]);
  expect(actual).toEqual([...expected]);
}

test("JSON reads back equal, from one line of valid UTF-8", () => {
  fc.assert(
    fc.property(text, attrs, (message, fields) => {
      const { log, lines, records } = capture(open);
      log.info(message, { v: fields });
      expect(lines[0]).toMatch(/^[^\n\r\u2028\u2029]*\n$/);
      expect(JSON.stringify([records()[0].msg, records()[0].v])).toBe(
        JSON.stringify(wellFormed([message, fields])),
      );
    }),
  );
});

test("logfmt reads back equal, with no key twice", () => {
  fc.assert(
    fc.property(text, attrs, (message, fields) => {
      const pairs = parsePairs(logfmtOf(message, fields).slice(0, -1));
      expectPairs(
        pairs.map((pair) => [pair.key, pair.value]),
        message,
        fields,
      );
    }),
  );
});

const GOPATH = "/usr/share/gocode";
test.skipIf(!process.env.CI && !existsSync(join(GOPATH, "src/github.com/go-logfmt")))(
  "go-logfmt reads it back equal",
  () => {
    const samples = fc.sample(fc.tuple(text, attrs), 1000);
    const input = samples.map(([message, fields]) => logfmtOf(message, fields)).join("");
    const env = { GOPATH, GO111MODULE: "off", GOFLAGS: "", GOCACHE: scratch() };
    const { stdout, stderr } = exec("go", ["run", join(ROOT, "test/helpers/decode-logfmt.go")], {
      input,
      env,
    });
    expect(stderr).toBe("");
    const decoded = recordsOf(stdout);
    expect(decoded).toHaveLength(samples.length);
    for (const [index, pairs] of decoded.entries()) expectPairs(pairs, ...samples[index]);
  },
);

test("any mix of children, groups and context gives the same attrs by every route, with no key twice", () => {
  const step = fc.oneof(
    anyAttrs.map((fields) => (log) => log.with(fields)),
    key.map((name) => (log) => log.withGroup(name)),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 12 }), anyAttrs, anyAttrs, (steps, context, fields) => {
      const entries = [];
      const keys = { time: "@t", level: "@l", msg: "@m" };
      const direct = capture({ ...open, handler: (sink) => jsonHandler({ sink, keys }) });
      const wrapped = capture({
        ...open,
        handler: (sink) =>
          multiHandler(
            jsonHandler({ sink, keys }),
            handlerFrom((entry) => entries.push(entry)),
          ),
      });
      const [json, logfmt] = [capture(open), capture({ ...open, format: "logfmt" })];
      for (const { log } of [direct, wrapped, json, logfmt]) {
        const child = steps.reduce((parent, derive) => derive(parent), log);
        for (let i = 0; i < 3; i++) withContext(context, () => child.info("m", fields));
      }
      for (const line of [...direct.lines, ...wrapped.lines]) {
        const { "@t": time, "@l": level, "@m": msg, ...rest } = JSON.parse(line);
        expect(Object.entries(rest).sort()).toEqual(Object.entries(wellFormed(entries[0].attrs)).sort());
      }
      // The viewer's parser keeps both of two equal keys, where JSON.parse keeps one.
      for (const line of json.lines)
        expect(JSON.stringify(parseJson(line.trimEnd()))).toBe(JSON.stringify(JSON.parse(line)));
      for (const line of logfmt.lines) {
        const names = parsePairs(line.slice(0, -1)).map((pair) => pair.key);
        expect([...new Set(names)]).toEqual(names);
      }
    }),
  );
});

test("numbers print as JavaScript prints them", () => {
  const decimals = fc.tuple(fc.integer(), fc.nat(9)).map(([digits, places]) => digits / 10 ** places);
  const { log, lines } = capture();
  const numbers = fc.sample(
    fc.oneof(decimals, fc.maxSafeInteger(), fc.double({ noNaN: true, noDefaultInfinity: true })),
    20_000,
  );
  log.info("m", { numbers });
  expect(lines[0]).toContain(JSON.stringify(numbers));
});

test("the viewer's JSON parser agrees with JSON.parse", () => {
  fc.assert(
    fc.property(
      value,
      (each) => void expect(JSON.stringify(parseJson(JSON.stringify(each)))).toBe(JSON.stringify(each)),
    ),
  );
  for (const bad of [
    '{"a":1',
    '{"a":01}',
    '{"a":1}x',
    '{"a":tru}',
    "{a:1}",
    '{"a":"\\q"}',
    "[1,]",
    '{"a":}',
    "",
  ]) {
    expect(parseJson(bad), bad).toBeUndefined();
  }
});

test("the viewer's parsers take any bytes", () => {
  const soup = fc.string({
    unit: fc.constantFrom(...'ab.#1= "\\{}[]:,', "__proto__", "\\u", "\\x"),
    maxLength: 40,
  });
  fc.assert(
    fc.property(
      fc.oneof(
        soup,
        fc.uint8Array().map((bytes) => Buffer.from(bytes).toString()),
      ),
      (line) => {
        expect(["object", "undefined"]).toContain(typeof parseLogfmt(line));
        expect(() => parseJson(line)).not.toThrow();
      },
    ),
    { numRuns: 5000 },
  );
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test("numbers of every length print as JavaScript prints them", () => {
  const numbers = Array.from({ length: 11 }, (_, power) => 10 ** power)
    .flatMap((round) => [round - 1, round, round + 1])
    .flatMap((whole) => [whole, whole / 10, whole / 1000, whole / 10_000, -whole - 1]);
  const { log, lines } = capture();
  log.info("m", { numbers });
  expect(lines[0]).toContain(`"numbers":[${numbers}]`);
});

test("measured durations, and the neighbours of round numbers, keep every digit that JavaScript prints", () => {
  const fractions = fc.sample(fc.noBias(fc.tuple(fc.nat(), fc.nat(), fc.integer({ min: -3, max: 9 }))), 8000);
  const measured = fractions.map(([high, low, power]) => (high / 2 ** 31 + low / 2 ** 62) * 10 ** power);
  const shortened = measured.map((each, index) => Number(each.toPrecision(1 + (index % 17))));
  const neighbours = Array.from({ length: 40 }, (_, index) => [
    2 ** (index - 11),
    Number(`1e${(index % 13) - 4}`),
  ])
    .flat()
    .flatMap((round) => [-2, -1, 0, 2, 4].map((steps) => round * (1 + steps * 2 ** -53)));
  const numbers = [...measured, ...shortened, ...measured.map(Math.fround), ...neighbours];
  const { log, lines } = capture();
  log.info("m", { numbers });
  expect(lines[0].match(/\[(.*)\]/)[1].split(",")).toEqual(numbers.map(String));
});
