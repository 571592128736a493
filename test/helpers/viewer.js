import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { afterAll, beforeAll, vi } from "vitest";
import { runCommand } from "../../src/viewer/command.ts";
import { Screen } from "../../src/viewer/output/screen.ts";
import { recordsOf, scratch } from "./processes.js";

const PIPE_BYTES = 64 * 1024;

beforeAll(() => void vi.stubEnv("TZ", "UTC"));
afterAll(() => void vi.unstubAllEnvs());

async function* piped(input) {
  const bytes = Buffer.from(input);
  for (let at = 0; at < bytes.length; at += PIPE_BYTES) yield bytes.subarray(at, at + PIPE_BYTES);
}

function gatherer() {
  const chunks = [];
  const write = (chunk, _, done) => {
    chunks.push(chunk);
    done();
  };
  return Object.assign(new Writable({ write }), { text: () => Buffer.concat(chunks).toString() });
}

/** Runs the command in this process. `stdout` is without the line that names the first day; `whole` has it. */
export async function view(input, ...args) {
  const streams = {
    stdin: input[Symbol.asyncIterator] ? input : piped(input),
    stdout: gatherer(),
    stderr: gatherer(),
  };
  const status = await runCommand(args, streams, new Screen(streams));
  const whole = streams.stdout.text();
  return { status, whole, stdout: whole.replace(/^──── [\d-]+ ────\n/, ""), stderr: streams.stderr.text() };
}

export const asJson = async (input, ...args) =>
  recordsOf((await view(input, "--format", "json", ...args)).stdout);
export const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");

export function fileOf(content, name = "app.log") {
  const file = join(scratch(), name);
  writeFileSync(file, content);
  return file;
}
