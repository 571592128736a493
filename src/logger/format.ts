import { parseEnv, tidy } from "../platform/env.js";
import { reject } from "../support/checks.js";
import type { Preset } from "../support/preset.js";

/** An output format. `"auto"` is text on a terminal and JSON anywhere else; a preset is JSON. */
export type Format = "text" | "logfmt" | "json" | "auto" | Preset;

const PLAIN = "one of text, logfmt, json, auto";
const PRESET_NAMES = "ecs, gcp, datadog, lambda or pino";

function parseFormat(input: unknown): Format | undefined {
  const text = typeof input === "string" ? tidy(input) : "";
  if (/^(text|pretty|colou?r)$/.test(text)) return "text";
  if (/^(json|ndjson|jsonl)$/.test(text)) return "json";
  return /^(logfmt|auto|ecs|gcp|datadog|lambda|pino)$/.test(text) ? (text as Format) : undefined;
}

export const formatFromEnv = (): Format | undefined =>
  parseEnv("LOG_FORMAT", parseFormat, `${PLAIN}, ${PRESET_NAMES}`);

export const toFormat = (input: unknown): Format =>
  parseFormat(input) ?? reject('"format"', PLAIN, input, `. It may also be a preset: ${PRESET_NAMES}`);
