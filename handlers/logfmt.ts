import { customize, STANDARD_LAYOUT } from "../src/encoding/layout.js";
import { formatLogfmt } from "../src/encoding/logfmt.js";
import type { Handler } from "../src/record/handler.js";
import { checkOptions } from "../src/support/checks.js";
import { exposed } from "./exposed.js";
import { LINE_RULES, type LineHandlerOptions, lineHandler } from "./line.js";

/**
 * Writes each record as one line of `key=value` pairs that go-logfmt reads back.
 *
 * @example
 * configure({ handler: logfmtHandler({ labels: "standard" }) });
 */
export function logfmtHandler(options: LineHandlerOptions = {}): Handler {
  checkOptions("logfmtHandler", options, LINE_RULES);
  return exposed(lineHandler(customize(STANDARD_LAYOUT, options), formatLogfmt, options));
}
