export { context, isSpanContextValid, trace } from "@opentelemetry/api";
export { logs } from "@opentelemetry/api-logs";
