import { colorFromEnv, type Destination } from "../../src/platform/color.js";
import type { Handler } from "../../src/record/handler.js";
import type { OwnRecord } from "../../src/record/record.js";
import type { Scope } from "../../src/record/scope.js";
import type { BaseSink, SinkOption } from "../../src/sinks/sink.js";
import { aSink, toSink } from "../../src/sinks/to-sink.js";
import type { Report } from "../../src/support/attempt.js";
import { checkOptions, oneOf } from "../../src/support/checks.js";
import type { Attrs } from "../../src/values/attrs.js";
import { LEVEL_RULES, type LevelOption, leafHandler, type Writer } from "../base.js";
import { exposed } from "../exposed.js";
import type { Field } from "./fields.js";
import { TEXT_RULES, type TextOptions } from "./options.js";
import { ownLine } from "./own-line.js";
import { type TextRecord, TextRenderer } from "./render.js";
import { checkTheme } from "./theme.js";

/** Options of `textHandler`. */
export interface TextHandlerOptions extends TextOptions, LevelOption {
  /** Default: `stdoutSink()`. */
  sink?: SinkOption | undefined;
  /** Default: `"auto"`, which goes by `FORCE_COLOR` and `NO_COLOR`, then colours a terminal. */
  color?: boolean | "auto" | undefined;
}

export const aColorChoice = oneOf(true, false, "auto");

function addFields(fields: Field[], attrs: Attrs): void {
  for (const key in attrs)
    if (Object.prototype.hasOwnProperty.call(attrs, key)) fields.push([key, attrs[key]]);
}

function fieldsOf(scope: Scope, attrs: Attrs): Field[] {
  if (scope.outer) return Object.entries(scope.merge(attrs));
  const fields: Field[] = [];
  for (const layer of scope.layers) addFields(fields, layer);
  addFields(fields, attrs);
  return scope.hasAny(attrs) ? [...new Map(fields)] : fields;
}

export class TextWriter implements Writer {
  readonly destination: string;
  readonly wantsSource: boolean;
  private readonly sink: BaseSink;
  /** Colour is decided for each sink, and a split sink leads to several. */
  private readonly renderers = new Map<BaseSink, TextRenderer>();

  constructor(
    private readonly options: TextHandlerOptions,
    private readonly hasColor: (to: Destination) => boolean,
  ) {
    this.sink = toSink(options.sink);
    this.destination = this.sink.destination;
    this.wantsSource = this.sink.isTerminal;
  }

  write(own: OwnRecord, scope: Scope): void {
    const { time, logger, msg, source, attrs, origin } = own;
    const { level, rules, report, hasSeveralStrays } = origin;
    const record: TextRecord = {
      prefix: "",
      time,
      level,
      logger,
      msg,
      source,
      fields: fieldsOf(scope, attrs),
      groupCount: scope.depth,
      hasSeveralStrays,
      censor: rules.censor,
    };
    const sink = this.sink.route(level.value);
    let text: string;
    try {
      const renderer = this.rendererFor(sink);
      const { line } = this.options;
      const parts = line && renderer.parts(record, sink.columns(), rules.limits.size);
      text =
        (parts && ownLine(line, own, scope.merge(attrs), parts, renderer.escape)) ??
        renderer.render(record, sink.columns(), rules.limits.size);
    } catch (error) {
      // A faulty `line`, `stringify`, time function or theme must not cost the record.
      report(error);
      text = new TextRenderer(false, false, {}).render(record, 0, rules.limits.size);
    }
    sink.accept(text, time, level.value, report);
  }

  private rendererFor(sink: BaseSink): TextRenderer {
    let renderer = this.renderers.get(sink);
    if (!renderer) {
      renderer = new TextRenderer(this.hasColor(sink), sink.isTerminal, this.options);
      this.renderers.set(sink, renderer);
    }
    return renderer;
  }

  settle(isClosing: boolean, report: Report): void | Promise<void> {
    return this.sink.settle(isClosing, report);
  }
}

/**
 * Writes records for people to read: coloured, aligned, with stacks and long text in a block below.
 *
 * @example
 * configure({ handler: textHandler({ time: "datetime" }) });
 */
export function textHandler(options: TextHandlerOptions = {}): Handler {
  checkOptions("textHandler", options, { ...TEXT_RULES, sink: aSink, ...LEVEL_RULES, color: aColorChoice });
  checkTheme(options.theme);
  const { color } = options;
  const hasColor = (to: Destination) => (typeof color === "boolean" ? color : colorFromEnv(to, undefined));
  return exposed(leafHandler(new TextWriter({ ...options }, hasColor), options));
}
