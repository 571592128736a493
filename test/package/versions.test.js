// Several releases in one process, and the library entry that stands in front of them.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { exec, project, ROOT, recordsOf } from "../helpers/processes.js";

/** Installs the build again as a later release, which shares nothing with this one but the protocol. */
function installLater(folder) {
  const later = join(folder, "lib/node_modules/slogline");
  for (const name of ["dist", "package.json"])
    cpSync(join(ROOT, name), join(later, name), { recursive: true });
  cpSync(join(ROOT, "node_modules/picocolors"), join(later, "../picocolors"), { recursive: true });
  const cores = readdirSync(join(later, "dist")).filter((name) => /^core\.c?js$/.test(name));
  expect(cores).toHaveLength(2);
  for (const path of cores.map((name) => join(later, "dist", name))) {
    const text = readFileSync(path, "utf8");
    const renumbered = text.replace(/slogline\.\d+\./g, "slogline.99.");
    expect(renumbered).not.toBe(text);
    writeFileSync(path, renumbered);
  }
}

function runWithLibrary(library, extension, main, env) {
  const cwd = project({ [`lib/index.${extension}`]: library, "main.mjs": main });
  installLater(cwd);
  return exec(process.execPath, ["main.mjs"], { cwd, env });
}

const WORK = `const own = libraryLogger("lib");
  const work = () => { addContext({ step: 1 }); own.debug("own", { ssn: "1", n: lazy(() => 2) }); log.child("x").error(new Error("no"), { ssn: "1" }); };`;
const NAMES = "{ addContext, lazy, libraryLogger, log }";
const LIBRARIES = {
  mjs: `import ${NAMES} from "slogline"; ${WORK} export { work };`,
  cjs: `const ${NAMES} = require("slogline"); ${WORK} exports.work = work;`,
};
const LOADS = {
  import: 'const app = await import("slogline");',
  require: 'const app = (await import("node:module")).createRequire(import.meta.url)("slogline");',
};

test.each([
  ["mjs", "import", true],
  ["mjs", "require", false],
  ["cjs", "import", false],
  ["cjs", "require", true],
])("a library (%s) with a later release, in an app that uses %s", (extension, load, isLibraryFirst) => {
  const loads = [`const { work } = await import("./lib/index.${extension}");`, LOADS[load]];
  const { stdout, stderr } = runWithLibrary(
    LIBRARIES[extension],
    extension,
    `${(isLibraryFirst ? loads : loads.reverse()).join("")}
    app.configure({ format: "json", redact: ["ssn"], source: true });
    app.withContext({ reqId: 7 }, () => { work(); app.log.info("app"); }, { level: "debug" });`,
  );
  const shared = { reqId: 7, step: 1 };
  const source = { file: `./lib/index.${extension}` };
  expect(stderr).toBe("");
  expect(recordsOf(stdout)).toMatchObject([
    { ...shared, level: "DEBUG", logger: "lib", ssn: "[Redacted]", n: 2, source },
    { ...shared, level: "ERROR", logger: "x", ssn: "[Redacted]", err: { type: "Error", message: "no" } },
    { ...shared, msg: "app" },
  ]);
});

test("a helper names the cause when it is given a logger of another release", () => {
  const { stderr } = runWithLibrary(
    'export { logUncaught } from "slogline";',
    "mjs",
    'import { logUncaught } from "./lib/index.mjs"; import { createLogger } from "slogline"; logUncaught(createLogger());',
  );
  expect(stderr).toContain("got an object, which is of another release");
});

const FACADE = `import { libraryLogger } from "slogline/library";
  const log = libraryLogger("lib", { v: 1 }).child("db").withGroup("g");
  export const work = () => { log.warn("w", { password: "p" }); log.debug("d"); log.timer("t").end(); return log.enabled("warn"); };`;

test("slogline/library is silent alone, and writes through an app that is loaded later", () => {
  const { stdout, stderr } = runWithLibrary(
    FACADE,
    "mjs",
    `import { work } from "./lib/index.mjs";
    const answers = [work()];
    const { configure } = await import("slogline");
    answers.push(work());
    configure({ format: "json", source: true });
    console.error(...answers, work());`,
  );
  expect(stderr).toBe("false false true\n");
  expect(recordsOf(stdout)).toMatchObject([
    { logger: "lib.db", msg: "w", v: 1, g: { password: "[Redacted]" }, source: { file: "./lib/index.mjs" } },
    { msg: "t" },
  ]);
});

test("slogline/library is at most 2 KB gzipped", () => {
  const stdin = { contents: 'export * from "slogline/library";', resolveDir: ROOT };
  const [{ contents }] = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  }).outputFiles;
  expect(gzipSync(contents).length).toBeLessThanOrEqual(2000);
});
