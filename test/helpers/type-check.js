import { bin, exec } from "./processes.js";

const FLAGS = "--noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node".split(" ");

/** What tsc says of these files, as a user's strict project would compile them. */
export function typeErrors(files, ...flags) {
  const { stdout, stderr, status } = exec(bin("tsc"), [...FLAGS, ...flags, ...files]);
  return status === 0 ? "" : `tsc failed:\n${stdout}${stderr}`;
}
