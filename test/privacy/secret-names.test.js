import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { EXACT_NAMES, judgeName, mayNameSecret } from "../../src/privacy/secret-names.ts";

test("the quick test passes over no name that the rules would hide", () => {
  // The words come from the source, so that a new rule is covered as soon as it is written.
  const source = readFileSync(new URL("../../src/privacy/secret-names.ts", import.meta.url), "utf8");
  const words = [...new Set(source.match(/[a-z]+/g))];
  const quiet = words.filter((word) => !mayNameSecret(word));
  const pairs = quiet.flatMap((first) => quiet.map((second) => `${first}_${second}`));
  const missed = [...quiet, ...pairs].filter((name) => !mayNameSecret(name) && judgeName(name) !== "never");
  expect(missed).toEqual([]);
  expect(EXACT_NAMES.split(" ").filter((name) => !mayNameSecret(name))).toEqual([]);
});
