import { createRequire } from "node:module";

/** Gives a `require` for a subpath's optional peers, or throws with every one that is missing. Imports would name one a run. */
export function requirePeers(subpath: string, names: string[], install: string): NodeJS.Require {
  const load = createRequire(import.meta.url);
  const missing = names.filter((name) => {
    try {
      return !load.resolve(name);
    } catch {
      return true;
    }
  });
  if (missing.length)
    throw new Error(`slogline/${subpath} needs more packages. Run: ${install} ${missing.join(" ")}`);
  return load;
}
