// `time: "local"`, and `labels` as a function.
import fc from "fast-check";
import { jsonHandler, logfmtHandler } from "slogline";
import { afterEach, expect, test, vi } from "vitest";
import { capture } from "../helpers/capture.js";
import { range } from "../helpers/processes.js";

afterEach(() => void vi.unstubAllEnvs());

const asJson = (options, more) => capture({ handler: (sink) => jsonHandler({ sink, ...options }), ...more });

test.each([
  ["UTC", "2026-01-02T03:04:05.678+00:00"],
  ["Asia/Kathmandu", "2026-01-02T08:49:05.678+05:45"],
  ["America/St_Johns", "2026-01-01T23:34:05.678-03:30"],
])("local time in %s names the same moment", (zone, expected) => {
  vi.stubEnv("TZ", zone);
  const { log, lines } = capture({ handler: (sink) => logfmtHandler({ sink, time: "local" }) });
  log.info("m");
  expect(lines).toEqual([`time=${expected} level=INFO msg=m\n`]);
  fc.assert(
    fc.property(fc.integer({ min: -4e12, max: 8e12 }), (time) => {
      const { log, records } = asJson({ time: "local" }, { clock: () => time });
      for (const _ of range(3)) log.info("m", { a: 1 });
      expect(records().map((record) => Date.parse(record.time))).toEqual([time, time, time]);
    }),
  );
});

test.each([
  [undefined, (label) => label.toLowerCase(), { level: "warn" }],
  [undefined, (label) => label.length, { level: 4 }],
  ["gcp", (label) => `"${label}\n`, { severity: '"WARNING\n' }],
  ["pino", (label) => label, { level: "WARN" }],
])("labels under the preset %s, cold and warm", (preset, labels, expected) => {
  const { log, records } = asJson({ preset, labels });
  for (const _ of range(4)) log.warn("m", { a: 1 });
  expect(records()).toMatchObject(Array(4).fill(expected));
});

test.each([() => null.a, () => undefined, () => Promise.reject(new Error("late"))])(
  "a faulty labels costs no record",
  (labels) => {
    const { log, records, errors } = asJson({ labels });
    for (const _ of range(4)) log.warn("m", { a: 1 });
    expect(records()).toMatchObject(Array(4).fill({ level: "WARN", a: 1 }));
    expect(errors[0]).toBeInstanceOf(TypeError);
  },
);
