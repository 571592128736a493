import { isFunction, isObject } from "./checks.js";

/** Whether a value has even a name that nobody defines, as an RPC client's proxy has. Its methods must not be called. */
export const answersAnything = (value: object): boolean =>
  (value as Record<string, unknown>)["slogline probe"] !== undefined;

/** `String`, which does not call into such a proxy. */
export const toText = (value: unknown): string =>
  (isObject(value) || isFunction(value)) && answersAnything(value) ? "[Proxy]" : String(value);

/** The message of anything that can be thrown. */
export function messageOf(thrown: unknown): string {
  try {
    return toText(isObject(thrown) && "message" in thrown ? thrown.message : thrown);
  } catch {
    return "unknown error";
  }
}

/** The code of a system error, such as `ENOENT`. */
export const codeOf = (thrown: unknown): string | undefined =>
  (thrown as { code?: string } | undefined)?.code;

/** The code of a report that counts dropped records. Its sink paces these, and the default `onError` leaves none out. */
export const DROPPED = "SLOGLINE_DROPPED";
