import { isObject } from "../support/checks.js";
import { TRUNCATED } from "../support/markers.js";
import { type Attrs, read } from "./attrs.js";
import { Sensitive } from "./stand-ins.js";

/** Redis commands that carry a password, and the argument after which it comes. */
const CREDENTIAL_AFTER: Record<string, RegExp | undefined> = {
  auth: undefined,
  hello: /^auth$/i,
  migrate: /^auth2?$/i,
  config: /^(requirepass|masterauth)$/i,
  acl: /^setuser$/i,
};

/** Decoding more would be for nothing: it is past the usual limit of a record. */
const MAX_DECODED_BYTES = 2 << 20;

/** What a failed `execSync` printed is in Buffers, and once more in `output`, which execa calls `stdio`. */
export function decodeOutput(error: Attrs): void {
  const { stdout, stderr } = error;
  for (const key of ["output", "stdio"]) {
    const all = error[key];
    if (Array.isArray(all) && all.length === 3 && all[1] === stdout && all[2] === stderr)
      error[key] = undefined;
  }
  for (const [key, bytes] of Object.entries({ stdout, stderr })) {
    if (!ArrayBuffer.isView(bytes) || !("subarray" in bytes)) continue;
    const start = (bytes as Uint8Array).subarray(0, MAX_DECODED_BYTES);
    const text = typeof TextDecoder === "function" ? new TextDecoder().decode(start) : String(start);
    error[key] = start.byteLength < bytes.byteLength ? text + TRUNCATED : text;
  }
}

/** A Redis client's error carries the command that failed, which may be the one that logs in. */
export function withoutCredential(command: unknown, onHidden?: (arg: unknown) => void): unknown {
  if (!isObject(command)) return command;
  const [name, args] = [read(command, "name"), read(command, "args")];
  if (
    typeof name !== "string" ||
    !Array.isArray(args) ||
    !Object.hasOwn(CREDENTIAL_AFTER, name.toLowerCase())
  )
    return command;
  const marker = CREDENTIAL_AFTER[name.toLowerCase()];
  const at = marker ? args.findIndex((arg) => marker.test(String(arg))) : -1;
  if (marker && at < 0) return command;
  // The last is the password. One before it is a user's name.
  onHidden?.(args.at(-1));
  return { name, args: args.map((arg, index) => (index > at ? new Sensitive("secret") : arg)) };
}
