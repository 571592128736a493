import { isObject } from "./checks.js";

/** The message of anything that can be thrown. */
export function messageOf(thrown: unknown): string {
  try {
    return String(isObject(thrown) && "message" in thrown ? thrown.message : thrown);
  } catch {
    return "unknown error";
  }
}

/** The code of a system error, such as `ENOENT`. */
export const codeOf = (thrown: unknown): string | undefined =>
  (thrown as { code?: string } | undefined)?.code;
