import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

/** What a page pays for this module: bundled from `resolveDir`, minified and gzipped. */
export function gzippedBytes(contents: string, resolveDir: string): number {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
    tsconfigRaw: {},
  });
  const [bundle] = outputFiles;
  if (!bundle) throw new Error("esbuild gave no bundle");
  return gzipSync(bundle.contents, { level: 9 }).length;
}
