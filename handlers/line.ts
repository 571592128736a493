import { DirectJson } from "../src/encoding/direct/writer.js";
import { formatJson } from "../src/encoding/json.js";
import type { Layout, LayoutOptions } from "../src/encoding/layout.js";
import { LineEncoder, type LineFormat } from "../src/encoding/line.js";
import type { OwnHandler } from "../src/record/handler.js";
import type { OwnRecord } from "../src/record/record.js";
import type { Line, SinkOption } from "../src/sinks/sink.js";
import { aSink, toSink } from "../src/sinks/to-sink.js";
import { aFunction, anObject, either, oneOf } from "../src/support/checks.js";
import { LEVEL_RULES, type LevelOption, leafHandler, type Writer } from "./base.js";

/** Options of `logfmtHandler`. */
export interface LineHandlerOptions extends LevelOption, LayoutOptions {
  /** Default: `stdoutSink()`. */
  sink?: SinkOption | undefined;
}

export const LINE_RULES = {
  sink: aSink,
  ...LEVEL_RULES,
  keys: anObject,
  labels: either(oneOf("own", "standard"), aFunction),
  time: either(oneOf("iso", "local", "epoch", "none", false), aFunction),
};

/** What `jsonHandler` and `logfmtHandler` share: one line to a sink for each record. */
export function lineHandler(layout: Layout, format: LineFormat, options: LineHandlerOptions): OwnHandler {
  const sink = toSink(options.sink);
  const encoder = new LineEncoder(layout, format);
  const send = (line: Line, { time, level, origin }: OwnRecord) =>
    sink.accept(line, time, level, origin.report);
  const direct =
    !IS_BROWSER && format === formatJson && (!layout.reshape || layout.reshapedKeys)
      ? new DirectJson(encoder)
      : undefined;
  const writer: Writer = {
    destination: sink.destination,
    write: (record, scope) => send(encoder.encode(record, scope), record),
    writeDirectly: direct && ((raw, scope, resolver) => direct.write(raw, scope, resolver, send)),
    settle: (isClosing, report) => sink.settle(isClosing, report),
  };
  return leafHandler(writer, options);
}
