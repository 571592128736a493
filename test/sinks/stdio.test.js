import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import {
  exec,
  isWindows,
  program,
  range,
  recordsOf,
  run,
  runInTerminal,
  shellCommand,
  start,
} from "../helpers/processes.js";

const env = { LOG_FORMAT: "json" };
const numbers = (text) => recordsOf(text).map((record) => record.i);
const BURST = 'const burst = (from, to) => { for (let i = from; i < to; i++) log.info("m", { i }); };';

test.each([0, 500])(
  "a replaced stdout.write gets the records made while it is there, after %i",
  async (before) => {
    const { stdout, stderr } = run(
      `${BURST} burst(0, ${before});
    const { write } = process.stdout; let seen = ""; process.stdout.write = (text) => { seen += text; return true; };
    burst(${before}, 1000); await log.flush(); process.stdout.write = write; burst(1000, 1100); console.error(seen.trimEnd())`,
      { env },
    );
    expect([numbers(stdout), numbers(stderr)]).toEqual([
      range(1100).filter((i) => i < before || i >= 1000),
      range(1000).slice(before),
    ]);
  },
);

test("a write that passes records on loses none at exit, and one that logs does not loop", () => {
  const passOn =
    "const write = process.stdout.write.bind(process.stdout); process.stdout.write = (text) => write(text);";
  expect(numbers(run(`${BURST} ${passOn} burst(0, 20000); process.exit()`, { env }).stdout)).toEqual(
    range(20_000),
  );
  const { stdout } = run('process.stdout.write = (text) => log.info("caught", { i: 0 }); log.info("m")', {
    env,
  });
  expect(numbers(stdout)).toEqual([0]);
});

test("in a cloud function nothing is batched", () => {
  const { stdout } = run(`${BURST} burst(0, 100); process.kill(process.pid, "SIGKILL")`, {
    env: { ...env, AWS_LAMBDA_FUNCTION_NAME: "f" },
  });
  expect(numbers(stdout)).toEqual(range(100));
});

test.skipIf(isWindows)("a fault is reported even when stderr is a full pipe", () => {
  const code = `import fs from "node:fs"; process.stderr;
    try { for (;;) fs.writeSync(2, "x".repeat(1000)); } catch {}
    try { for (;;) fs.writeSync(2, "x"); } catch {}
    createLogger({ sink() { throw new Error("down"); } }).info("m");`;
  expect(exec("sh", ["-c", `${shellCommand(code)} 2>&1 | (sleep 1.5; cat)`]).stdout).toMatch(
    /xslogline: cannot write.*down\n$/,
  );
});

test.runIf(process.platform === "linux")("auto means text in a Worker on a terminal", () => {
  const inside = 'import("slogline").then(({ log }) => log.info("hi"))';
  const code = `import { Worker } from "node:worker_threads"; new Worker(${JSON.stringify(inside)}, { eval: true })`;
  expect(runInTerminal(code, { env: { LOG_FORMAT: "auto", NO_COLOR: "1" } })).toMatch(/^[\d:.]+ INF hi/);
});

test("a function sink gets coloured lines if it asks", () => {
  const code = 'createLogger({ color: true, sink: (line) => console.log(JSON.stringify(line)) }).info("m")';
  expect(JSON.parse(run(code).stdout)).toContain("\x1b[36mINF");
});

describe.skipIf(isWindows)('whenFull: "drop"', () => {
  const TOTAL = 200_000;
  const FLOOD = `const log = createLogger({ format: "json", sink: stdoutSink({ whenFull: "drop" }) });
    for (let i = 0; i < ${TOTAL}; i++) log[i % 1000 ? "info" : "error"]("x".repeat(200), { i });`;
  const dropped = (stderr) =>
    Array.from(stderr.matchAll(/dropped (\d+)/g)).reduce((sum, [, count]) => sum + Number(count), 0);

  test("a reader that never reads neither stops the program nor its exit, and the count is exact", {
    tags: "heavy",
  }, async () => {
    const app = start(["--max-old-space-size=48", ...program(FLOOD)]);
    app.child.stdout.pause();
    await vi.waitUntil(() => app.child.exitCode !== null, 40_000);
    app.child.stdout.resume();
    expect([await app.ended, numbers(app.stdout).length + dropped(app.stderr)]).toEqual([[0, null], TOTAL]);
  });

  test("a reader that comes back gets every error, in order", { tags: "heavy" }, async () => {
    const app = start(program(`${FLOOD} console.error("flooded"); process.stdin.resume();`));
    app.child.stdout.pause();
    await vi.waitUntil(() => app.stderr.includes("being dropped"), 40_000);
    await sleep(50);
    app.child.stdout.resume();
    await vi.waitUntil(() => dropped(app.stderr), 40_000);
    app.child.stdin.end();
    await app.ended;
    const arrived = numbers(app.stdout);
    expect(arrived).toEqual(arrived.toSorted((a, b) => a - b));
    expect([arrived.filter((i) => i % 1000 === 0).length, arrived.length + dropped(app.stderr)]).toEqual([
      200,
      TOTAL,
    ]);
  });

  test("on a pipe that stderr shares, the exit still comes", { tags: "heavy" }, () => {
    const script = `(${shellCommand(FLOOD)} 2>&1; echo ended >&3; touch "$DONE") 3>&2 | (until [ -e "$DONE" ]; do sleep 0.1; done; rm "$DONE")`;
    expect(exec("sh", ["-c", `DONE=$(mktemp -u); ${script}`]).stderr).toBe("ended\n");
  });

  test("a reader that keeps up loses nothing", () => {
    const { stdout, stderr } = run(FLOOD.replace(`${TOTAL}`, "5000"));
    expect([numbers(stdout), stderr]).toEqual([range(5000), ""]);
  });
});
