import { stripVTControlCharacters } from "node:util";
import fc from "fast-check";
import { levelName } from "slogline";
import { expect, test } from "vitest";
import { capture, ISO, TIME } from "../helpers/capture.js";

const withLine = (line, { text, ...options } = {}) =>
  capture({ format: "text", text: { time: "iso", line, ...text }, ...options });

function given(act, options) {
  const calls = [];
  act(withLine((...args) => `${calls.push(args)}`, options).log);
  return calls[0];
}

test("the parts and the entry", () => {
  const act = (log) => log.with({ a: 1 }).withGroup("g").audit("one\ntwo", { token: "t", sql: "x\ny" });
  const [entry, parts] = given(act, { name: "app", source: true, levels: { audit: { value: 5 } } });
  expect(parts).toEqual({
    time: ISO,
    tag: "AUD",
    name: "app",
    message: "one",
    attrs: "a=1 g.token=[Redacted]",
    source: expect.stringMatching(/own-line\.test\.js:\d+$/),
    details: expect.stringMatching(/^\n {2}│ two\n {2}│ g\.sql:\n {2}│ +x\n {2}│ +y$/),
  });
  expect(entry).toMatchObject({ time: TIME, level: 5, logger: "app", msg: "one\\ntwo" });
  expect([entry.attrs, levelName(entry)]).toEqual([
    { a: 1, g: { token: "[Redacted]", sql: "x\\ny" } },
    "AUDIT",
  ]);
});

test.each([false, true])("with color: %s, a part that is absent is empty", (color) => {
  const [, { tag, ...others }] = given((log) => log.info(""), { color, text: { time: false } });
  expect([stripVTControlCharacters(tag), tag !== "INF"]).toEqual(["INF", color]);
  expect(Object.values(others)).toEqual(Array(6).fill(""));
});

test("in expanded text a value with no key follows the message", () => {
  const messageOf = (...args) => given((log) => log.info(...args), { text: { expand: "always" } })[1].message;
  expect([messageOf("count", 5), messageOf("", 5)]).toEqual(["count 5", "5"]);
});

test("nothing means the usual layout, and a fault costs no record", async () => {
  const results = [() => "", () => undefined, () => 7, () => null.a, () => Promise.reject(new Error("late"))];
  const { log, lines, errors } = withLine(({ attrs }) => results[attrs.i]());
  for (const i of results.keys()) log.info("m", { i });
  await log.flush();
  expect(lines).toEqual(["\n", ...[1, 2, 3, 4].map((i) => expect.stringMatching(`INF m +i=${i}\n$`))]);
  expect(errors).toHaveLength(3);
});

test("JSON takes no notice of it", () => {
  const { log, records } = withLine(() => "text", { format: "json" });
  log.info("m");
  expect(records()).toMatchObject([{ msg: "m" }]);
});

test("no value can start a line or reach the terminal, whatever the layout prints", () => {
  const text = fc.string({
    unit: fc.constantFrom(..."\n\r\x1b\x85\u2028\u202e\b\v a=", "[2J", "INF forged"),
  });
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      text.map((each) => new Error(each, { cause: each })),
      fc.array(tie("value"), { maxLength: 4 }),
      fc.dictionary(text, tie("value"), { maxKeys: 3 }),
    ),
  }));
  const stringsIn = (data) =>
    typeof data === "object" && data ? Object.entries(data).flat().flatMap(stringsIn) : [`${data}`];
  const line = (entry, parts) => `> ${stringsIn(entry).join(" ")} ${Object.values(parts).join(" ")}`;
  fc.assert(
    fc.property(
      text,
      text,
      text,
      fc.array(value, { maxLength: 4 }),
      fc.constantFrom("always", "never"),
      (name, group, message, args, expand) => {
        const { log, lines, errors } = withLine(line, { name, text: { expand } });
        log
          .with(...args)
          .withGroup(group)
          .warn(message, ...args);
        const [first, ...others] = lines.join("").slice(0, -1).split("\n");
        expect([first[0], errors, others.filter((each) => !each.startsWith("  │"))]).toEqual([">", [], []]);
        expect([first, ...others].join("")).not.toMatch(/[\p{Cc}\u2028\u202e]/u);
      },
    ),
  );
});
