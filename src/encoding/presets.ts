import { platform } from "#platform";
import { ERROR, FATAL, INFO, WARN } from "../record/levels.js";
import type { Preset } from "../support/preset.js";
import { isLoggedError } from "../values/error-shape.js";
import { type Layout, STANDARD_LAYOUT } from "./layout.js";

const { keys } = STANDARD_LAYOUT;

const ecs = (): Layout => ({
  keys: {
    time: "@timestamp",
    level: "log.level",
    logger: "log.logger",
    msg: "message",
    source: "log.origin",
  },
  time: "iso",
  level: (level) => level.label.toLowerCase(),
  source: ({ file, line, function: name }) => ({ file: { name: file, line }, function: name }),
  constants: { "ecs.version": "8.11.0" },
  messageFirst: true,
  moves: {
    err(err) {
      if (!isLoggedError(err)) return undefined;
      const { stack, ...rest } = err;
      return { error: { ...rest, stack_trace: stack } };
    },
    trace_id: (id) => ({ "trace.id": id }),
    span_id: (id) => ({ "span.id": id }),
  },
});

const SEVERITIES: [from: number, name: string][] = [
  [16, "ALERT"],
  [FATAL, "CRITICAL"],
  [ERROR, "ERROR"],
  [WARN, "WARNING"],
  [2, "NOTICE"],
  [INFO, "INFO"],
];

function gcp(): Layout {
  const prefix = "logging.googleapis.com/";
  const project = platform.env("GOOGLE_CLOUD_PROJECT");
  return {
    keys: { ...keys, level: "severity", msg: "message", source: `${prefix}sourceLocation` },
    time: "iso",
    level: ({ value }) => SEVERITIES.find(([from]) => value >= from)?.[1] ?? "DEBUG",
    // An int64 is a string in Google's JSON.
    source: (source) => ({ ...source, line: String(source.line) }),
    moves: {
      // Error Reporting looks for `stack_trace` at the top level.
      err(err) {
        if (!isLoggedError(err)) return undefined;
        const { stack, ...rest } = err;
        return { err: rest, stack_trace: stack };
      },
      trace_id: (id) => ({ [`${prefix}trace`]: project ? `projects/${project}/traces/${id}` : id }),
      span_id: (id) => ({ [`${prefix}spanId`]: id }),
    },
  };
}

const pino = (): Layout => ({
  ...STANDARD_LAYOUT,
  keys: { ...keys, logger: "name" },
  time: "epoch",
  // pino's tools know 10 to 60 in tens; ours go up in fours.
  level: ({ value }) => Math.min(Math.max(30 + Math.floor(value / 4) * 10, 10), 60),
  constants: platform.identity(),
});

export const PRESETS: Record<Preset, () => Layout> = { ecs, gcp, pino, datadog: ecs, lambda: ecs };
