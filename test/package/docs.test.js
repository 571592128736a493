import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { needsApps, PAGES, snippets, textOf } from "../helpers/docs.js";
import { exec, project, ROOT } from "../helpers/processes.js";
import { typeErrors } from "../helpers/type-check.js";

test("the code in the README and the docs type-checks", () => {
  const files = snippets().filter((snippet) => !needsApps(snippet));
  const folder = project(Object.fromEntries(files));
  mkdirSync(join(folder, "node_modules/@types"));
  for (const name of ["express", "fastify", "@types/express"])
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  expect(files.map(([name]) => name)).toContain("README.md.0.mts");
  expect(typeErrors(files.map(([name]) => join(folder, name)))).toBe("");
});

test.each(PAGES)("the links in %s lead somewhere", (page) => {
  const targets = Array.from(textOf(page).matchAll(/\]\(([^)#:]+)[)#]/g), (match) => match[1]);
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});

const EXAMPLES = {
  "composition.js": [/bytes=400\n.*job failed.*dropped=2.*In the file:\n\{"@timestamp"/s, 0],
  "console.js": [/connecting to db +password=\[Redacted\].*FTL unhandled rejection/s, 1],
  "demo.js": [/slow query.*│ SELECT.*caused by Error: ENOENT.*all done +requests=3/s, 0],
  "express.js": [/greeting +reqId=(\S+)\n.*request completed +reqId=\1 /, 0],
  "fastify-otel.js": [/greeting +trace_id=\w{32}.*The collector got 4 records/s, 0],
  "strip.js": [/^import[^;]+;\w+\.info\("ready"\);\n$/, 0],
  "testing.js": [/pass 16\n/, 0],
};

test.each(readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".js")))(
  "examples/%s runs",
  (name) => {
    const [output, status] = EXAMPLES[name];
    expect(exec(process.execPath, [`examples/${name}`])).toMatchObject({
      stdout: expect.stringMatching(output),
      stderr: "",
      status,
    });
  },
);
