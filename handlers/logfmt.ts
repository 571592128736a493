import { customize, STANDARD_LAYOUT } from "../src/encoding/layout.js";
import { LogfmtEncoder } from "../src/encoding/logfmt.js";
import type { Handler } from "../src/record/handler.js";
import { checkOptions } from "../src/support/checks.js";
import { toHandler } from "./base.js";
import { LINE_RULES, LineHandler, type LineHandlerOptions } from "./line.js";

/** Writes each record as one line of `key=value` pairs that go-logfmt reads back. */
export function logfmtHandler(options: LineHandlerOptions = {}): Handler {
  checkOptions("logfmtHandler", options, LINE_RULES);
  return toHandler(new LineHandler(customize(STANDARD_LAYOUT, options), () => new LogfmtEncoder(), options));
}
