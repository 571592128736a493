import { mkdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { addSecret, shortenPath } from "slogline";
import { afterEach, expect, test, vi } from "vitest";
import { capture, FORMATS, logged } from "../helpers/capture.js";
import { exec, project, range, scratch } from "../helpers/processes.js";
import { SECRET, SECRET_TEXTS } from "./secrets-table.js";

function liveIn(home, cwd) {
  vi.stubEnv("HOME", home);
  vi.spyOn(process, "cwd").mockReturnValue(cwd);
}
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test.each([
  ["/home/ann/app", "/home/ann/app/src/a.ts", "./src/a.ts"],
  ["/home/ann/app", "/home/ann/app-old/a.ts", "~/app-old/a.ts"],
  ["/home/ann/app", "/home/anna/a.ts", "/home/anna/a.ts"],
  ["/home/ann/app", "file:///home/ann/app/my%20dir/a.ts", "./my dir/a.ts"],
  ["/home/ann/app", "/home/ann/app/node_modules/a/node_modules/@s/b/i.js", "@s/b/i.js"],
  ["/home/ann/app", "/home/ann/app/node_modules/.pnpm/b@1.0.0/node_modules/b/lib/i.js", "b/lib/i.js"],
  ["/home/ann/app", "node:internal/fs", "node:internal/fs"],
  ["/", "/srv/a.ts", "/srv/a.ts"],
  ["/home", "/home/ann/a.ts", "~/a.ts"],
  ["C:\\Users\\ann\\app", "c:\\users\\ann\\app\\src\\a.ts", "./src/a.ts"],
  ["C:\\Users\\ann\\app", "file:///C:/Users/ann/app/a.ts", "./a.ts"],
  ["C:\\Users\\ann\\app", "D:\\x\\node_modules\\b\\i.js", "b/i.js"],
])("from %s, %s is %s", (cwd, path, expected) => {
  liveIn("/home/ann", cwd);
  expect(shortenPath(path)).toBe(expected);
});

const withStack = (message, ...frames) =>
  Object.assign(new Error(message), { stack: [`Error: ${message}`, ...frames].join("\n    at ") });

test("frames are shortened; in a message and fields only the home directory is", () => {
  liveIn("/home/ann", "/home/ann/app");
  const message = "open '/home/ann/app/x', /home/anna and /mnt/home/ann";
  const error = withStack(
    message,
    "f (/home/ann/app/a (1).js:1:2)",
    "async file:///home/ann/b.js:3:4",
    "eval (eval at g (/home/ann/app/c.js:5:6), <anonymous>:1:1)",
    "?? odd /home/ann/d",
  );
  const short = "open '~/app/x', /home/anna and /mnt/home/ann";
  expect(logged({ err: Object.assign(error, { paths: ["/home/ann/y"] }), plain: "/home/ann/z" })).toEqual({
    err: {
      type: "Error",
      message: short,
      stack: withStack(
        short,
        "f (./a (1).js:1:2)",
        "async ~/b.js:3:4",
        "eval (eval at g (./c.js:5:6), <anonymous>:1:1)",
        "?? odd ~/d",
      ).stack,
      paths: ["~/y"],
    },
    plain: "/home/ann/z",
  });
  expect(logged(error, { paths: false }).err.stack).toBe(error.stack);
});

const stackOf = (...frames) => logged(withStack("m", ...frames)).err.stack;
const NOT_PLAIN = "\n    at ?";

test.each(["/home/ann/app", "/"])("plain frames come out as they do beside others, from %s", (cwd) => {
  liveIn("/home/ann", cwd);
  const path = fc
    .tuple(
      fc.constantFrom("", "file://"),
      fc.constantFrom("/home/ann/app", "/home/ann/app", "/home/ann/apps", "/home/ann", "/mnt/home/ann/app"),
      fc.array(
        fc.constantFrom(
          "/src",
          "/node_modules",
          "/node_modules",
          "/.pnpm",
          "/@a",
          "/[id]",
          "/a (1)",
          "/a%20b",
        ),
        { maxLength: 5 },
      ),
    )
    .map(([scheme, root, folders]) => `${scheme}${root}${folders.join("")}/a.js:1:2`);
  const frame = fc.oneof(
    path,
    path.map((each) => `async f (${each})`),
    path.map((each) => `new A.b [as c] (${each})`),
    fc.constantFrom("g (node:fs:1:2)", "Array.map (<anonymous>)", "async Promise.all (index 0)"),
    fc.tuple(path, path).map(([a, b]) => `h\ncaused by: no ${a} in ${b}`),
  );
  fc.assert(
    fc.property(fc.array(frame, { maxLength: 3 }), (frames) => {
      expect(stackOf(...frames) + NOT_PLAIN).toBe(stackOf(...frames, "?"));
    }),
    { numRuns: 1000 },
  );
});

test("no secret gets by in the name, the path or the tail of a frame", () => {
  liveIn("/home/ann", "/home/ann/app");
  const texts = SECRET_TEXTS.map((each) => each.replaceAll("§", SECRET));
  const frames = texts.flatMap((text) => [
    text,
    `${text} (/home/ann/app/a.js:1:2)`,
    `f (/home/ann/app/${text}:1:2)`,
    `f (/home/ann/app/a.js:1:2)\n${text}`,
  ]);
  const leaks = (...more) => frames.filter((frame) => stackOf(frame, ...more).includes(SECRET));
  expect(leaks()).toEqual(leaks("?"));
  const key = ["sk", "live", "4eC39HqLyjWDarjtT1zdp7dc"].join("_");
  expect(stackOf(`Object.${key} (/home/ann/app/a.js:1:2)`)).toContain("at Object.[Redacted] (./a.js:1:2)");
});

test("the text of a cause that stands between frames gets the care of a message", () => {
  liveIn("/home/ann", "/home/ann/app");
  const cause = "Caused by: Duplicate entry 'Ann' for key 'name', by ann@example.com";
  const error = withStack(
    "m",
    `f (/home/ann/app/a.js:1:2)\n${cause}\n\tat g (/home/ann/app/b.js:1:2)`,
    "/home/ann/c.js:1:2",
  );
  expect(
    logged(error, { redact: { personal: true } })
      .err.stack.split("\n")
      .slice(1),
  ).toEqual([
    "    at f (./a.js:1:2)",
    "Caused by: Duplicate entry '[Redacted]' for key 'name', by [Redacted]",
    "\tat g (./b.js:1:2)",
    "    at ~/c.js:1:2",
  ]);
});

test("a Windows home is hidden with either slash", () => {
  liveIn("C:\\Users\\ann", "D:\\app");
  expect(logged(withStack("c:\\users\\ann\\a and C:/Users/ann/b", "f (D:\\app\\a.js:1:2)")).err.stack).toBe(
    "Error: ~\\a and ~/b\n    at f (./a.js:1:2)",
  );
});

test("own rules come first, and traces of one length are not mixed up", () => {
  const { log, records } = capture({
    paths: [
      { match: "/opt/lib/", replace: "lib" },
      { match: /^\/build\/\w+\//, replace: "./" },
    ],
  });
  for (const path of ["/opt/lib/a.js", "/opt/libs/.js", "/build/x9/a.js"])
    log.error(withStack("m", `${path}:1:1`));
  expect(records().map(({ err }) => err.stack.split("at ")[1])).toEqual([
    "lib/a.js:1:1",
    "/opt/libs/.js:1:1",
    "./a.js:1:1",
  ]);
});

test.each(FORMATS)(
  "a failure in a project under the home directory shows no name and no credential, in %s",
  (LOG_FORMAT) => {
    const HOME = join(scratch(), "ann smith");
    mkdirSync(HOME);
    const app = `import { readFile } from "node:fs/promises"; import { log } from "slogline";
    const causes = [readFile(new URL("config.json", import.meta.url)), import("./missing.mjs")];
    const cause = await Promise.any(causes).catch((error) => error);
    log.error(new Error("cannot start", { cause }), { db: new URL("postgres://app:hunter2@db/x") });`;
    const cwd = project({ "app.mjs": app }, join(HOME, "shop"));
    const { stdout } = exec(process.execPath, ["app.mjs"], {
      cwd,
      env: { HOME, LOG_FORMAT, LOG_SOURCE: "on" },
    });
    expect(stdout).toContain("~/shop/config.json");
    expect(stdout).toContain("./app.mjs:4");
    expect(stdout).not.toMatch(/smith|hunter2/);
  },
);

test("a pattern is hidden in a frame, whether it is written for the whole path or the short one", () => {
  liveIn("/home/ann", "/home/ann/2026/app");
  const patterns = [/app\/acme/, /\.\/short/, /2026/, /BEGIN[\s\S]*END/];
  const frames = ["acme", "short", "src"].map((name) => `f (/home/ann/2026/app/${name}/a.js:1:2)`);
  const stacks = [frames, frames.slice(1), ["END", frames[2]]].map((each, at) =>
    logged(withStack(at === 2 ? "BEGIN" : "m", ...each), { redact: { patterns } }).err.stack.split(
      "\n    at ",
    ),
  );
  expect(stacks).toEqual([
    ["Error: m", "f (.[Redacted]/a.js:1:2)", "f ([Redacted]/a.js:1:2)", "f (./src/a.js:1:2)"],
    ["Error: m", "f ([Redacted]/a.js:1:2)", "f (./src/a.js:1:2)"],
    ["Error: [Redacted]", "f (./src/a.js:1:2)"],
  ]);
});

test("a frame that was seen before still gets the censor of its own place, and follows the working directory", () => {
  liveIn("/home/ann", "/home/ann/app");
  const { log, records } = capture({ redact: { censor: (_, path) => path[0] } });
  const error = withStack(
    "m",
    `https://h.test/a.js?token=${SECRET}`,
    "eval (eval at g (/home/ann/app/c.js:5:6))",
  );
  log.info("m", { a: error, b: error });
  liveIn("/home/ann", "/home/ann");
  log.info("m", { c: error });
  const [{ a, b }, { c }] = records();
  expect([a, b, c].map(({ stack }) => stack.match(/token=\w+|\.\/[\w/]+/g))).toEqual([
    ["token=a", "./c"],
    ["token=b", "./c"],
    ["token=c", "./app/c"],
  ]);
});

test("a trace that recurs is never taken for one that differs in a character, and follows new secrets and the working directory", () => {
  liveIn("/home/ann", "/home/ann/app");
  const { log, records } = capture();
  const names = range(80).map((at) => `${"f".repeat(at)}g`.padEnd(80, "f"));
  const stacksAfter = (rounds) => {
    for (const _ of range(rounds))
      for (const name of names) log.info("m", withStack("m", `${name} (/home/ann/app/src/a.js:1:2)`));
    return records()
      .slice(-names.length)
      .map(({ err }) => err.stack);
  };
  const expected = (path) => names.map((name) => `Error: m\n    at ${name} (${path}:1:2)`);
  expect(stacksAfter(60)).toEqual(expected("./src/a.js"));
  liveIn("/home/ann", "/home/ann/app/src");
  expect(stacksAfter(1)).toEqual(expected("./a.js"));
  stacksAfter(60);
  const forget = addSecret("gfffffff");
  const stacks = stacksAfter(1);
  forget();
  expect(stacks.join()).not.toContain("gfffffff");
});

test("a frame follows its source map when that is turned on, and when a reload replaces it", () => {
  const app = `const { writeFileSync } = require("node:fs");
    const log = require("slogline").createLogger({ format: "json" });
    const error = new Error("m");
    error.stack = "Error: m\\n    at ? (" + __dirname + "/built.js:1:1)";
    function load(source) {
      const map = btoa(JSON.stringify({ version: 3, sources: [source], names: [], mappings: "AAAA" }));
      writeFileSync("built.js", "0\\n//# sourceMapping" + "URL=data:application/json;base64," + map);
      delete require.cache[require.resolve("./built.js")];
      require("./built.js");
      log.error(error);
    }
    load("first.ts");
    process.setSourceMapsEnabled(true);
    load("second.ts");
    const later = Date.now() + 1000;
    Date.now = () => later;
    load("third.ts");`;
  const { stdout } = exec(process.execPath, ["app.cjs"], { cwd: project({ "app.cjs": app }) });
  expect(stdout.match(/\.\/[\w.]+/g)).toEqual(["./built.js", "./second.ts", "./third.ts"]);
});

test("a frame is not searched for links, rows or personal data, which its path may look like", () => {
  const error = withStack(
    "m",
    "? (https://h.test/reset-password/3f2504e0.chunk:1:2)",
    "? (https://203.0.113.7/a.js:1:2)",
  );
  expect(logged(error, { redact: { personal: true } }).err.stack).toBe(error.stack);
});
