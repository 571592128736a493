import { isObject } from "../../support/checks.js";
import type { Attrs } from "../../values/attrs.js";

/** What a record says of a request, whether a request logger wrote it or Fastify did. */
export interface RequestFields {
  method: unknown;
  url: unknown;
  status: unknown;
  route: unknown;
  reqId: unknown;
  nanoseconds: number | undefined;
}

const toNanoseconds = (ms: unknown) => (typeof ms === "number" ? Math.round(ms * 1e6) : undefined);

/** The request's fields and the other attrs; nothing if the record is not about a request. */
export function takeRequest(attrs: Attrs): [RequestFields, Attrs] | undefined {
  const { method, url, status, durationMs, route, ...rest } = attrs;
  // It stays among the attrs too, where the request's other records have it.
  const { reqId } = attrs;
  if (
    typeof method === "string" &&
    typeof url === "string" &&
    typeof durationMs === "number" &&
    typeof (status ?? 0) === "number"
  )
    return [{ method, url, status, route, reqId, nanoseconds: toNanoseconds(durationMs) }, rest];
  const { res, responseTime, ...others } = attrs;
  if (!isObject(res) || typeof responseTime !== "number" || Object.keys(res).join() !== "statusCode")
    return undefined;
  const nanoseconds = toNanoseconds(responseTime);
  return [
    { method: undefined, url: undefined, status: res.statusCode, route: undefined, reqId, nanoseconds },
    others,
  ];
}

/** Sets a field inside nested objects, unless something else is in the way, and tells whether it did. Copies as it goes. */
export function setField(target: Attrs, path: string, value: unknown): boolean {
  if (value === undefined) return true;
  const [key = "", ...further] = path.split(".");
  const held = target[key];
  if (!further.length) {
    target[key] ??= value;
    return held === undefined;
  }
  if (held !== undefined && (!isObject(held) || Array.isArray(held))) return false;
  const inner = { ...held };
  target[key] = inner;
  return setField(inner, further.join("."), value);
}
