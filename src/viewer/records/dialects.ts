import type { Scale } from "./levels.js";

/** Where a logger puts the parts of a record. A dotted name is a key, or else a path. */
export interface Dialect {
  /** Keys that its records all have, and that tell them from others'. A `#` asks for a number there, and any but the first may be a path. */
  readonly has: string;
  /** Whether those keys are the first of the record, in that order. */
  readonly leads?: true;
  readonly time?: string;
  readonly level?: string;
  readonly msg?: string;
  readonly logger?: string;
  readonly source?: string;
  /** How it numbers its levels. */
  readonly scale?: Scale;
  /** The level of a record that has none. */
  readonly usualLevel?: string;
}

const OURS = { time: "time", level: "level", msg: "msg", logger: "logger", source: "source" };
const GOOGLE = "logging.googleapis.com/";

/**
 * The first row that fits is used. Several keys for one part are separated by spaces. A part that the row does not
 * name, or that the record lacks, is looked for by its usual names (roles.ts), as is every part where no row fits.
 * So a logger needs a row only if its names are odd, its levels are numbers, or an attr could be taken for a part.
 */
export const DIALECTS: Record<string, Dialect> = {
  "slogline's pino preset": { has: "time level#", leads: true, ...OURS, logger: "name", scale: "pino" },
  pino: { has: "level# time", leads: true, ...OURS, logger: "name", scale: "pino" },
  "slogline, Go's slog, logrus as logfmt": { has: "time level", leads: true, ...OURS, msg: "msg message" },
  "slogline's datadog preset": {
    has: "date status message",
    time: "date",
    level: "status",
    msg: "message",
    logger: "logger.name",
    source: "caller",
  },
  "slogline's gcp preset": {
    has: "time severity",
    leads: true,
    ...OURS,
    level: "severity",
    msg: "message",
    source: `${GOOGLE}sourceLocation`,
  },
  "slogline's lambda preset, Lambda, Rust's tracing": {
    has: "timestamp level",
    leads: true,
    ...OURS,
    time: "timestamp",
    msg: "message fields.message",
    logger: "logger target",
  },
  ECS: {
    has: "@timestamp log.level",
    leads: true,
    time: "@timestamp",
    level: "log.level",
    msg: "message",
    logger: "log.logger",
    source: "log.origin",
  },
  bunyan: { has: "v level# hostname", ...OURS, logger: "name", source: "src", scale: "pino" },
  roarr: {
    has: "sequence context message",
    level: "context.logLevel",
    logger: "context.namespace context.package",
    scale: "pino",
  },
  tslog: {
    has: "_meta",
    time: "_meta.date",
    level: "_meta.logLevelName",
    msg: "message 0",
    logger: "_meta.name",
  },
  consola: { has: "type level# args", time: "date", level: "type", msg: "args.0", logger: "tag" },
  log4js: {
    has: "startTime categoryName",
    time: "startTime",
    level: "level.levelStr",
    msg: "data.0",
    logger: "categoryName",
  },
  "klog, an error": { has: "ts# caller err msg", usualLevel: "error" },
  klog: { has: "ts# caller v# msg", usualLevel: "info" },
  "Python's logging": {
    has: "levelname",
    time: "asctime timestamp created",
    level: "levelname",
    logger: "name",
  },
  loguru: {
    has: "record text",
    time: "record.time.repr record.time.timestamp",
    level: "record.level.name",
    msg: "record.message",
    logger: "record.name",
  },
  Log4j: { has: "loggerName", time: "instant timeMillis", logger: "loggerName" },
  "Serilog, compact": {
    has: "@t",
    time: "@t",
    level: "@l",
    msg: "@m @mt",
    logger: "SourceContext",
    usualLevel: "info",
  },
  Serilog: {
    has: "MessageTemplate",
    msg: "RenderedMessage MessageTemplate",
    logger: "Properties.SourceContext",
  },
  "Microsoft.Extensions.Logging": { has: "LogLevel Category", logger: "Category", scale: "dotnet" },
  "log4rs, slog for Rust": { has: "module_path", logger: "target" },
  Monolog: { has: "channel level#", level: "level_name level", logger: "channel", scale: "monolog" },
  "Semantic Logger": { has: "level_index", logger: "name" },
  MongoDB: { has: "t s c msg", time: "t", level: "s", logger: "c" },
  PostgreSQL: { has: "error_severity", level: "error_severity" },
  CloudNativePG: {
    has: "record record.error_severity",
    level: "record.error_severity",
    msg: "record.message",
  },
  Heroku: { has: "at", leads: true, level: "at", msg: "desc msg" },
  GELF: { has: "short_message", msg: "short_message", scale: "syslog" },
  journald: {
    has: "MESSAGE __REALTIME_TIMESTAMP",
    time: "__REALTIME_TIMESTAMP",
    level: "PRIORITY",
    msg: "MESSAGE",
    logger: "SYSLOG_IDENTIFIER",
    scale: "syslog",
  },
  Docker: { has: "log stream", msg: "log" },
  "Fluentd and Fluent Bit": { has: "log kubernetes", msg: "log" },
  "Google Cloud": {
    has: "logName",
    time: "timestamp",
    level: "severity",
    msg: "textPayload protoPayload.methodName",
    scale: "google",
  },
  "Azure Monitor": {
    has: "operationName",
    msg: "resultDescription message operationName",
    logger: "category",
  },
  "Application Insights": { has: "severityLevel", level: "severityLevel", scale: "insights" },
  "Lambda's platform": { has: "time type record", msg: "type", usualLevel: "info" },
  Loki: { has: "line labels", msg: "line", level: "labels.level labels.detected_level" },
};

/** A wrapper that a collector puts around what a program wrote. */
export interface Wrapper {
  readonly has: string;
  /** The key of the program's own record, as an object or as text. */
  readonly holds: string;
}

export const WRAPPERS: Record<string, Wrapper> = {
  Docker: { has: "log stream", holds: "log" },
  "Fluentd and Fluent Bit": { has: "log kubernetes", holds: "log" },
  "Fluent Bit, parsed": { has: "log_processed", holds: "log_processed" },
  Vector: { has: "message source_type", holds: "message" },
  journald: { has: "MESSAGE", holds: "MESSAGE" },
  "Google Cloud": { has: "jsonPayload", holds: "jsonPayload" },
  "Google Cloud, as text": { has: "textPayload", holds: "textPayload" },
  CloudWatch: { has: "message timestamp#", holds: "message" },
  "CloudWatch Insights": { has: "@message", holds: "@message" },
  "Azure Monitor": { has: "resultDescription", holds: "resultDescription" },
  "Azure's containers": { has: "LogMessage", holds: "LogMessage" },
  Loki: { has: "line labels", holds: "line" },
  Elasticsearch: { has: "_source _index", holds: "_source" },
  Splunk: { has: "event sourcetype", holds: "event" },
  PM2: { has: "message app_name process_id", holds: "message" },
};

/** Keys under which one document holds many records: CloudWatch's, Azure's and Google's exports. */
export const LIST_KEYS = ["events", "logEvents", "records", "entries"];
