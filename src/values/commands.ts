import { isObject } from "../support/checks.js";
import { read } from "./attrs.js";
import { Sensitive } from "./stand-ins.js";

/** Redis commands that carry a password, and the argument after which it comes. */
const CREDENTIAL_AFTER: Record<string, RegExp | undefined> = {
  auth: undefined,
  hello: /^auth$/i,
  migrate: /^auth2?$/i,
  config: /^(requirepass|masterauth)$/i,
  acl: /^setuser$/i,
};

/** A Redis client's error carries the command that failed, which may be the one that logs in. */
export function withoutCredential(command: unknown): unknown {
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
  return { name, args: args.map((arg, index) => (index > at ? new Sensitive("secret") : arg)) };
}
