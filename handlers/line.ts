import type { FieldKeys, Layout, TimeFormat } from "../src/encoding/layout.js";
import type { LineEncoder } from "../src/encoding/line-encoder.js";
import { LineWriter } from "../src/encoding/line-writer.js";
import { aLevel } from "../src/record/levels.js";
import type { RawRecord } from "../src/record/raw-record.js";
import type { BaseSink, SinkOption } from "../src/sinks/sink.js";
import { aSink, toSink } from "../src/sinks/to-sink.js";
import type { Report } from "../src/support/attempt.js";
import { aFunction, anObject, either, oneOf } from "../src/support/checks.js";
import { LeafHandler, type LevelOption } from "./base.js";

/** Options of `logfmtHandler`. */
export interface LineHandlerOptions extends LevelOption {
  /** Default: `stdoutSink()`. */
  sink?: SinkOption;
  /** Other names for the built-in fields. */
  keys?: FieldKeys;
  /** Default: `"iso"`. */
  time?: TimeFormat;
  /** `"standard"` prints only TRACE, DEBUG, INFO, WARN, ERROR and FATAL. Default: `"own"`, each level's name. */
  labels?: "own" | "standard";
}

export const LINE_RULES = {
  sink: aSink,
  level: aLevel,
  keys: anObject,
  labels: oneOf("own", "standard"),
  time: either(oneOf("iso", "epoch", "none", false), aFunction),
};

/** What `jsonHandler` and `logfmtHandler` share: one record a line, encoded in the sink's own buffer. */
export class LineHandler extends LeafHandler {
  private readonly sink: BaseSink;
  private writer: LineWriter;
  private isWriting = false;

  constructor(
    layout: Layout,
    private readonly makeEncoder: () => LineEncoder,
    options: LineHandlerOptions,
  ) {
    super(options);
    this.sink = toSink(options.sink);
    this.destination = this.sink.destination;
    this.writer = new LineWriter(layout, makeEncoder());
  }

  handle(raw: RawRecord): void {
    // Still writing when a getter logs from inside a record, and for good after a stack overflow in one.
    if (this.isWriting) this.writer = this.writer.twin(this.makeEncoder());
    const { writer, sink } = this;
    this.isWriting = true;
    const record = writer.prepare(raw);
    const out = sink.lend(record) ?? writer.buffer;
    writer.write(record, out);
    sink.accept(out, record);
    if (out === writer.buffer) out.clear();
    this.isWriting = false;
  }

  override settle(isClosing: boolean, report: Report): void | Promise<void> {
    return this.sink.settle(isClosing, report);
  }
}
