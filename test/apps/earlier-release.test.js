// Builds 0.2 from the history, and loads it beside this release.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bin, exec, ROOT, scratch } from "../helpers/processes.js";
import { runProgram } from "./helpers.js";

const COMMIT = "72aef46";
const isShallow = exec("git", ["cat-file", "-e", COMMIT]).status !== 0;

test.skipIf(isShallow)("an earlier release gives one warning, whichever is loaded first", async () => {
  const old = scratch();
  exec("sh", ["-c", `git archive ${COMMIT} | tar -x -C "${old}"`]);
  symlinkSync(join(ROOT, "node_modules"), join(old, "node_modules"));
  expect(exec(bin("tsx"), ["scripts/build.ts"], { cwd: old }).status).toBe(0);
  const names = ["slogline", join(old, "dist/index.js"), join(old, "dist/index.cjs")];
  for (const order of [names, names.toReversed()]) {
    const { stdout, stderr } = await runProgram(
      `for (const name of ${JSON.stringify(order)}) (await import(name)).log.info("hello");`,
    );
    expect(stdout.match(/hello/g)).toHaveLength(3);
    expect(stderr).toMatch(/^slogline: a release before 0\.3 is loaded too[^\n]+\n$/);
  }
});
