import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import * as slogline from "slogline";
import { afterAll, beforeAll, expect, test } from "vitest";
import { bin, exec, ROOT } from "../helpers/processes.js";
import { typeErrors } from "../helpers/type-check.js";

const cwd = mkdtempSync(join(tmpdir(), "slogline-app-"));
const node = (args, env) => exec(process.execPath, args, { cwd, env });
const BODY = 'createLogger({ name: "app", clock: () => 0 }).info("漢字", { token: "t" });';
let tarball;

// The tarball, unpacked outside the checkout beside its one dependency. Nothing is downloaded.
beforeAll(() => {
  const stage = join(cwd, "stage");
  const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const name of manifest.files) cpSync(join(ROOT, name), join(stage, name), { recursive: true });
  // Without its scripts, since `prepare` would rebuild dist/ under the other tests.
  writeFileSync(join(stage, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  tarball = join(stage, exec("npm", ["pack", "--silent"], { cwd: stage }).stdout.trim());
  mkdirSync(join(cwd, "node_modules/slogline"), { recursive: true });
  exec("tar", ["xzf", tarball, "-C", "node_modules/slogline", "--strip-components=1"], { cwd });
  cpSync(join(ROOT, "node_modules/picocolors"), join(cwd, "node_modules/picocolors"), { recursive: true });
  writeFileSync(join(cwd, "app.mjs"), `import { createLogger } from "slogline"; ${BODY}`);
  writeFileSync(join(cwd, "app.cjs"), `const { createLogger } = require("slogline"); ${BODY}`);
  for (const [format, name] of [
    ["esm", "bundle.mjs"],
    ["cjs", "bundle.cjs"],
  ]) {
    buildSync({
      entryPoints: [join(cwd, "app.mjs")],
      outfile: join(cwd, name),
      bundle: true,
      minify: true,
      platform: "node",
      format,
    });
  }
});
afterAll(() => rmSync(cwd, { recursive: true }));

test.each(["app.mjs", "app.cjs", "bundle.mjs", "bundle.cjs"])(
  "%s switches format by LOG_FORMAT alone",
  (file) => {
    const output = (LOG_FORMAT) =>
      node(["--disallow-code-generation-from-strings", file], { LOG_FORMAT, TZ: "UTC" }).stdout;
    expect(["text", "logfmt", "json"].map(output)).toEqual([
      `00:00:00.000 INF app 漢字${" ".repeat(28)}token=[Redacted]\n`,
      "time=1970-01-01T00:00:00.000Z level=INFO logger=app msg=漢字 token=[Redacted]\n",
      '{"time":"1970-01-01T00:00:00.000Z","level":"INFO","logger":"app","msg":"漢字","token":"[Redacted]"}\n',
    ]);
  },
);

test.each(["import", "require"])("with %s, subpaths load without peers, or name what to install", (load) => {
  const stderrOf = (name) => node(["-e", `${load}("slogline/${name}")`]).stderr;
  expect("http pino winston testing fetch nest library remote sentry".split(" ").map(stderrOf).join("")).toBe(
    "",
  );
  expect(stderrOf("otel")).toContain("npm install @opentelemetry/api @opentelemetry/api-logs");
  expect(stderrOf("strip")).toContain("npm install -D unplugin @babel/parser magic-string");
});

test.each([
  ["publint", "--strict"],
  ["attw", "--no-definitely-typed"],
])("%s finds nothing", (tool, flag) => {
  const { status, stdout } = exec(bin(tool), [tarball, flag]);
  expect(status, stdout).toBe(0);
});

test("the exports, which are kept for good", () => {
  const released =
    "captureConsole consoleSink createLogger fileSink fingersCrossedHandler handlerFrom jsonHandler lazy levelName log logUncaught logValue logfmtHandler multiHandler samplingHandler secret setDefault shortenPath splitSink stderrSink stdoutSink textHandler withContext addContext configure libraryLogger toConsole";
  expect(Object.keys(slogline)).toEqual(expect.arrayContaining(released.split(" ")));
});

test("the public types hold, and none is any", () => {
  expect(typeErrors(["api.ts", "commonjs.cts"].map((name) => join(ROOT, "test/package/types", name)))).toBe(
    "",
  );
  for (const name of readdirSync(join(ROOT, "dist")).filter((file) => file.endsWith(".d.ts"))) {
    expect(readFileSync(join(ROOT, "dist", name), "utf8").replace(/\/\*.*?\*\//gs, "")).not.toMatch(
      /\bany\b/,
    );
  }
});

test("the main types need neither Node's types nor a recent lib", () => {
  writeFileSync(join(cwd, "app.mts"), readFileSync(join(cwd, "app.mjs")));
  expect(
    exec(bin("tsc"), ["--noEmit", "--strict", "--module", "nodenext", "--lib", "es2020", "app.mts"], { cwd })
      .stdout,
  ).toBe("");
});

test.each(["remote", "sentry"])("slogline/%s imports only the public entry", (name) => {
  const imports = readFileSync(join(ROOT, `dist/${name}.js`), "utf8").matchAll(
    /^import (?:.* from )?["'](.*)["']/gm,
  );
  expect(Array.from(imports, ([, from]) => from).filter((from) => from !== "slogline")).toEqual([]);
});

test("the core is ASCII, since one other character makes Node load it more slowly and hold it at twice the size", () => {
  for (const name of ["core.js", "core.cjs"])
    expect(readFileSync(join(ROOT, "dist", name), "utf8").match(/[^\0-~]/g), name).toBeNull();
});
