import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { transformSync } from "esbuild";
import { expect, onTestFinished, vi } from "vitest";
import { scratch, start } from "../helpers/processes.js";

export const APPS = fileURLToPath(new URL(".", import.meta.url));
export const appBin = (name) => join(APPS, "node_modules/.bin", name);

/** A user's project with these files, in which the tarball and every framework are installed. */
export function app(files) {
  const folder = scratch();
  symlinkSync(join(APPS, "node_modules"), join(folder, "node_modules"));
  for (const [name, text] of Object.entries({ "package.json": "{}", ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** Runs TypeScript as a program of its own, to its end. */
export async function runProgram(source, env) {
  const cwd = app({ "main.mjs": transformSync(source, { loader: "ts" }).code });
  const result = start(["main.mjs"], { cwd, env: { ...process.env, DO_NOT_TRACK: "1", ...env } });
  [result.status] = await result.ended;
  return Object.assign(result, { cwd });
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a server that logs its port, or is given one, and stops it when the test ends. */
export async function startServer([command, ...args], { cwd = APPS, env, port } = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, DO_NOT_TRACK: "1", ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  await vi.waitFor(() => expect(output).toMatch(/"port":\d+|Ready in/), 15_000);
  const linesOf = (reqId) =>
    output
      .split("\n")
      .slice(0, -1)
      .filter((line) => line.includes(`"reqId":"${reqId}"`));
  return {
    url: `http://127.0.0.1:${port ?? /"port":(\d+)/.exec(output)[1]}`,
    output: () => output,
    /** The records of one request, once it has its last. */
    async recordsOf(reqId) {
      await vi.waitFor(
        () => expect(linesOf(reqId).join(), output).toMatch(/request (completed|aborted)/),
        10_000,
      );
      return linesOf(reqId).map((line) => JSON.parse(line));
    },
  };
}
