import { join, parse } from "node:path";
import { fs } from "../platform/built-ins.js";
import { codeOf } from "../support/thrown.js";

const ROTATED = /^(\d{4}-\d\d-\d\d)\.(\d{3,})$/;

/** The local date, as `2026-01-02`. */
export function dayOf(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

export const nextMidnight = (time: number): number => new Date(time).setHours(24, 0, 0, 0);

/** The files that rotating `path` has made, oldest first. No other name is ever touched. */
function rotatedFiles(path: string): { file: string; day: string; serial: number }[] {
  const { dir, name, ext } = parse(path);
  return fs
    .readdirSync(dir)
    .filter((file) => file.startsWith(`${name}.`) && file.endsWith(ext))
    .flatMap((file) => {
      const [, day, serial] = ROTATED.exec(file.slice(name.length + 1, file.length - ext.length)) ?? [];
      return day ? [{ file: join(dir, file), day, serial: Number(serial) }] : [];
    })
    .sort((a, b) => a.day.localeCompare(b.day) || a.serial - b.serial);
}

/** Claims a new name by creating it, because `rename` would overwrite one that another process just took. */
function claimName(path: string, day: string): string {
  const { dir, name, ext } = parse(path);
  let serial = rotatedFiles(path).findLast((file) => file.day === day)?.serial ?? 0;
  for (;;) {
    const target = join(dir, `${name}.${day}.${String(++serial).padStart(3, "0")}${ext}`);
    try {
      fs.closeSync(fs.openSync(target, "wx"));
      return target;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
    }
  }
}

/** Renames `app.log` to `app.2026-01-02.001.log`, and deletes the oldest such files past `maxFiles`. */
export function rotate(path: string, day: string, maxFiles: number): void {
  const target = claimName(path, day);
  try {
    fs.renameSync(path, target);
  } catch (error) {
    fs.rmSync(target, { force: true });
    // Missing: another process has just rotated it.
    if (codeOf(error) !== "ENOENT") throw error;
  }
  if (maxFiles === Infinity) return;
  const files = rotatedFiles(path);
  for (const { file } of files.slice(0, Math.max(files.length - maxFiles, 0)))
    fs.rmSync(file, { force: true });
}
