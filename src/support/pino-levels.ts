/** pino's levels, in the shape that its loggers and transports know them by. */
export const PINO_VALUES = { trace: 10, debug: 20, info: 30, warn: 40, error: 50, fatal: 60 };

export const PINO_LABELS: Record<number, string> = Object.fromEntries(
  Object.entries(PINO_VALUES).map(([label, value]) => [value, label]),
);
