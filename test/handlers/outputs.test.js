// `independent`, `wrap`, and thinning errors.
import fc from "fast-check";
import {
  createLogger,
  fingersCrossedHandler,
  handlerFrom,
  jsonHandler,
  lazy,
  logfmtHandler,
  multiHandler,
  samplingHandler,
  textHandler,
  withContext,
} from "slogline";
import { winstonHandler } from "slogline/winston";
import { expect, test, vi } from "vitest";
import { capture } from "../helpers/capture.js";
import { linesOf, range, recordsOf, run } from "../helpers/processes.js";

const VALUES = { trace: -8, debug: -4, info: 0, warn: 4, error: 8, off: Infinity };
const NAMES = Object.keys(VALUES).slice(0, -1);

const MAKERS = [
  (take, options) => handlerFrom(take, options),
  (take, options) => jsonHandler({ sink: take, ...options }),
  (take, options) => logfmtHandler({ sink: take, ...options }),
  (take, options) => samplingHandler(textHandler({ sink: take, ...options })),
  (take, options) => multiHandler(winstonHandler({ log: (_, done) => done(void take()) }, options)),
];

test("each handler gets exactly what its own level, the logger's and the context's allow", () => {
  const maybe = (...choices) => fc.constantFrom(undefined, ...choices);
  const handler = fc.record({
    make: fc.constantFrom(...MAKERS),
    level: maybe(...NAMES),
    isIndependent: fc.boolean(),
  });
  fc.assert(
    fc.property(
      fc.array(handler, { minLength: 1, maxLength: 3 }),
      maybe(...Object.keys(VALUES)),
      maybe(...NAMES),
      (handlers, stated, ofContext) => {
        const counts = handlers.map(() => 0);
        const also = handlers.map(({ make, level, isIndependent }, at) =>
          make(() => void counts[at]++, { level, independent: isIndependent && !!level }),
        );
        const { log: root, lines } = capture({ also });
        if (stated) root.setLevel(stated);
        const log = root.child("db", { a: 1 });
        for (const name of NAMES) {
          const reaches = (level) => VALUES[name] >= VALUES[level];
          const byDefault = stated !== "off" && (reaches(stated ?? "info") || reaches(ofContext));
          const expected = handlers.map(({ level, isIndependent }) =>
            level ? reaches(level) && stated !== "off" && (isIndependent || !stated || byDefault) : byDefault,
          );
          counts.fill(0);
          lines.length = 0;
          const isEnabled = withContext({}, () => [log[name]("m"), log.enabled(name)][1], {
            level: ofContext,
          });
          expect([lines.length, ...counts]).toEqual([byDefault, ...expected].map(Number));
          expect(isEnabled).toBe(byDefault || expected.includes(true));
        }
      },
    ),
  );
});

test("a record that nobody takes runs no lazy, and an independent handler needs a level", () => {
  const compute = vi.fn();
  const { log } = capture({
    level: "error",
    also: [handlerFrom(() => {}, { level: "debug", independent: true })],
  });
  log.trace("m", { a: lazy(compute) });
  expect(compute).not.toHaveBeenCalled();
  expect(() => jsonHandler({ independent: true })).toThrow(/"level" of an independent handler/);
});

const DEBUG = 'handlerFrom(() => {}, { level: "debug" })';
const INDEPENDENT = 'handlerFrom(() => {}, { level: "debug", independent: true })';

test.each([
  [`{ also: [${DEBUG}] }`, "warn", /below LOG_LEVEL.*independent/],
  [
    `{ level: "info", also: [${INDEPENDENT}, multiHandler(${DEBUG})] }`,
    "",
    /below the logger's level.*independent/,
  ],
  [`{ level: "info", also: [${INDEPENDENT}] }`, "warn", /^$/],
  [`{ level: "off", also: [${DEBUG}] }`, "", /^$/],
  [`{ level: "debug", also: [${DEBUG}] }`, "", /^$/],
  [`{ also: [${DEBUG}] }`, "", /^$/],
])("the warning for %s under LOG_LEVEL=%s", (options, LOG_LEVEL, expected) => {
  const { stderr } = run(`configure(${options}); createLogger(${options})`, { env: { LOG_LEVEL } });
  expect(stderr).toMatch(expected);
  expect(linesOf(stderr).length).toBeLessThan(2);
});

test("an independent fingersCrossedHandler holds debug records under any level", () => {
  const wrap = (output) => fingersCrossedHandler(multiHandler(output), { independent: true });
  const { log, records } = capture({ level: "warn", wrap });
  for (const name of NAMES) log[name](name);
  expect(records().map(({ msg }) => msg)).toEqual(["info", "warn", "debug", "error"]);
});

test("wrap thins a flood of errors in the output that LOG_FORMAT chose, and not in `also`", () => {
  const { stdout, stderr } = run(
    `let count = 0;
    configure({ wrap: (output) => samplingHandler(output, { first: 2, thereafter: 0, interval: 1e9, passLevel: "off" }), also: [handlerFrom(() => count++)] });
    for (let i = 0; i < 500; i++) log.error("down", { i });
    console.error(count)`,
    { env: { LOG_FORMAT: "json" } },
  );
  expect(recordsOf(stdout)).toMatchObject([
    { i: 0 },
    { i: 1 },
    { level: "ERROR", sampled: "down", dropped: 498 },
  ]);
  expect(stderr).toBe("500\n");
});

test("passLevel, and a flush that reaches the wrapper of each format", async () => {
  const wrap = (output) => samplingHandler(output, { first: 0, thereafter: 0, passLevel: "warn" });
  const { log, lines } = capture({ wrap });
  for (const each of [log, log.withFormat("logfmt")])
    for (const name of ["info", "info", "warn"]) each[name](name);
  expect(lines).toHaveLength(2);
  await log.flush();
  expect(lines.slice(2).sort()).toEqual(
    [/dropped=2/, /"dropped":2/].map((each) => expect.stringMatching(each)),
  );
});

test.each([
  ["passes them on", (output) => samplingHandler(output)],
  ["does not", (output) => handlerFrom(async (entry) => output.handle(await entry))],
])("the output is flushed and closed once, behind a wrapper that %s", async (_, wrap) => {
  const calls = [];
  const note = (name) => async () => void calls.push(name);
  const sink = {
    write: note("write"),
    flush: note("flush"),
    close: note("close"),
    [Symbol.asyncDispose]() {},
  };
  const log = createLogger({ sink, wrap });
  for (const _ of range(2)) log.info("m");
  await log.flush();
  await log.close();
  expect(calls).toEqual(["write", "write", "flush", "close"]);
});

test("a wrap that gives no handler is refused at once", () => {
  expect(() => createLogger({ wrap() {} })).toThrow(/the result of "wrap" must be a Handler/);
});
