// Typed fields, as the real compiler sees the built declarations.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { project, ROOT } from "../helpers/processes.js";

const CALLS = readFileSync(join(ROOT, "test/package/types/fields.ts"), "utf8");
const FIELDS = `import "slogline";
declare module "slogline" { interface LogFields { userId: number; email: never; plan?: "free" | "pro" } }`;

function compile(files) {
  const folder = project(files);
  const options = {
    strict: true,
    exactOptionalPropertyTypes: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: [],
  };
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => Object.keys(files).map((name) => join(folder, name)),
    getScriptVersion: () => "1",
    getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(ts.sys.readFile(file) ?? ""),
  });
  const textOf = ({ file, start, messageText }) =>
    `${file.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
  return {
    errorsIn: (name) => service.getSemanticDiagnostics(join(folder, name)).map(textOf),
    completionsIn: (name) =>
      Array.from(files[name].matchAll(/\{ {2}\}/g), ({ index }) =>
        service
          .getCompletionsAtPosition(join(folder, name), index + 2, {})
          .entries.map((entry) => entry.name),
      ),
  };
}

test.each([["fields.mts"], ["fields.cts"], ["fields.mts", "fields.cts"]])(
  "an augmentation in %s reaches ESM and CommonJS files (%#)",
  (...names) => {
    const { errorsIn } = compile({
      ...Object.fromEntries(names.map((name) => [name, FIELDS])),
      "a.mts": CALLS,
      "a.cts": CALLS,
    });
    expect([...names, "a.mts", "a.cts"].flatMap(errorsIn)).toEqual([]);
  },
);

test("while it is empty, every one of those calls compiles", () => {
  expect(compile({ "a.mts": CALLS.replaceAll("@ts-expect-error", "") }).errorsIn("a.mts")).toEqual([]);
});

test("keys are completed, and a mistake takes one line", () => {
  const { errorsIn, completionsIn } = compile({
    "fields.mts": FIELDS,
    "a.mts": `import { addContext, log, withContext } from "slogline";
      log.info("m", { userId: "7" });
      log.info("m", {  }); log.error("m", new Error(), {  }); log.with({  }); log.child({  }); log.child("db", {  });
      withContext({  }, () => addContext({  }));`,
  });
  expect(errorsIn("a.mts")).toEqual([
    expect.stringMatching(/^2: Type 'string' is not assignable to type 'number \|.*$/),
  ]);
  expect(completionsIn("a.mts")).toEqual(Array(7).fill(["email", "plan", "userId"]));
});
