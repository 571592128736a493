import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { capture } from "../helpers/capture.js";
import { bin, exec, project, recordsOf } from "../helpers/processes.js";

describe("call sites", () => {
  const body = `
const root = createLogger({ levels: { notice: { value: 3 } } });
function direct() { root.info("3"); }
function child() { root.child("c").withGroup("g").notice("4"); }
function byDefault() { log.log("warn", "5"); }
const wrapper = (text) => root.withCallerSkip(1).with({ a: 1 }).fatal(text);
function wrapped() { wrapper("7"); }
direct(); child(); byDefault(); wrapped();
log.info("9");`;
  const esm = `import { createLogger, log } from "slogline";${body}`;
  const typed = esm.replace("(text)", "(text: string)").replace("\n", " interface Gone { a: 1 }\n");
  const compiled = transformSync(typed, {
    loader: "ts",
    minifyWhitespace: true,
    sourcemap: "inline",
    sourcefile: "app.ts",
  }).code;
  const files = {
    "app.mjs": esm,
    "app.cjs": `const { createLogger, log } = require("slogline");${body}`,
    "app.ts": typed,
    "built.mjs": compiled,
  };

  test.each([
    ["./app.mjs", process.execPath, ["app.mjs"]],
    ["./app.cjs", process.execPath, ["app.cjs"]],
    ["./app.ts", bin("tsx"), ["app.ts"]],
    ["./app.ts", process.execPath, ["--enable-source-maps", "built.mjs"]],
  ])("%s %#", (file, command, args) => {
    const records = recordsOf(
      exec(command, args, { cwd: project(files), env: { LOG_FORMAT: "json", LOG_SOURCE: "1" } }).stdout,
    );
    expect(records.map(({ source }) => source)).toEqual(
      ["direct", "child", "byDefault", "wrapped", ""].map((name, at) => ({
        function: name,
        file,
        line: Number(records[at].msg),
      })),
    );
    expect(Object.keys(records[0])).toEqual(["time", "level", "msg", "source"]);
  });

  test("Error's settings are left as found, and an odd one does no harm", () => {
    const { prepareStackTrace, stackTraceLimit } = Error;
    const { log, records } = capture({ source: true });
    const own = (_, frames) => frames;
    Object.assign(Error, { stackTraceLimit: 0 });
    log.info("m");
    Object.assign(Error, { prepareStackTrace: own });
    log.info("m");
    const after = [Error.prepareStackTrace, Error.stackTraceLimit];
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
    expect(after).toEqual([own, 0]);
    expect(records().map(({ source }) => source?.file)).toEqual([
      "./test/record/call-site.test.js",
      "./test/record/call-site.test.js",
    ]);
  });
});
