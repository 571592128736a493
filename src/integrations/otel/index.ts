import type { Context as OtelContext, SpanContext } from "@opentelemetry/api";
import type { AnyValueMap, LoggerProvider } from "@opentelemetry/api-logs";
import {
  type Attrs,
  type Handler,
  handlerFrom,
  type Lazy,
  type LevelOption,
  type LogRecord,
  lazy,
  levelName,
} from "slogline";
import {
  checkedLater,
  checkOptions,
  conventionalFields,
  exposed,
  FilteringHandler,
  findError,
  guarded,
  isFunction,
  isObject,
  takeRequest,
} from "#core";
import { context, isSpanContextValid, logs, trace } from "#otel";
import type { Filter } from "../../../handlers/base.js";
import type { Rule } from "../../support/checks.js";

/** Options of `otelHandler`. */
export interface OtelHandlerOptions extends LevelOption {
  /** Pass the SDK's provider, so that `flush()` can reach its exporter. Default: the global one. */
  loggerProvider?: LoggerProvider | undefined;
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

/** The record's own ids decide, where they are valid. Tells whether they made a span. */
function contextOf({ trace_id, span_id, trace_flags }: Attrs): [OtelContext, boolean] {
  const current = context.active();
  if (trace_id === undefined) return [current, false];
  const active = activeSpan();
  const isSameTrace = active?.traceId === trace_id;
  if (isSameTrace && (span_id ?? active.spanId) === active.spanId) return [current, true];
  // Another trace's sampling is not known, and an SDK may drop the records of one that is not sampled.
  const traceFlags = trace_flags === undefined ? (isSameTrace ? active.traceFlags : 1) : Number(trace_flags);
  const span = { traceId: String(trace_id), spanId: String(span_id), traceFlags };
  return isSpanContextValid(span) ? [trace.setSpanContext(current, span), true] : [current, false];
}

/** Gives the error, the request and the call site their names in the semantic conventions. */
function toAttributes({ attrs, source }: LogRecord, hasSpan: boolean): AnyValueMap {
  const found = findError(attrs);
  const { type, message, stack, ...rest }: Attrs = found?.error ?? {};
  const attributes = { ...(found ? found.replace(rest) : attrs) };
  if (hasSpan) for (const key of ["trace_id", "span_id", "trace_flags"]) delete attributes[key];
  if (found)
    Object.assign(attributes, {
      "exception.type": type,
      "exception.message": message,
      "exception.stacktrace": stack,
    });
  const [request] = takeRequest(attrs) ?? [];
  for (const [name, value] of Object.entries(request ? conventionalFields(request) : {}))
    if (value !== undefined) attributes[name] ??= value;
  if (source) {
    Object.assign(attributes, { "code.file.path": source.file, "code.line.number": source.line });
    if (source.function) attributes["code.function.name"] = source.function;
  }
  return attributes as AnyValueMap;
}

/** Both scales go up in fours; info is 0 in ours and 9 in theirs. */
const severityNumberOf = (level: number): number => Math.min(Math.max(Math.round(level) + 9, 1), 24);

/** Asks the SDK too whether it wants a record, before any `lazy` is run. */
const sdkGate = (provider: () => LoggerProvider): Filter => ({
  enabled(inner, level, fallback, logger) {
    if (!inner.enabled(level, fallback)) return false;
    if (logger === undefined) return true;
    const scope: { enabled?(options: object): boolean } = provider().getLogger(logger || "slogline");
    // Without the active span, which need not be the record's.
    const outsideSpan = trace.deleteSpan(context.active());
    return scope.enabled?.({ severityNumber: severityNumberOf(level), context: outsideSpan }) ?? true;
  },
});

/**
 * Emits records through the OpenTelemetry logs API. The logger's name becomes the instrumentation scope.
 *
 * @example
 * configure({ attrs: traceAttrs(), also: [otelHandler()] });
 */
export function otelHandler(options: OtelHandlerOptions = {}): Handler {
  checkOptions("otelHandler", options, {
    loggerProvider: aProvider,
    level: checkedLater,
    independent: checkedLater,
  });
  const { level, independent } = options;
  const provider = () => options.loggerProvider ?? logs.getLoggerProvider();
  const emit = (record: LogRecord) => {
    const [ownContext, hasSpan] = contextOf(record.attrs);
    provider()
      .getLogger(record.logger || "slogline")
      .emit({
        timestamp: new Date(record.time),
        severityNumber: severityNumberOf(record.level),
        severityText: levelName(record),
        body: record.msg,
        attributes: toAttributes(record, hasSpan),
        context: ownContext,
      });
  };
  const flush = () => {
    // A provider taken before registration is a stand-in for the global one, and cannot flush.
    const real = "_setDelegate" in provider() ? logs.getLoggerProvider() : provider();
    return (real as { forceFlush?(): Promise<void> }).forceFlush?.();
  };
  return exposed(
    new FilteringHandler(guarded(handlerFrom(emit, { level, independent, flush })), sdkGate(provider)),
  );
}
