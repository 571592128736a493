import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** The package that child processes import: the built one, or one staged from the source. */
export const PACKAGE = join(ROOT, process.env.SLOGLINE_STAGE ?? ".");
export const CLI = join(PACKAGE, "dist/cli.js");
export const bin = (name) => join(ROOT, "node_modules/.bin", name);
export const isWindows = process.platform === "win32";

/** For `test.skipIf`. CI on Linux installs every tool, so there a missing one fails the test instead. */
export const lacks = (command) =>
  !(process.env.CI && process.platform === "linux") && spawnSync("which", [command]).status !== 0;

/** A folder that goes when the test ends. */
export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "slogline-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A folder with these files, in which `slogline` can be imported. */
export function project(files, folder = scratch()) {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(PACKAGE, join(folder, "node_modules/slogline"), "junction");
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export function exec(command, args, { env, ...options } = {}) {
  return spawnSync(command, args, {
    cwd: PACKAGE,
    // On Windows a package's command is a script for the shell.
    shell: isWindows && (command === "npm" || command.includes(".bin")),
    encoding: "utf8",
    maxBuffer: 1 << 28,
    timeout: 55_000,
    env: { ...process.env, ...env },
    ...options,
  });
}

/** Node's arguments to run `code` as a module, with every export of the package in scope. */
export const program = (code) => [
  "--input-type=module",
  "-e",
  `import * as slogline from "slogline"; Object.assign(globalThis, slogline); ${code}`,
];

export const run = (code, { flags = [], ...options } = {}) =>
  exec(process.execPath, [...flags, ...program(code)], options);

/** Starts a child, and gathers what it prints. A concurrent test passes its own `onTestFinished`. */
export function start(args, options, whenFinished = onTestFinished) {
  const child = spawn(process.execPath, args, { cwd: PACKAGE, ...options });
  const result = { child, stdout: "", stderr: "", ended: once(child, "close") };
  for (const name of ["stdout", "stderr"]) {
    child[name]?.setEncoding("utf8").on("data", (text) => {
      result[name] += text;
    });
  }
  whenFinished(() => void child.kill("SIGKILL"));
  return result;
}

const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;
export const shellCommand = (code) => [process.execPath, ...program(code)].map(quote).join(" ");

/** Runs `code` on a real pseudo-terminal, through util-linux's `script`. */
export function runInTerminal(code, { columns = 200, env } = {}) {
  const { stdout } = exec("script", ["-qec", `stty cols ${columns}; ${shellCommand(code)}`, "/dev/null"], {
    env,
  });
  return stdout.replaceAll("\r\n", "\n");
}

export const linesOf = (text) => text.split("\n").slice(0, -1);
export const recordsOf = (text) => linesOf(text).map((line) => JSON.parse(line));
export const range = (count) => Array.from({ length: count }, (_, i) => i);

/** Serves on loopback until the test ends, and gives the base URL. */
export async function serve(listener, whenFinished = onTestFinished) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  whenFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}
