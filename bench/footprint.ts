import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzippedBytes } from "./bundle-size.js";
import { median, printTarget, type Settings } from "./report.js";

const root = process.cwd();

/** Milliseconds from before the import to after the first record, in a new process. */
function coldStart(type: string, code: string, cwd = root) {
  const script = `const start = process.hrtime.bigint(); ${code}; const end = process.hrtime.bigint(); console.error(String(end - start));`;
  return Number(spawnSync(process.execPath, [`--input-type=${type}`, "-e", script], { cwd }).stderr) / 1e6;
}

/** What Node takes to find and load any package at all. */
function installEmptyPackage(folder: string) {
  const home = join(folder, "node_modules/empty");
  const exports = { import: "./index.mjs", require: "./index.cjs" };
  mkdirSync(home, { recursive: true });
  writeFileSync(join(home, "package.json"), JSON.stringify({ exports }));
  for (const file of Object.values(exports)) writeFileSync(join(home, file), "");
}

export function startup({ folder }: Settings) {
  installEmptyPackage(folder);
  for (const [type, load] of [
    ["module", "await import"],
    ["commonjs", "require"],
  ] as const) {
    const [ours, theirs, empty]: [number[], number[], number[]] = [[], [], []];
    for (let run = 0; run < 21; run++) {
      ours.push(coldStart(type, `(${load}("slogline")).createLogger({ format: "json" }).info("hello")`));
      theirs.push(coldStart(type, `(${load}("pino")).pino().info("hello")`));
      empty.push(coldStart(type, `${load}("empty")`, folder));
    }
    const figures = `${median(ours).toFixed(1)} ms over pino's ${median(theirs).toFixed(1)} ms`;
    printTarget(`import and first record (${type}), ${figures}`, median(ours) / median(theirs), {
      atMost: 1,
    });
    console.log(`       an empty package takes ${median(empty).toFixed(1)} ms`);
  }
}

const gzippedKilobytes = (contents: string): number => gzippedBytes(contents, root) / 1000;

function firstExample(page: string, heading = ""): string {
  const text = readFileSync(page, "utf8");
  return /```ts\n(.*?)```/s.exec(text.slice(text.indexOf(heading)))?.[1] ?? "";
}

export function size() {
  const label = "browser bundle in KB, minified and gzipped";
  for (const [name, atMost] of Object.entries({ log: 40, createLogger: 52 }))
    printTarget(`${label}, ${name}`, gzippedKilobytes(`export { ${name} } from "slogline"`), { atMost });
  printTarget(`${label}, lite's log`, gzippedKilobytes('export { log } from "slogline/lite"'), { atMost: 5 });
  const recipe = firstExample("docs/browsers.md", "## Sending");
  printTarget(`${label}, lite with httpSink and logUncaught`, gzippedKilobytes(recipe), { atMost: 10 });
  console.log(`       every export of lite: ${gzippedKilobytes('export * from "slogline/lite"').toFixed(1)}`);
  const example = firstExample("README.md");
  console.log(`       the README's first example: ${gzippedKilobytes(example).toFixed(1)}`);
  for (const name of ["library", "remote", "sentry"]) {
    const code = `export * from "slogline/${name}"; export { configure } from "slogline"`;
    const added = gzippedKilobytes(code) - gzippedKilobytes('export { configure } from "slogline"');
    console.log(`       slogline/${name} adds: ${added.toFixed(1)}`);
  }
  console.log(`       with every export: ${gzippedKilobytes('export * from "slogline"').toFixed(1)}`);
}
