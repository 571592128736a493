import { INFO, WARN } from "../../record/levels.js";
import type { Attrs } from "../../values/attrs.js";
import { findError } from "../../values/error-shape.js";
import type { Layout } from "../layout.js";
import { severityOf } from "./gcp.js";
import { mergedWithUsers, REQUEST_KEYS, setField, takeRequest } from "./request.js";

const isHttpStatus = (value: unknown) =>
  Number.isInteger(value) && (value as number) >= 100 && (value as number) < 600;

function reshapeForDatadog(given: Attrs): { own: Attrs; rest: Attrs } {
  const found = findError(given);
  const attrs = found ? found.replace() : given;
  const [request, others] = takeRequest(attrs) ?? [undefined, attrs];
  const rest = { ...others };
  const own: Attrs = { duration: request?.nanoseconds };
  if (found) {
    const { type, ...fields } = found.error;
    own.error = { ...fields, kind: type, "fields.kind": fields.kind };
  }
  if (request) {
    const { method, url, status, route, reqId } = request;
    own.http = mergedWithUsers({ method, url, status_code: status, route, request_id: reqId }, rest, "http");
  } else if (isHttpStatus(rest.status) && setField(rest, "http.status_code", rest.status)) {
    delete rest.status;
  }
  return { own, rest };
}

export const datadogLayout = (): Layout => ({
  keys: { time: "date", level: "status", logger: "logger.name", msg: "message", source: "caller" },
  time: "iso",
  // Datadog goes by the first letter: it would take FAIL and FATAL for an emergency, and PANIC for info.
  level: (level) => (level.value > INFO && level.value < WARN ? "info" : severityOf(level).toLowerCase()),
  source: (source) => source,
  // Datadog reads a record's date, status, message and host from these too.
  reserved:
    "@timestamp timestamp _timestamp Timestamp eventTime published_date severity level msg log hostname".split(
      " ",
    ),
  reshapedKeys: [...REQUEST_KEYS, "status"],
  reshape: reshapeForDatadog,
});
