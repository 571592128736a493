import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { build, type Options } from "tsup";
import { privateNames } from "./private-names.js";
import { hoistNumbers, makeConstants, markPure } from "./top-level.js";

const manifest = JSON.parse(readFileSync("package.json", "utf8")) as { version: string; exports: object };

const subpaths = Object.fromEntries(
  Object.keys(manifest.exports)
    .filter((path) => /^\.\/\w+$/.test(path))
    .map((path) => [path.slice(2), `src/integrations/${path.slice(2)}/index.ts`]),
);

/** Keeps the core out of the subpaths, and points the other `#` imports at one host's modules. */
const resolving = (modules: Record<string, string>): NonNullable<Options["esbuildPlugins"]> => [
  {
    name: "host-modules",
    setup: (bundler) =>
      bundler.onResolve({ filter: /^(#|slogline$)/ }, ({ path }) => {
        const file = modules[path];
        return file ? { path: resolve(file) } : { path, external: true };
      }),
  },
];

const NODE_MODULES = {
  "#platform": "src/platform/node.ts",
  "#sinks": "src/sinks/standard-node.ts",
  "#otel": "src/integrations/otel/peers.ts",
};

const common: Options = {
  config: false,
  silent: true,
  format: ["esm", "cjs"],
  target: "es2022",
  splitting: false,
  treeshake: true,
  // Puts numeric constants in place, which the hot loops would otherwise load from the module scope.
  minifySyntax: true,
  plugins: [makeConstants],
  removeNodeProtocol: false,
  external: ["slogline", "#core"],
  define: { IS_BROWSER: "false", VERSION: JSON.stringify(manifest.version) },
  esbuildPlugins: resolving(NODE_MODULES),
  esbuildOptions(options) {
    // As literals, string-width's Unicode patterns would be checked at every start, used or not.
    options.supported = { "regexp-set-notation": false, "regexp-unicode-property-escapes": false };
  },
};

/** The main entry passes on the public part of the core, whose other exports are for the subpaths. */
function writeMainEntry(outDir: string, name: string, core: string): void {
  const { metafile } = buildSync({
    entryPoints: ["src/entry/node.ts"],
    bundle: true,
    platform: "node",
    format: "esm",
    write: false,
    metafile: true,
  });
  const names = Object.values(metafile.outputs).flatMap((output) => output.exports);
  writeFileSync(join(outDir, `${name}.js`), `export { ${names.join(", ")} } from "./${core}.js";\n`);
  const assignments = names.map((each) => `exports.${each} = core.${each};\n`).join("");
  writeFileSync(
    join(outDir, `${name}.cjs`),
    `"use strict";\nconst core = require("./${core}.cjs");\n${assignments}`,
  );
}

/** With the flag `nodejs_als` alone, Workers have `node:async_hooks` only as an import. With no flag that import fails. */
const WORKERD_ENTRY = `export * from "./browser.js";
const name = ["node", "async_hooks"].join(":");
import(/* webpackIgnore: true */ /* @vite-ignore */ name).then(
  (hooks) => void (globalThis[Symbol.for("slogline.async_hooks")] = hooks),
  () => {},
);
`;

export async function bundleCode(outDir: string): Promise<void> {
  rmSync(outDir, { recursive: true, force: true });
  const { lite, ...others } = subpaths;
  const entry = { core: "src/entry/core.ts", ...others };
  const shortened = privateNames();
  const builds: Options[] = [
    { entry, format: "cjs" },
    // Importing a CommonJS package makes Node start a parser that takes longer to load than all of ours.
    { entry: { ...entry, cli: "src/viewer/main.ts" }, format: "esm", noExternal: ["picocolors"] },
    // For Node itself, the only resolver with the `node-addons` condition. A bundler needs the plain imports.
    {
      entry: { "otel-node": "src/integrations/otel/index.ts" },
      esbuildPlugins: resolving({ "#otel": "src/integrations/otel/peers-node.ts" }),
    },
    {
      entry: { "core-browser": "src/entry/core-browser.ts", lite: lite as string },
      platform: "browser",
      plugins: [hoistNumbers, markPure],
      noExternal: ["picocolors"],
      define: { IS_BROWSER: "true" },
      esbuildOptions(options, context) {
        common.esbuildOptions?.(options, context);
        options.mangleProps = shortened;
      },
      esbuildPlugins: resolving({
        "#platform": "src/platform/browser.ts",
        "#sinks": "src/sinks/standard-browser.ts",
      }),
    },
  ];
  await Promise.all(builds.map((options) => build({ ...common, outDir, ...options })));
  writeMainEntry(outDir, "index", "core");
  writeMainEntry(outDir, "browser", "core-browser");
  writeFileSync(join(outDir, "workerd.js"), WORKERD_ENTRY);
}

export const bundleTypes = (outDir: string): Promise<void> =>
  build({
    ...common,
    outDir,
    entry: { index: "src/entry/node.ts", ...subpaths },
    dts: { only: true, banner: '/// <reference lib="esnext.disposable" />' },
    // Declares `require("slogline/strip")` to be the plugin itself, as it is.
    cjsInterop: true,
  });
