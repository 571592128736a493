import { type ChildProcess, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, resolve } from "node:path";

function isInstalled(program: string): boolean {
  const endings = process.platform === "win32" ? ["", ".exe", ".com", ".cmd"] : [""];
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.some((folder) => endings.some((ending) => existsSync(resolve(folder, program + ending))));
}

/** `$PAGER`, else `less`, if that program is there. An empty `PAGER` means none. */
export function findPager(): string | undefined {
  const given = process.env.PAGER?.trim();
  if (given === "") return undefined;
  return [given, "less"].find((command) => {
    const [, quoted, bare] = /^(?:\w+=\S* +)*(?:["'](.*?)["']|(\S+))/.exec(command ?? "") ?? [];
    return command && isInstalled(quoted ?? bare ?? "");
  });
}

export function startPager(command: string): ChildProcess {
  // Without R, less shows colours as escapes.
  const env = { ...process.env, LESS: `${process.env.LESS ?? ""} -R`.trim() };
  const pager = spawn(command, { shell: true, stdio: ["pipe", "inherit", "inherit"], env });
  pager.stdin?.on("error", () => {});
  // Ctrl-C is the pager's, and it must not be left behind on the terminal.
  process.on("SIGINT", () => {});
  return pager;
}
