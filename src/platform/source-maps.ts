import { pathToFileURL } from "node:url";
import { loadBuiltIn } from "./built-ins.js";
import type { Position } from "./platform.js";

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
