import { isObject } from "../../support/checks.js";
import { type Attrs, displacedKey, put, without } from "../../values/attrs.js";

/** What a record says of a request, whether a request logger wrote it or Fastify did. */
export interface RequestFields {
  method: unknown;
  url: unknown;
  status: unknown;
  route: unknown;
  reqId: unknown;
  nanoseconds: number | undefined;
}

/** A record about a request has one of these. */
export const REQUEST_KEYS = ["durationMs", "responseTime"];

const toNanoseconds = (ms: unknown) => (typeof ms === "number" ? Math.round(ms * 1e6) : undefined);

/** The request's fields and the other attrs; nothing if the record is not about a request. */
export function takeRequest(attrs: Attrs): [RequestFields, Attrs] | undefined {
  if (attrs.durationMs === undefined && attrs.responseTime === undefined) return undefined;
  // `reqId` stays among the attrs too, where the request's other records have it.
  const { method, url, status, durationMs, route, reqId, res, responseTime } = attrs;
  if (
    typeof method === "string" &&
    typeof url === "string" &&
    typeof durationMs === "number" &&
    typeof (status ?? 0) === "number"
  )
    return [
      { method, url, status, route, reqId, nanoseconds: toNanoseconds(durationMs) },
      without(attrs, "method", "url", "status", "durationMs", "route"),
    ];
  if (!isObject(res) || typeof responseTime !== "number" || Object.keys(res).join() !== "statusCode")
    return undefined;
  const nanoseconds = toNanoseconds(responseTime);
  return [
    { method: undefined, url: undefined, status: res.statusCode, route: undefined, reqId, nanoseconds },
    without(attrs, "res", "responseTime"),
  ];
}

/** The names that OpenTelemetry's semantic conventions and ECS agree on. */
export function conventionalFields({ method, url, status, route }: RequestFields): Attrs {
  const [, path, query] =
    typeof url === "string" ? (/^(?:\w+:\/\/[^/]*)?([^?]*)(?:\?(.*))?/s.exec(url) ?? []) : [];
  return {
    "url.path": path,
    "url.query": query,
    "http.request.method": method,
    "http.response.status_code": status,
    "http.route": route,
  };
}

/** Gives `fields` together with those of the user's object under `key`, which it takes out of `rest`. */
export function mergedWithUsers(fields: Attrs, rest: Attrs, key: string): Attrs {
  const users = rest[key];
  if (!isObject(users) || Array.isArray(users)) return fields;
  delete rest[key];
  const merged = Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
  for (const [name, value] of Object.entries(users)) {
    const clashes = Object.hasOwn(merged, name) && merged[name] !== value;
    put(merged, clashes ? displacedKey(name, (other) => other in users) : name, value);
  }
  return merged;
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
