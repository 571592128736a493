import { nestLogger } from "slogline/nest";
import { createTestLogger } from "slogline/testing";
import { expect, test } from "vitest";

test.each([
  [[{ msg: "m", a: 1 }, "Orders"], "m", { a: 1 }],
  [[{ a: 1 }, "some text", "Orders"], "some text", { a: 1 }],
  [[{ a: 1 }, "text"], "text", { a: 1 }],
  [[() => "text", "Orders"], "text", {}],
])("Nest's argument form %#", (args, msg, attrs) => {
  const { log, records } = createTestLogger();
  nestLogger(log).log(...args);
  expect(records.map((record) => [record.msg, record.attrs])).toEqual([[msg, attrs]]);
});
