import { platform } from "#platform";
import { ERROR, FATAL, INFO, type Level, WARN } from "../../record/levels.js";
import { type Attrs, without } from "../../values/attrs.js";
import { findError } from "../../values/error-shape.js";
import { type Layout, STANDARD_LAYOUT } from "../layout.js";
import { mergedWithUsers, REQUEST_KEYS, takeRequest } from "./request.js";

const PREFIX = "logging.googleapis.com/";
const TRACE = `${PREFIX}trace`;
const SPAN = `${PREFIX}spanId`;
/** Cloud Logging takes 256 KiB an entry, and counts what it adds itself. */
const MAX_BYTES = 240_000;

const SEVERITIES: [from: number, name: string][] = [
  [16, "ALERT"],
  [FATAL, "CRITICAL"],
  [ERROR, "ERROR"],
  [WARN, "WARNING"],
  [2, "NOTICE"],
  [INFO, "INFO"],
];

/** syslog's name for a level, which Google and Datadog both know. */
export const severityOf = ({ value }: Level): string =>
  SEVERITIES.find(([from]) => value >= from)?.[1] ?? "DEBUG";

function httpRequestOf(attrs: Attrs): Attrs | undefined {
  const [request] = takeRequest(attrs) ?? [];
  if (!request) return undefined;
  const { method, url, status, nanoseconds = 0 } = request;
  const fields = {
    requestMethod: method,
    requestUrl: url,
    status,
    latency: `${Number((nanoseconds / 1e9).toFixed(6))}s`,
  };
  return mergedWithUsers(fields, attrs, "httpRequest");
}

export function gcpLayout(): Layout {
  const project = platform.env("GOOGLE_CLOUD_PROJECT");
  return {
    keys: { ...STANDARD_LAYOUT.keys, level: "severity", msg: "message", source: `${PREFIX}sourceLocation` },
    time: "iso",
    level: severityOf,
    // An int64 is a string in Google's JSON.
    source: (source) => ({ ...source, line: String(source.line) }),
    maxSize: MAX_BYTES,
    // Cloud Logging would take these for the entry's time.
    reserved: ["timestamp", "timestampSeconds", "timestampNanos"],
    reshapedKeys: [...REQUEST_KEYS, "trace_id", "span_id"],
    reshape(attrs) {
      const found = findError(attrs);
      const stack = found?.error.stack;
      const others = found ? found.replace(without(found.error, "stack")) : attrs;
      const { trace_id, span_id } = others;
      const rest = without(others, "trace_id", "span_id");
      const trace = project && trace_id !== undefined ? `projects/${project}/traces/${trace_id}` : trace_id;
      const httpRequest = httpRequestOf(rest);
      // Error Reporting looks for `stack_trace` at the top level.
      return {
        own: { [TRACE]: trace, [SPAN]: span_id, httpRequest, stack_trace: stack },
        rest,
      };
    },
  };
}
