// `maxAge` and `gzip`.
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { createLogger, fileSink } from "slogline";
import { describe, expect, test, vi } from "vitest";
import {
  CLI,
  exec,
  isWindows,
  linesOf,
  program,
  range,
  recordsOf,
  run,
  scratch,
  shellCommand,
  start,
} from "../helpers/processes.js";
import { asJson } from "../helpers/viewer.js";

const DAY = 864e5;
const OLD = "app.2020-01-01.001.log";
const namesIn = (folder) => readdirSync(folder).sort();
const today = () => new Date().toISOString().slice(0, 10);

/** The text of all the log's files. Of a file and its `.gz`, only the first counts. */
function textIn(folder) {
  const names = namesIn(folder).filter((name) => !name.startsWith("."));
  const read = (name) => (name.endsWith(".gz") ? gunzipSync : Buffer.from)(readFileSync(join(folder, name)));
  const texts = names.map((name) => [name, read(name).toString()]);
  return texts
    .flatMap(([name, text]) => (name.endsWith(".gz") && names.includes(name.slice(0, -3)) ? [] : text))
    .join("");
}

function open(folder, options, clock) {
  const errors = [];
  const sink = fileSink(join(folder, "app.log"), { flush: "always", ...options });
  return {
    errors,
    log: createLogger({ format: "json", sink, clock, onError: (error) => errors.push(error) }),
  };
}

const setUp = (folder, options) =>
  `configure({ format: "json", sink: fileSink(${JSON.stringify(join(folder, "app.log"))}, ${JSON.stringify(options)}) });`;

function aged(folder, name, ms, text = "{}\n") {
  writeFileSync(join(folder, name), text);
  utimesSync(join(folder, name), new Date(Date.now() - ms), new Date(Date.now() - ms));
}

describe("maxAge", () => {
  test.each([false, true])("a busy day costs no earlier day (gzip: %s)", async (gzip) => {
    const folder = scratch();
    let time = new Date(2031, 0, 1, 12).getTime();
    const { log, errors } = open(folder, { daily: true, maxSize: "1k", maxAge: "7d", gzip }, () => time);
    for (const day of range(12)) {
      for (const _ of range(day === 11 ? 300 : 1)) log.info("m", { day });
      time += DAY;
    }
    await log.close();
    expect([...new Set(recordsOf(textIn(folder)).map(({ day }) => day))]).toEqual([4, 5, 6, 7, 8, 9, 10, 11]);
    expect(errors).toEqual([]);
    expect(namesIn(folder).filter((name) => name.endsWith(".gz") !== gzip)).toEqual(gzip ? ["app.log"] : []);
  });

  test("a file is as old as its last write or the day in its name, and no other name is touched", async () => {
    const folder = scratch();
    const kept = [`app.${today()}.003.log`, "app.old.log.gz", "other.2020-01-01.001.log"];
    for (const name of [`app.${today()}.001.log`, `app.${today()}.002.log.gz`, ...kept])
      aged(folder, name, 13 * 36e5);
    aged(folder, kept[0], 11 * 36e5);
    aged(folder, OLD, 0);
    const { log } = open(folder, { maxSize: "20m", maxAge: "12h" });
    expect(namesIn(folder)).toEqual([OLD, "app.log", ...kept].sort());
    log.info("m");
    expect(namesIn(folder)).toEqual(["app.log", ...kept].sort());
    await log.close();
  });

  test("a process that has been quiet does not date another's new records back", async () => {
    const folder = scratch();
    aged(folder, "app.log", 30 * DAY);
    const { log } = open(folder, { maxSize: 100, maxAge: "7d" });
    writeFileSync(join(folder, "app.log"), `{"msg":"${"new ".repeat(20)}"}\n`, { flag: "a" });
    log.info("m");
    await log.close();
    expect(textIn(folder)).toContain("new");
  });

  test.each([
    [{ daily: true, maxAge: "14" }, /"maxAge" must be milliseconds, or an age/],
    [{ daily: true, maxAge: "3m" }, /"maxAge" must be/],
    [{ daily: true, maxAge: 0 }, /"maxAge" must be/],
    [{ daily: true, maxFiles: "14d" }, /goes in "maxAge"/],
    [{ maxSize: "20x" }, /"20m"/],
    [{ maxAge: "14d" }, /together with "maxSize" or "daily"/],
    [{ gzip: true }, /together with "maxSize" or "daily"/],
  ])("%j is refused", (options, message) => {
    expect(() => open(scratch(), options)).toThrow(message);
  });
});

describe("gzip", () => {
  test("an archive has its file's mode and time, counts once in maxFiles, and its name is not used again", async () => {
    const folder = scratch();
    for (const turn of range(2)) {
      const { log } = open(folder, { maxSize: 1, maxFiles: 3, gzip: true, mode: 0o640 });
      for (const i of range(3)) log.info("m", { i: turn * 3 + i });
      await log.close();
      utimesSync(join(folder, "app.log"), new Date(1e12), new Date(Date.now() - (Date.now() % 1000)));
    }
    expect(namesIn(folder)).toEqual([...[3, 4, 5].map((n) => `app.${today()}.00${n}.log.gz`), "app.log"]);
    expect(recordsOf(textIn(folder)).map(({ i }) => i)).toEqual([2, 3, 4, 5]);
    const { mode, mtimeMs } = statSync(join(folder, namesIn(folder)[0]));
    expect([isWindows || (mode & 0o777) === 0o640, mtimeMs % 1000]).toEqual([true, 0]);
  });

  test("without it, archives that someone else has made stay", async () => {
    const folder = scratch();
    writeFileSync(join(folder, `${OLD}.gz`), gzipSync("{}\n"));
    const { log } = open(folder, { maxSize: 1, maxFiles: 0 });
    for (const _ of range(3)) log.info("m");
    await log.close();
    expect(namesIn(folder)).toEqual([`${OLD}.gz`, "app.log"]);
  });

  test("a later start finishes the job, even if it logs nothing and ends by itself", () => {
    const folder = scratch();
    const text = `${randomBytes(1_500_000).toString("hex")}\n`;
    writeFileSync(join(folder, OLD), text);
    writeFileSync(join(folder, `${OLD}.gz`), gzipSync(text).subarray(0, 1000));
    writeFileSync(join(folder, `.${OLD}.${run("").pid}-x.gz-draft`), "half");
    expect(run(setUp(folder, { daily: true, gzip: true }))).toMatchObject({ stderr: "", status: 0 });
    expect([namesIn(folder), textIn(folder) === text]).toEqual([[`${OLD}.gz`, "app.log"], true]);
  });

  const shared = range(9000)
    .map((i) => `${Math.imul(i, 2654435761)}\n`)
    .join("");

  test.each([
    ["other records", "new\n", "earlier\n"],
    ["the same records and more", shared, `${shared}later\n`],
  ])("an archive of %s is not overwritten", async (_, plain, archived) => {
    const folder = scratch();
    writeFileSync(join(folder, OLD), plain);
    writeFileSync(join(folder, `${OLD}.gz`), gzipSync(archived));
    const { log, errors } = open(folder, { daily: true, gzip: true });
    log.info("m");
    await log.close();
    expect(errors).toMatchObject([{ message: expect.stringMatching(/cannot compress.*other records/) }]);
    expect([`${gunzipSync(readFileSync(join(folder, `${OLD}.gz`)))}`, namesIn(folder)[0]]).toEqual([
      archived,
      OLD,
    ]);
  });

  test("an unref'd timer that keeps rotating lets the program end", { tags: "heavy" }, () => {
    const code = `${setUp(scratch(), { maxSize: 1, gzip: true })} log.info("m"); log.info("m"); setInterval(log.info, 20, "m").unref()`;
    expect(run(code)).toMatchObject({ stderr: "", status: 0 });
  });

  test("a process that is stalled just before its write loses nothing to another that compresses", () => {
    const folder = scratch();
    const options = { maxSize: 200, gzip: true };
    const other = program(`${setUp(folder, options)} log.info("b".repeat(150)); await log.close()`);
    const { stderr } = run(`import fs from "node:fs"; import { execFileSync } from "node:child_process";
      ${setUp(folder, options)} log.info("a");
      const { writeSync } = fs;
      fs.writeSync = (...args) => { fs.writeSync = writeSync; execFileSync(process.execPath, ${JSON.stringify(other)}); return writeSync(...args); };
      log.info("c")`);
    expect([recordsOf(textIn(folder)).map(({ msg }) => msg[0]), stderr]).toEqual([["a", "b", "c"], ""]);
  });

  test.skipIf(isWindows)(
    "kills at random moments, of three processes on one file, lose and repeat nothing",
    { tags: "heavy" },
    async () => {
      const folder = scratch();
      const options = { maxSize: "100k", maxAge: "1d", gzip: true, flush: "always" };
      const delays = fc.sample(fc.integer({ min: 0, max: 900 }), { numRuns: 18, unbiased: true });
      const written = new Map();
      const slots = range(3).map(async (slot) => {
        for (let id = slot; id < delays.length; id += 3) {
          const writer = start(
            program(`import { writeSync } from "node:fs"; ${setUp(folder, options)} let i = 0;
            setInterval(() => { for (let n = 0; n < 20; n++) log.info("m", { id: ${id}, i: i++, pad: "x".repeat(200) }); writeSync(1, i + "\\n"); }, 2)`),
          );
          await vi.waitUntil(() => writer.stdout, 30_000);
          await sleep(delays[id]);
          writer.child.kill("SIGKILL");
          await writer.ended;
          expect(writer.stderr).toBe("");
          written.set(id, Number(linesOf(writer.stdout).at(-1)));
        }
      });
      await Promise.all(slots);
      const before = textIn(folder);
      expect(run(`${setUp(folder, options)} await log.close()`).stderr).toBe("");
      expect(namesIn(folder).filter((name) => !/\.(gz|lock)$/.test(name))).toEqual(["app.log"]);
      expect(textIn(folder) === before).toBe(true);
      // A process that starts during another's write may add an empty line.
      const records = recordsOf(before.replace(/^\n/gm, ""));
      for (const [id, count] of written) {
        const numbers = records.flatMap((record) => (record.id === id ? record.i : [])).sort((a, b) => a - b);
        expect(numbers).toEqual(range(Math.max(numbers.length, count)));
      }
    },
  );

  const canMount = exec("unshare", ["-rm", "true"]).status === 0;

  test.runIf(canMount)(
    "on a full disk the file stays, with one report, and is compressed once there is room",
    () => {
      const folder = scratch();
      const code = `${setUp(folder, { daily: true, gzip: true })} await log.close()`;
      const script = `mount -t tmpfs -o size=1m none ${folder} && head -c 700000 /dev/urandom > ${folder}/${OLD}
      cksum < ${folder}/${OLD}; ${shellCommand(code)}; ls -A ${folder}
      mount -o remount,size=2m ${folder}; ${shellCommand(code)}; ls -A ${folder}; gzip -dc ${folder}/*.gz | cksum`;
      const { stdout, stderr } = exec("unshare", ["-rm", "sh", "-c", script]);
      const [sum, ...rest] = linesOf(stdout);
      expect(rest).toEqual([OLD, "app.log", `${OLD}.gz`, "app.log", sum]);
      expect(linesOf(stderr)).toEqual([expect.stringMatching(/cannot compress.*ENOSPC/)]);
    },
  );
});

describe("the viewer", () => {
  test("reads a file once, in whichever form it has by then", async () => {
    const folder = scratch();
    const [first, second] = [1, 2].map((n) => join(folder, `app.2020-01-01.00${n}.log`));
    writeFileSync(first, '{"msg":"one"}\n');
    writeFileSync(`${first}.gz`, gzipSync('{"msg":"one"}\n'));
    writeFileSync(`${second}.gz`, gzipSync('{"msg":"two"}\n'));
    for (const flags of [[], ["--tail", "5"]])
      expect(await asJson("", ...flags, first, `${first}.gz`, second)).toMatchObject([
        { msg: "one" },
        { msg: "two" },
      ]);
  });

  test("follows a log through rotation and compression", { tags: "heavy" }, async () => {
    const folder = scratch();
    const { log } = open(folder, { maxSize: 1, gzip: true });
    for (const i of range(3)) log.info("m", { i });
    const viewer = start([CLI, "-f", "--format", "json", join(folder, "app*.log*")]);
    for (const i of range(8).slice(3)) {
      await vi.waitUntil(() => linesOf(viewer.stdout).length >= i, 30_000);
      log.info("m", { i });
    }
    await log.close();
    await vi.waitUntil(() => linesOf(viewer.stdout).length >= 8, 30_000);
    expect([
      recordsOf(viewer.stdout)
        .map(({ i }) => i)
        .sort(),
      viewer.stderr,
    ]).toEqual([range(8), ""]);
  });
});
