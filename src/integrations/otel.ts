import { type Context, context, isSpanContextValid, type SpanContext, trace } from "@opentelemetry/api";
import { type AnyValueMap, type LoggerProvider, logs } from "@opentelemetry/api-logs";
import {
  type Handler,
  handlerFrom,
  type Lazy,
  type LevelName,
  type LogRecord,
  lazy,
  levelName,
} from "slogline";
import { checkedLater, checkOptions, isFunction, isLoggedError, isObject } from "#core";
import type { Rule } from "../support/checks.js";

/** Options of `otelHandler`. */
export interface OtelHandlerOptions {
  /** Pass the SDK's provider, so that `flush()` can reach its exporter. Default: the global one. */
  loggerProvider?: LoggerProvider;
  /** The lowest level that is emitted. Default: whatever the logger's level lets through. */
  level?: LevelName | "off" | number;
}

const aProvider: Rule = [
  "an OpenTelemetry LoggerProvider",
  (value) => isObject(value) && isFunction(value.getLogger),
];

function activeSpan(): SpanContext | undefined {
  const span = trace.getSpanContext(context.active());
  return span && isSpanContextValid(span) ? span : undefined;
}

/** Attrs to bind to a logger. Inside a span its records get `trace_id` and `span_id`; outside, neither. */
export function traceAttrs(): Record<"trace_id" | "span_id", Lazy<string | undefined>> {
  return { trace_id: lazy(() => activeSpan()?.traceId), span_id: lazy(() => activeSpan()?.spanId) };
}

/** The ids on the record decide, since one that was held back may be written in another span. */
function contextOf(traceId: unknown, spanId: unknown): Context | undefined {
  const active = activeSpan();
  if (active && active.spanId === spanId) return context.active();
  const span = { traceId: String(traceId), spanId: String(spanId), traceFlags: active?.traceFlags ?? 0 };
  return isSpanContextValid(span) ? trace.setSpanContext(context.active(), span) : undefined;
}

/** Moves the error and the call site to their names in the semantic conventions. */
function toAttributes({ attrs, source }: LogRecord, hasSpan: boolean): AnyValueMap {
  const attributes = { ...attrs };
  if (hasSpan) {
    delete attributes.trace_id;
    delete attributes.span_id;
  }
  if (isLoggedError(attrs.err)) {
    const { type, message, stack, ...rest } = attrs.err;
    Object.assign(attributes, {
      "exception.type": type,
      "exception.message": message,
      "exception.stacktrace": stack,
    });
    if (Object.keys(rest).length) attributes.err = rest;
    else delete attributes.err;
  }
  if (source) {
    Object.assign(attributes, { "code.file.path": source.file, "code.line.number": source.line });
    if (source.function) attributes["code.function.name"] = source.function;
  }
  return attributes as AnyValueMap;
}

/** Emits records through the OpenTelemetry logs API. The logger's name becomes the instrumentation scope. */
export function otelHandler(options: OtelHandlerOptions = {}): Handler {
  checkOptions("otelHandler", options, { loggerProvider: aProvider, level: checkedLater });
  const provider = () => options.loggerProvider ?? logs.getLoggerProvider();
  const emit = (record: LogRecord) => {
    const spanContext = contextOf(record.attrs.trace_id, record.attrs.span_id);
    provider()
      .getLogger(record.logger || "slogline")
      .emit({
        timestamp: new Date(record.time),
        // Both scales go up in fours; info is 0 in ours and 9 in theirs.
        severityNumber: Math.min(Math.max(Math.round(record.level) + 9, 1), 24),
        severityText: levelName(record),
        body: record.msg,
        attributes: toAttributes(record, !!spanContext),
        context: spanContext ?? context.active(),
      });
  };
  const flush = () => (provider() as { forceFlush?(): Promise<void> }).forceFlush?.();
  return handlerFrom(emit, { level: options.level, flush });
}
