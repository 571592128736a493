/** A layout of JSON records for one platform or tool. */
export type Preset = "ecs" | "gcp" | "datadog" | "lambda" | "pino";
