import fc from "fast-check";
import { expect, test } from "vitest";
import { isoTime } from "../../src/support/iso-time.ts";
import { logged } from "../helpers/capture.js";

test("times come out as the engine prints them", () => {
  const edges = [
    "1970-01-01",
    "2000-02-29",
    "2100-03-01",
    "2024-12-31T23:59:59.999Z",
    "9999-12-31T23:59:59.999Z",
    "1969-12-31",
  ];
  const common = fc.date({ min: new Date(0), max: new Date("9999-12-31"), noInvalidDate: true });
  fc.assert(
    fc.property(fc.oneof(common, fc.date({ noInvalidDate: true })), (date) => {
      expect([isoTime(date.getTime()), logged({ date }).date]).toEqual([
        date.toISOString(),
        date.toISOString(),
      ]);
    }),
    { examples: edges.map((text) => [new Date(text)]), numRuns: 2000 },
  );
});
