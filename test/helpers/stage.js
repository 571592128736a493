import { cpSync } from "node:fs";
import { bundleCode } from "../../scripts/bundle.ts";

/** A child process cannot import TypeScript, so the source as it stands is bundled for them at each run. */
async function stage() {
  await bundleCode(".stage/dist");
  for (const name of ["package.json", "examples"]) cpSync(name, `.stage/${name}`, { recursive: true });
}

export default async function setUp(project) {
  await stage();
  project.onTestsRerun(stage);
}
