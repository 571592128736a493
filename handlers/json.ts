import { formatJson } from "../src/encoding/json.js";
import { customize, STANDARD_LAYOUT } from "../src/encoding/layout.js";
import { PRESETS } from "../src/encoding/presets/all.js";
import type { Handler } from "../src/record/handler.js";
import { toSink } from "../src/sinks/to-sink.js";
import { checkOptions, oneOf } from "../src/support/checks.js";
import type { Preset } from "../src/support/preset.js";
import { exposed } from "./exposed.js";
import { LINE_RULES, type LineHandlerOptions, lineHandler } from "./line.js";

/** Options of `jsonHandler`. */
export interface JsonHandlerOptions extends LineHandlerOptions {
  /** Lays records out for Elastic (ECS), Google Cloud, Datadog, AWS Lambda or pino's tools. Default: slogline's own layout. */
  preset?: Preset | undefined;
}

/**
 * Writes each record as one line of JSON.
 *
 * @example
 * configure({ also: [jsonHandler({ sink: fileSink("app.log"), level: "debug" })] });
 */
export function jsonHandler(options: JsonHandlerOptions = {}): Handler {
  checkOptions("jsonHandler", options, { ...LINE_RULES, preset: oneOf(...Object.keys(PRESETS)) });
  const sink = toSink(options.sink);
  const preset = options.preset ?? sink.preset;
  const layout = customize(preset ? PRESETS[preset]() : STANDARD_LAYOUT, options);
  return exposed(lineHandler(layout, formatJson, { ...options, sink }));
}
