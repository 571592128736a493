// `fileSink` may compress a rotated file at any moment: after the shell has listed it, and before it is read.

import { existsSync } from "node:fs";

const ROTATED = /\.\d{4}-\d\d-\d\d\.\d{3,}(\.[^./\\]*)?$/;

/** Where a file's records are now. */
export const whereNow = (path: string): string =>
  ROTATED.test(path) && !existsSync(path) && existsSync(`${path}.gz`) ? `${path}.gz` : path;

/** Both forms exist for a moment, and after a kill until the next start. The plain one is kept. */
export function withoutTwins(paths: string[]): string[] {
  const twins = new Set(paths.filter((path) => ROTATED.test(path)).map((path) => `${path}.gz`));
  return paths.filter((path) => !twins.has(path));
}
