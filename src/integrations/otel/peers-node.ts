import { requirePeers } from "../require-peers.js";

const load = requirePeers("otel", ["@opentelemetry/api", "@opentelemetry/api-logs"], "npm install");

export const { context, isSpanContextValid, trace }: typeof import("@opentelemetry/api") =
  load("@opentelemetry/api");
export const { logs }: typeof import("@opentelemetry/api-logs") = load("@opentelemetry/api-logs");
