// Packs slogline, installs the tarball among real frameworks in test/apps, and runs the tests there.
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { npm } from "./npm.js";

const IN_APPS = { cwd: "test/apps", stdio: "inherit" } as const;
const QUIETLY = ["--no-audit", "--no-fund", "--loglevel=error"];

const folder = mkdtempSync(join(tmpdir(), "slogline-pack-"));
try {
  npm(["pack", "--silent", "--pack-destination", folder], { stdio: "inherit" });
  if (process.env.CI || !existsSync("test/apps/node_modules")) npm(["ci", ...QUIETLY], IN_APPS);
  npm(
    ["install", "--no-save", ...QUIETLY, ...readdirSync(folder).map((name) => join(folder, name))],
    IN_APPS,
  );
} finally {
  rmSync(folder, { recursive: true });
}
npm(["exec", "--", "vitest", "run", ...process.argv.slice(2)], IN_APPS);
