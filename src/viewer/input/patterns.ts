import { existsSync } from "node:fs";
import { globSync } from "tinyglobby";

/** Expands a pattern such as `logs\*.log`, which cmd.exe leaves to the program. Anything else stays as it is. */
export function expandPattern(given: string): string[] {
  if (!/[*?]/.test(given) || existsSync(given)) return [given];
  const pattern = given.replaceAll("\\", "/");
  // The folders before the first wildcard are taken literally: they may hold brackets.
  const folder = pattern.slice(0, pattern.lastIndexOf("/", pattern.search(/[*?]/)) + 1);
  const options = {
    cwd: folder || ".",
    expandDirectories: false,
    caseSensitiveMatch: process.platform !== "win32",
  };
  const names = globSync(pattern.slice(folder.length), options).sort(
    new Intl.Collator("en", { numeric: true }).compare,
  );
  return names.length ? names.map((name) => folder + name) : [given];
}
