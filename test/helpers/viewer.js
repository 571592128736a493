import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CLI, exec, recordsOf, scratch } from "./processes.js";

/** `stdout` is without the line that names the first day; `whole` has it. */
export function view(input, ...args) {
  const result = exec(process.execPath, [CLI, ...args], { input, env: { TZ: "UTC" } });
  return { ...result, whole: result.stdout, stdout: result.stdout.replace(/^──── [\d-]+ ────\n/, "") };
}

export const asJson = (input, ...args) => recordsOf(view(input, "--format", "json", ...args).stdout);
export const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");

export function fileOf(content, name = "app.log") {
  const file = join(scratch(), name);
  writeFileSync(file, content);
  return file;
}
