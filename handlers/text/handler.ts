import { ByteBuffer } from "../../src/encoding/bytes/byte-buffer.js";
import { colorFromEnv, type Destination } from "../../src/platform/color.js";
import type { Handler } from "../../src/record/handler.js";
import { aLevel } from "../../src/record/levels.js";
import { mergeAttrs, type RawRecord, resolve } from "../../src/record/raw-record.js";
import type { BaseSink, SinkOption } from "../../src/sinks/sink.js";
import { aSink, toSink } from "../../src/sinks/to-sink.js";
import type { Report } from "../../src/support/attempt.js";
import { checkOptions, oneOf } from "../../src/support/checks.js";
import type { ValueRules } from "../../src/values/rules.js";
import { LeafHandler, type LevelOption, toHandler } from "../base.js";
import { Collector } from "./collector.js";
import { type Item, toItem } from "./item.js";
import { TEXT_RULES, type TextOptions } from "./options.js";
import { type TextRecord, TextRenderer } from "./render.js";
import { checkTheme } from "./theme.js";

/** Options of `textHandler`. */
export interface TextHandlerOptions extends TextOptions, LevelOption {
  /** Default: `stdoutSink()`. */
  sink?: SinkOption;
  /** Default: `"auto"`, which goes by `FORCE_COLOR` and `NO_COLOR`, then colours a terminal. */
  color?: boolean | "auto";
}

export const aColorChoice = oneOf(true, false, "auto");

const headOf = (
  { time, level, logger, msg, source }: RawRecord,
  rules: ValueRules | undefined,
): TextRecord => ({
  time,
  level,
  logger,
  msg,
  source,
  prefix: "",
  rules,
});

export class TextHandler extends LeafHandler {
  private readonly sink: BaseSink;
  /** Colour is decided for each sink, and a split sink leads to several. */
  private readonly renderers = new Map<BaseSink, TextRenderer>();
  private ownRenderer: TextRenderer | undefined = undefined;
  private spare: ByteBuffer | undefined = undefined;

  constructor(
    private readonly options: TextHandlerOptions,
    private readonly hasColor: (to: Destination) => boolean,
  ) {
    super(options);
    this.sink = toSink(options.sink);
    this.destination = this.sink.destination;
  }

  handle(raw: RawRecord): void {
    // The `stringify` option is given plain data.
    if (this.options.stringify !== undefined || !Collector.takes(raw)) {
      const record = resolve(raw);
      return this.print(raw, headOf(record, undefined), toItem(undefined, mergeAttrs(record)).members);
    }
    const collector = Collector.borrow();
    this.print(raw, headOf(raw, raw.rules), collector.fieldsOf(raw));
    collector.release();
  }

  private print(record: RawRecord, head: TextRecord, fields: Item[]): void {
    const sink = this.sink.route(record.level.value);
    const renderer = (sink === this.sink && this.ownRenderer) || this.rendererFor(sink);
    const { size } = record.rules.limits;
    // A `stringify` or a function sink may log, so the spare buffer is taken while in use.
    const lent = sink.lend(record);
    const out = lent ?? this.spare ?? new ByteBuffer();
    if (out === this.spare) this.spare = undefined;
    try {
      renderer.render(head, fields, out, sink.columns(), size, record);
    } catch (error) {
      // A faulty `stringify`, time function or theme must not cost the record.
      record.report(error);
      out.length = out.start;
      new TextRenderer(false, false, {}).render(head, fields, out, 0, size);
    }
    sink.accept(out, record);
    if (out === lent) return;
    out.clear();
    this.spare = out;
  }

  private rendererFor(sink: BaseSink): TextRenderer {
    const renderer =
      this.renderers.get(sink) ?? new TextRenderer(this.hasColor(sink), sink.isTerminal, this.options);
    this.renderers.set(sink, renderer);
    if (sink === this.sink) this.ownRenderer = renderer;
    return renderer;
  }

  override wantsSource(): boolean {
    return this.sink.isTerminal;
  }

  override settle(isClosing: boolean, report: Report): void | Promise<void> {
    return this.sink.settle(isClosing, report);
  }
}

/** Writes records for people to read: coloured, aligned, with stacks and long text in a block below. */
export function textHandler(options: TextHandlerOptions = {}): Handler {
  checkOptions("textHandler", options, { ...TEXT_RULES, sink: aSink, level: aLevel, color: aColorChoice });
  checkTheme(options.theme);
  const { color } = options;
  return toHandler(
    new TextHandler({ ...options }, (to) =>
      typeof color === "boolean" ? color : colorFromEnv(to, undefined),
    ),
  );
}
