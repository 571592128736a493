import { pathToFileURL } from "node:url";
import { loadBuiltIn } from "./built-ins.js";
import type { Position } from "./platform.js";

/** A hot reload can give a frame another map, so a position from one holds for no longer than this. */
const POSITION_MS = 1000;
/** Usually Node has applied the maps before we see a stack, and this stays false. */
let hasApplied = false;

export const sourceMapPeriod = (now: () => number): number | undefined =>
  process.sourceMapsEnabled ? (hasApplied ? Math.floor(now() / POSITION_MS) : -1) : undefined;

/** Next.js formats stacks itself, and applies the maps only when it prints an error. */
export function originalPosition(file: string, line: number, column: number): Position | undefined {
  if (!process.sourceMapsEnabled) return undefined;
  try {
    const entry = loadBuiltIn("module")
      .findSourceMap(file)
      ?.findEntry(line - 1, column - 1);
    if (!entry || !("originalSource" in entry) || !entry.originalSource) return undefined;
    const base = file.startsWith("file:") ? file : pathToFileURL(file).href;
    const source = new URL(entry.originalSource, base).href;
    // A loader that compiles in place files its map under the name of the source, and has applied it.
    if (source === base) return undefined;
    hasApplied = true;
    const inProject = /^(?:webpack|turbopack):\/\/[^/]*\/(?:\[project\]\/)?(.*)/.exec(source)?.[1];
    return {
      file: inProject ? `./${decodeURI(inProject)}` : source,
      line: entry.originalLine + 1,
      column: entry.originalColumn + 1,
    };
  } catch {
    return undefined;
  }
}
