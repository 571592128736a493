import { appendFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Period } from "../../src/viewer/query/period.ts";
import { CLI, range, start } from "../helpers/processes.js";
import { asJson, fileOf, jsonLines, view } from "../helpers/viewer.js";

const logOf = (...times) =>
  jsonLines(times.map((time) => ({ time: `2026-03-${time}:00Z`, level: "info", msg: time })));
const messages = async (input, ...args) => (await asJson(input, ...args)).map(({ msg }) => msg);
const NIGHT = ["02T23:30", "03T09:00", "03T23:20", "04T00:10"];

test.each([
  ["--since 23:00", NIGHT.slice(2)],
  ["--since 00:05", NIGHT.slice(3)],
  ["--since 00:10", NIGHT.slice(3)],
  ["--since 23:00 --until 00:05", [NIGHT[2]]],
  ["--until 00:05", NIGHT.slice(0, 3)],
  ["--until 00:15", NIGHT],
  ["--until 23:25", NIGHT],
  ["--since 23:00 --until 2026-03-03T10:00", NIGHT.slice(0, 2)],
  ["--since 2026-03-02T20:00 --until 09:00", NIGHT.slice(0, 2)],
])("%s, in a file, a gzip and a pipe", async (flags, expected) => {
  const [log, args] = [logOf(...NIGHT), flags.split(" ")];
  expect([
    await messages("", ...args, fileOf(log)),
    await messages("", ...args, fileOf(gzipSync(log))),
    await messages(log, ...args),
  ]).toEqual([expected, expected, expected]);
});

test.each([
  [["02T04:33", "03T01:33", "03T06:23"], "06:28", 3],
  [["03T09:00", "03T12:00"], "14:00", 2],
  [["03T09:00", "03T12:00"], "08:00", 0],
])("in %j, --until %s alone is on the day of the newest record", async (times, until, count) => {
  expect(await messages("", "--until", until, fileOf(logOf(...times)))).toEqual(times.slice(0, count));
});

describe("a log that is still being written reaches now", () => {
  // A zone in which it is about noon, so that no time below crosses midnight.
  const hoursAhead = 12 - new Date().getUTCHours();
  const env = { TZ: `Etc/GMT${hoursAhead > 0 ? "-" : "+"}${Math.abs(hoursAhead)}` };
  const inMinutes = (minutes) => Date.now() + minutes * 6e4;
  const clock = (minutes) => new Date(inMinutes(minutes + hoursAhead * 60)).toISOString().slice(11, 16);
  const at = (minutes, msg) => jsonLines([{ time: inMinutes(minutes), level: "info", msg }]);
  const past = () => at(-1560, "yesterday") + at(-300, "early") + at(-10, "last");
  const watch = (bounds, ...args) => {
    const flags = Object.entries(bounds).flatMap(([flag, minutes]) => [`--${flag}`, clock(minutes)]);
    return start([CLI, ...flags, "--format", "logfmt", "--hide", "time,level", ...args], { env });
  };
  const shownBy = async (viewer) => {
    await vi.waitUntil(() => viewer.stdout.includes("live"), 20_000);
    return viewer.stdout.replaceAll("msg=", "").trim().split("\n");
  };

  test.each([
    [{ since: -5, until: 10 }, ["live"]],
    [{ since: -6 }, ["live"]],
    [{ since: 5, until: 10 }, ["live"]],
    [{ until: 10 }, ["yesterday", "early", "last", "live"]],
  ])("with -f, and bounds at %j minutes from now", async (bounds, expected) => {
    // The second file shows when the viewer has looked at the first.
    const file = fileOf(past());
    const viewer = watch(bounds, "-f", file, `${file}.next`);
    await vi.waitUntil(() => viewer.stderr.includes("waiting for"), 20_000);
    appendFileSync(file, at(7, "live"));
    expect(await shownBy(viewer)).toEqual(expected);
  });

  test.each([[[]], [["-f"]]])("in a quiet pipe, with %j", async (args) => {
    const viewer = watch({ since: -5, until: 10 }, ...args);
    viewer.child.stdin.write(`${past()}read\n`);
    await vi.waitUntil(() => viewer.stdout.includes("read"), 20_000);
    viewer.child.stdin.write(at(0, "live"));
    expect(await shownBy(viewer)).toEqual(["read", "live"]);
  });
});

test("a followed span that has just ended is not put off until tonight", () => {
  vi.useFakeTimers({ now: Date.UTC(2026, 2, 4, 0, 10) });
  onTestFinished(() => void vi.useRealTimers());
  const period = new Period("23:00", "23:30");
  period.setExtent({ oldest: Infinity, newest: -Infinity, isWhole: true, isLive: true });
  expect(period.notice).toMatch(/from 2026-03-03 23:00 up to 2026-03-03 23:30$/);
});

test("the newest record is found behind much plain text, and at the top of a log in reverse", async () => {
  const noise = "plain\n".repeat(50_000);
  const [early, late] = [logOf("02T23:30"), logOf("04T00:10")];
  for (const log of [early + late + noise, late + noise + early])
    expect(await messages("", "--since", "23:00", "--strict", fileOf(log))).toEqual(["04T00:10"]);
});

test("the day that was chosen is named, and bounds that seem swapped get a question", async () => {
  const log = logOf("03T02:30", "03T02:34", "03T02:40");
  expect((await view(log, "--since", "02:33")).stderr).toMatch(/since 2026-03-03 02:33\n$/);
  expect((await view(log, "--since", "02:35", "--until", "02:33")).stderr).toMatch(
    /from 2026-03-03 02:35 up to 2026-03-04 02:33, .* swapped\?\n$/,
  );
});

test("a stream that stays open is not waited for, and loses nothing", async () => {
  const viewer = start([CLI, "--since", "23:00", "--format", "logfmt", "--hide", "time,level"], {
    env: { TZ: "UTC" },
  });
  viewer.child.stdin.write(logOf(...NIGHT));
  await vi.waitUntil(() => viewer.stdout.includes("04T00:10"), 20_000);
  viewer.child.stdin.end(logOf("04T00:20"));
  await viewer.ended;
  expect(viewer.stdout).toBe("msg=03T23:20\nmsg=04T00:10\nmsg=04T00:20\n");
  expect(viewer.stderr).toContain("give a date to be sure");
});

test.each(["-1h", "1 hour ago", "an hour ago", "60 minutes ago", "1h ago", "1 Hour 5 mins ago"])(
  "--since %s",
  async (age) => {
    const log = jsonLines(
      [70, 50].map((minutes) => ({ time: Date.now() - minutes * 6e4, level: "info", msg: `${minutes}` })),
    );
    expect([await messages(log, "--since", age), await messages(log, "--until", age)]).toEqual([
      ["50"],
      ["70"],
    ]);
  },
);

test.each(["UTC", "Europe/Berlin", "America/Sao_Paulo", "Asia/Kolkata"])(
  "in %s, bare bounds are where a walk minute by minute finds them",
  (zone) => {
    vi.stubEnv("TZ", zone);
    onTestFinished(() => void vi.stubEnv("TZ", "UTC"));
    const MINUTE = 6e4;
    const clockAt = (time) => new Date(time).getHours() * 60 + new Date(time).getMinutes();
    const typed = (clock) => `${Math.floor(clock / 60)}:${`${clock % 60}`.padStart(2, "0")}`;
    const walk = (from, step, clock) =>
      range(3000).find((n) => clockAt(from + n * step) === clock) * step + from;
    // The hour that a change of clocks skips or repeats has no one answer.
    const clock = fc.integer({ min: 0, max: 1439 }).filter((each) => each < 120 || each >= 180);
    const aroundChange = fc.tuple(
      fc.constantFrom(Date.UTC(2025, 2, 30), Date.UTC(2025, 9, 26)),
      fc.integer({ min: -2000, max: 2000 }),
    );
    fc.assert(
      fc.property(aroundChange, clock, clock, ([day, minutes], since, until) => {
        const newest = day + minutes * MINUTE;
        const period = new Period(typed(since), typed(until));
        period.setExtent({ oldest: newest - 9e8, newest, isWhole: true });
        const first = walk(newest, -MINUTE, since);
        const last = walk(first, MINUTE, until) + MINUTE - 1;
        expect([first - 1, first, last, last + 1].map((time) => period.includes(time))).toEqual([
          false,
          true,
          true,
          false,
        ]);
      }),
      { numRuns: 60 },
    );
  },
);
