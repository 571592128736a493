import type { Preset } from "../../support/preset.js";
import type { Layout } from "../layout.js";
import { datadogLayout } from "./datadog.js";
import { ecsLayout } from "./ecs.js";
import { gcpLayout } from "./gcp.js";
import { lambdaLayout } from "./lambda.js";
import { pinoLayout } from "./pino.js";

export const PRESETS: Record<Preset, () => Layout> = {
  ecs: ecsLayout,
  gcp: gcpLayout,
  pino: pinoLayout,
  datadog: datadogLayout,
  lambda: lambdaLayout,
};
