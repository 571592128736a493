import { platform } from "#platform";
import { ERROR, FATAL, INFO, type Level, WARN } from "../../record/levels.js";
import { findError } from "../../values/error-shape.js";
import { type Layout, STANDARD_LAYOUT } from "../layout.js";

const PREFIX = "logging.googleapis.com/";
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

export function gcpLayout(): Layout {
  const project = platform.env("GOOGLE_CLOUD_PROJECT");
  return {
    keys: { ...STANDARD_LAYOUT.keys, level: "severity", msg: "message", source: `${PREFIX}sourceLocation` },
    time: "iso",
    level: severityOf,
    // An int64 is a string in Google's JSON.
    source: (source) => ({ ...source, line: String(source.line) }),
    maxSize: MAX_BYTES,
    reshape(attrs) {
      const found = findError(attrs);
      const { stack, ...fields } = found?.error ?? {};
      const { trace_id, span_id, ...rest } = found ? found.replace(fields) : attrs;
      const trace = project && trace_id !== undefined ? `projects/${project}/traces/${trace_id}` : trace_id;
      // Error Reporting looks for `stack_trace` at the top level.
      return { own: { [`${PREFIX}trace`]: trace, [`${PREFIX}spanId`]: span_id, stack_trace: stack }, rest };
    },
  };
}
