import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gzippedBytes } from "../../bench/bundle-size.ts";
import { collector } from "../helpers/collector.js";
import { recipeUnder } from "../helpers/docs.js";
import { exec, project, start } from "../helpers/processes.js";
import { typeErrors } from "../helpers/type-check.js";

test("lite's log takes at most 5 KB, minified and gzipped", () => {
  expect(gzippedBytes('export { log } from "slogline/lite"', project({}))).toBeLessThanOrEqual(5000);
});

test("the types refuse what lite lacks, and the main entry takes all that it has", () => {
  const source = readFileSync(new URL("types/lite.ts", import.meta.url), "utf8");
  const files = {
    "lite.mts": source,
    "main.mts": source.split("// Only lite")[0].replace("slogline/lite", "slogline"),
  };
  const folder = project(files);
  expect(typeErrors(Object.keys(files).map((name) => join(folder, name)))).toBe("");
});

test("on a server the docs' recipe delivers its records, and lets the process end", async () => {
  const { url, records } = await collector();
  const recipe = recipeUnder("docs/browsers.md", "Sending").replace('"/logs"', JSON.stringify(url));
  const child = start(["--input-type=module", "-e", `${recipe} log.info("rendered", { token: "t" });`]);
  expect(await child.ended).toEqual([0, null]);
  expect([child.stdout, child.stderr]).toEqual(['INF rendered {"token":"[Redacted]"}\n', ""]);
  expect(records()).toMatchObject([{ msg: "rendered", token: "[Redacted]" }]);
});

test("the ESM and CommonJS builds have one default logger", () => {
  const code = `require("slogline/lite").configure({ name: "shop" });
    import("slogline/lite").then(({ log }) => log.info("hello"));`;
  expect(exec(process.execPath, ["-e", code]).stdout).toBe("INF shop hello\n");
});
