// Packs slogline, installs the tarball among real frameworks in test/apps, and runs the tests there.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, stdio: "inherit" });
const QUIETLY = ["--no-audit", "--no-fund", "--loglevel=error"];

const folder = mkdtempSync(join(tmpdir(), "slogline-pack-"));
try {
  run(".", "npm", "pack", "--silent", "--pack-destination", folder);
  if (process.env.CI || !existsSync("test/apps/node_modules")) run("test/apps", "npm", "ci", ...QUIETLY);
  run(
    "test/apps",
    "npm",
    "install",
    "--no-save",
    ...QUIETLY,
    ...readdirSync(folder).map((name) => join(folder, name)),
  );
} finally {
  rmSync(folder, { recursive: true });
}
run("test/apps", "npx", "vitest", "run", ...process.argv.slice(2));
