// A plain script for the Windows build of Node, since vitest does not start under wine. `npm run test:windows` runs it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { createLogger, fileSink, shortenPath } from "slogline";

assert.equal(process.platform, "win32");
const CLI = "node_modules/slogline/dist/cli.js";
const parse = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const recordsIn = (file) => parse(readFileSync(file, "utf8"));

/** Runs Node with its output in files. */
function node(args, env) {
  const files = ["out.txt", "err.txt"];
  const fds = files.map((file) => openSync(file, "w"));
  const { status } = spawnSync(process.execPath, args, {
    stdio: ["ignore", ...fds],
    env: { ...process.env, ...env },
  });
  fds.forEach(closeSync);
  const [stdout, stderr] = files.map((file) => readFileSync(file, "utf8"));
  return { status, stdout, stderr };
}

function program(code, env) {
  writeFileSync("app.mjs", `import { log, logUncaught } from "slogline";\n${code}`);
  return node(["app.mjs"], { LOG_FORMAT: "json", ...env });
}

const CHECKS = {
  "a burst reaches stdout whole before process.exit()"() {
    const { stdout, status } = program(
      'for (let i = 0; i < 5000; i++) log.info("漢字", { i }); process.exit(3);',
    );
    assert.deepEqual([status, parse(stdout).map(({ i }) => i)], [3, [...Array(5000).keys()]]);
  },

  "a crash is logged, with short paths"() {
    const { stdout, stderr, status } = program('logUncaught(log); throw new Error("boom");');
    assert.deepEqual([status, stderr], [1, ""]);
    assert.match(parse(stdout)[0].err.stack, /at \.\/app\.mjs:2/);
  },

  "LOG_OUTPUT takes a quoted path with a space"() {
    const { stdout, stderr } = program('log.info("m");', {
      LOG_OUTPUT: `file:"${resolve("a b.log")}"`,
      LOG_SOURCE: "on",
    });
    assert.deepEqual([stdout, stderr, recordsIn("a b.log")[0].source.file], ["", "", "./app.mjs"]);
  },

  "no spelling of a path shows the home directory"() {
    const file = `${homedir()}\\work\\a.js`;
    const spellings = [
      file,
      file.toLowerCase(),
      `\\\\?\\${file}`,
      `/${file.replaceAll("\\", "/")}`,
      pathToFileURL(file).href,
    ];
    assert.deepEqual(
      spellings.map(shortenPath),
      spellings.map(() => "~/work/a.js"),
    );
    const lines = [];
    const log = createLogger({ format: "json", sink: (line) => lines.push(JSON.parse(line)) });
    for (const path of spellings) log.error(new Error(`cannot open '${path}'`));
    for (const { msg } of lines) assert.match(msg, /^cannot open '~[\\/]work/);
  },

  async "rotation loses nothing, and prunes"() {
    for (const [folder, maxFiles] of [
      ["all", undefined],
      ["few", 2],
    ]) {
      const log = createLogger({
        format: "json",
        sink: fileSink(`${folder}\\app.log`, { maxSize: 10_000, maxFiles }),
      });
      for (let i = 0; i < 1000; i++) log.info("m", { i });
      await log.close();
    }
    const kept = readdirSync("all").flatMap((name) => recordsIn(`all/${name}`).map(({ i }) => i));
    assert.deepEqual([kept, readdirSync("few").length], [[...Array(1000).keys()], 3]);
  },

  async "a file that is moved is opened anew"() {
    const log = createLogger({ format: "json", sink: fileSink("moved.log") });
    log.info("before");
    renameSync("moved.log", "moved.old");
    await sleep(150);
    log.info("after");
    await log.close();
    assert.deepEqual(
      ["moved.old", "moved.log"].map((file) => recordsIn(file)[0].msg),
      ["before", "after"],
    );
  },

  "the viewer expands a pattern"() {
    mkdirSync("some logs");
    for (const name of ["a", "b"]) writeFileSync(`some logs\\${name}.LOG`, `level=info msg=${name}\n`);
    for (const pattern of ["some logs\\*.log", resolve("some logs\\?.log")])
      assert.equal(node([CLI, pattern]).stdout, "INF a\nINF b\n");
  },

  "the viewer reads CRLF and UTF-16, as PowerShell writes them"() {
    const text = '{"level":"INFO","msg":"fine"}\r\n{"level":"ERROR","msg":"漢字"}\r\n';
    writeFileSync("crlf.log", text);
    writeFileSync("wide.log", `\ufeff${text}`, "utf16le");
    for (const file of ["crlf.log", "wide.log"])
      assert.equal(node([CLI, "-l", "error", file]).stdout, "ERR 漢字\n");
  },
};

let failed = 0;
for (const [name, check] of Object.entries(CHECKS)) {
  try {
    await check();
    console.log(`ok      ${name}`);
  } catch (error) {
    failed++;
    console.log(`FAILED  ${name}\n${error.stack}`);
  }
}
console.log(`${Object.keys(CHECKS).length - failed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
