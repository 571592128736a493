import { type ExecFileSyncOptions, execFileSync } from "node:child_process";

/** Runs npm through Node, since on Windows `npm` is a script that only a shell can start. */
export function npm(args: string[], options: ExecFileSyncOptions = {}): string {
  const script = process.env.npm_execpath;
  if (!script) throw new Error("start this script with `npm run`");
  return String(execFileSync(process.execPath, [script, ...args], options) ?? "");
}
