import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { CLI, exec, linesOf, ROOT, recordsOf } from "../helpers/processes.js";
import { typeErrors } from "../helpers/type-check.js";

const RELEASED = join(ROOT, "test/package/released");
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

// exports.json has every name of every release. A name may be added to it, and never taken out.
describe("exports are kept for good", () => {
  const listed = readJson(join(RELEASED, "exports.json"));
  const { exports } = readJson(join(ROOT, "package.json"));
  const typesOf = (subpath) => join(ROOT, exports[subpath].import.types);
  const program = ts.createProgram(Object.keys(listed).map(typesOf), { noResolve: true, noLib: true });

  test("every subpath is listed", () => {
    expect(Object.keys(exports).sort()).toEqual([...Object.keys(listed), "./package.json"].sort());
  });

  test.each(Object.entries(listed))("%s", async (subpath, { values, types }) => {
    const name = `slogline${subpath.slice(1)}`;
    expect(Object.keys(await import(name)).sort()).toEqual(values);
    const required = createRequire(import.meta.url)(name);
    expect(values.includes("default") ? ["default"] : Object.keys(required).sort()).toEqual(values);
    const checker = program.getTypeChecker();
    const declared = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(typesOf(subpath))),
    );
    expect(declared.map((symbol) => symbol.name).sort()).toEqual([...values, ...types].sort());
  });
});

test("a program that was typed against 0.3 still compiles", () => {
  expect(typeErrors([join(RELEASED, "types-0.3.ts")])).toBe("");
});

// These files were written by the first release, and must never be written again.
describe.each(readdirSync(join(RELEASED, "format-1")))("the released %s opens whole", (name) => {
  const file = join(RELEASED, "format-1", name);
  const view = (...args) => exec(process.execPath, [CLI, ...args, file]);

  test("as text", () => {
    const { stdout, stderr } = view();
    expect([stdout.match(/^\d\d:\d\d:\d\d\.\d{3} /gm).length, stderr]).toEqual([17, ""]);
    expect(stdout).toMatch(
      /TypeError: boom\n.*at query \(\.\/src\/db\.js:12:9\).*caused by Error: socket closed/s,
    );
  });

  test("with every field", () => {
    const records = recordsOf(view("--format", "json").stdout);
    expect(records.map((record) => Date.parse(record.time) - Date.UTC(2026, 0, 2, 3, 4, 5, 678))).toEqual(
      linesOf(readFileSync(file, "utf8")).map((_, index) => index),
    );
    const [grouped, failed, clashing, located] = records.slice(13);
    expect(grouped).toMatchObject({
      level: "INFO",
      logger: "api.db",
      msg: 'two\nlines 漢字 "q"',
      sql: { rows: 3, ms: 1.5, ok: true, none: null, tags: ["a b", 1], empty: {} },
    });
    expect(failed.err).toMatchObject({
      type: "TypeError",
      message: "boom",
      cause: { message: "socket closed" },
    });
    expect(JSON.stringify(failed)).toMatch(/"t1".*"s1"/);
    expect(clashing).toMatchObject({
      level: "ERROR",
      logger: "api",
      msg: "clash",
      status: 500,
      "!BADKEY": 7,
    });
    for (const value of ["m1", "m2", "l1", "s2", "t2", "2020-01-01T00:00:00Z", "n1", "l3", "e1"])
      expect(JSON.stringify(clashing)).toContain(`"${value}"`);
    expect(located.source).toMatchObject({ file: "./app.mjs", line: 14 });
  });

  test("with its errors", () => {
    const messages = recordsOf(view("--format", "json", "--level", "error").stdout).map(
      (record) => record.msg,
    );
    expect(messages).toEqual(["at error", "at fail", "at fatal", "at panic", "failed", "clash"]);
  });
});
