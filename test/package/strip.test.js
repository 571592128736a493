import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import strip from "slogline/strip";
import { build as tsup } from "tsup";
import { build as vite } from "vite";
import { expect, test } from "vitest";
import { exec, project, recordsOf } from "../helpers/processes.js";

const APP = `import { createLogger } from "slogline";
const dbLogger = createLogger({ level: "verbose", format: "json", source: true });
const expensive = (label: string): string => { throw new Error(label); }
dbLogger.verbose("GONE", {
  value: expensive("GONE"),
})
const sqlite = { verbose: () => dbLogger.info("kept") };
class Job { #log = dbLogger; run() { if (sqlite) this.#log!.verbose(<string>"GONE"); else expensive("else"); } }
new Job().run();
[1].forEach((n) => dbLogger?.child("c").with({ n }).verbose(expensive("GONE")));
sqlite.verbose();
dbLogger.info("log.verbose('in a string')");
`;
const external = ["slogline"];

test.each([
  [
    "esbuild",
    (entry, outdir) =>
      build({ entryPoints: [entry], outdir, format: "esm", sourcemap: true, plugins: [strip.esbuild()] }),
  ],
  [
    "tsup",
    (entry, outDir) =>
      tsup({
        entry: [entry],
        outDir,
        format: "esm",
        outExtension: () => ({ js: ".js" }),
        sourcemap: true,
        config: false,
        silent: true,
        external,
        esbuildPlugins: [strip.esbuild()],
      }),
  ],
  [
    "Vite",
    (ssr, outDir) =>
      vite({
        root: join(outDir, ".."),
        configFile: false,
        logLevel: "silent",
        plugins: [strip.vite()],
        build: { ssr, outDir, sourcemap: true, rollupOptions: { external } },
      }),
  ],
])("%s drops the calls and their arguments, and keeps the source map", async (_, bundle) => {
  const cwd = project({ "app.ts": APP, "package.json": '{"type":"module"}' });
  await bundle(join(cwd, "app.ts"), join(cwd, "out"));
  expect(readFileSync(join(cwd, "out/app.js"), "utf8")).not.toContain("GONE");
  const { stdout, stderr } = exec(process.execPath, ["--enable-source-maps", "out/app.js"], { cwd });
  expect(stderr).toBe("");
  expect(recordsOf(stdout).map(({ msg, source }) => [msg, source.file, source.line])).toEqual([
    ["kept", "./app.ts", 7],
    ["log.verbose('in a string')", "./app.ts", 12],
  ]);
});

test("other levels and receivers, JSX, and the CommonJS entry", async () => {
  const cwd = project({
    "a.tsx":
      "export const a = <p onClick={() => out.debug(1)}>{log.debug(2)}{out.verbose(3)}{out.debug(4).length}</p>;",
  });
  const plugin = createRequire(import.meta.url)("slogline/strip").esbuild({
    levels: ["debug"],
    receivers: ["out"],
  });
  const { outputFiles } = await build({ entryPoints: [join(cwd, "a.tsx")], write: false, plugins: [plugin] });
  expect(outputFiles[0].text.match(/\w+\.\w+\(\d\)/g)).toEqual([
    "log.debug(2)",
    "out.verbose(3)",
    "out.debug(4)",
  ]);
});
