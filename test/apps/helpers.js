import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratch } from "../helpers/processes.js";

export const APPS = fileURLToPath(new URL(".", import.meta.url));
export const appBin = (name) => join(APPS, "node_modules/.bin", name);

/** A user's project with these files, in which the tarball and every framework are installed. */
export function app(files) {
  const folder = scratch();
  symlinkSync(join(APPS, "node_modules"), join(folder, "node_modules"));
  for (const [name, text] of Object.entries({ "package.json": "{}", ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
