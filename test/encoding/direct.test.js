// The direct writer takes a shape only at its second sighting, so an example that logs once never reaches it.
import { createLogger, jsonHandler, lazy } from "slogline";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Shapes } from "../../src/encoding/direct/shapes.ts";
import { capture, resolvedFirst, TIME } from "../helpers/capture.js";

const { of } = Shapes.prototype;
let taken = 0;

beforeAll(() => {
  Shapes.prototype.of = function (names) {
    const shape = of.call(this, names) ?? of.call(this, names);
    if (shape?.isPlain) taken++;
    return shape;
  };
});

afterAll(() => {
  Shapes.prototype.of = of;
});

const EXAMPLES = import.meta.glob([
  "../privacy/{options,paths,redaction,secrets}.test.js",
  "../values/*.test.js",
  "../logger/{logger,context-level}.test.js",
]);

describe.each(Object.entries(EXAMPLES))("at first sighting, %s", async (name, load) => {
  await load();
  test(`reaches the direct writer`, () => {
    expect(taken, name).toBeGreaterThan(0);
    taken = 0;
  });
});

test("the opening of a line is made anew when the time, the level's value or its name changes", () => {
  const levels = { notice: { value: 0 } };
  const lines = [];
  const handler = jsonHandler({ sink: (line) => lines.push(JSON.parse(line)), time: "epoch" });
  let now = TIME;
  const log = createLogger({ handler, levels, clock: () => now });
  log.info("m");
  log.notice("m");
  now++;
  log.notice("m");
  expect(lines.map(({ time, level }) => [time - TIME, level])).toEqual([
    [0, "INFO"],
    [0, "NOTICE"],
    [1, "NOTICE"],
  ]);
  const standard = jsonHandler({ sink: (line) => lines.push(JSON.parse(line)), labels: "standard" });
  for (const value of [0, 4])
    createLogger({ handler: standard, levels: { own: { value } }, clock: () => now }).own("m");
  expect(lines.slice(3).map(({ level }) => level)).toEqual(["INFO", "WARN"]);
});

test("a record that is logged in the middle of another leaves that one whole", () => {
  const outputs = [(json) => json, resolvedFirst].map((wrap) => {
    const { log, lines } = capture({ handler: (sink) => wrap(jsonHandler({ sink })) });
    log.info("outer", { a: 1, b: lazy(() => log.warn("inner", { c: [2] }) ?? 3), d: 4 });
    return lines;
  });
  expect(outputs[0]).toEqual(outputs[1]);
  expect(JSON.parse(outputs[0][1])).toMatchObject({ level: "INFO", msg: "outer", a: 1, b: 3, d: 4 });
});

test("a path that ends at an item hides it", () => {
  const { log, records } = capture({ redact: ["cards.0"] });
  log.info("m", { cards: ["first", "second"] });
  expect(records()[0].cards).toEqual(["[Redacted]", "second"]);
});

test("a line stays whole wherever a proxy stops answering", () => {
  const { log, records } = capture();
  for (let allowed = 0; allowed < 12; allowed++) {
    let asked = 0;
    const getPrototypeOf = () => (asked++ < allowed ? Array.prototype : JSON.parse("{"));
    log.info("m", { a: { list: [1, new Proxy([], { getPrototypeOf })] }, b: "kept" });
  }
  expect(records()).toMatchObject(Array(12).fill({ b: "kept" }));
});
