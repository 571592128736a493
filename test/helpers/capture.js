import { createLogger, jsonHandler, multiHandler } from "slogline";

export const FORMATS = ["json", "logfmt", "text"];
export const TIME = Date.UTC(2026, 0, 2, 3, 4, 5, 678);
export const ISO = "2026-01-02T03:04:05.678Z";

/** A logger with a fixed clock that keeps its lines and its faults. */
export function capture(options = {}) {
  const lines = [];
  const errors = [];
  const sink = (line) => lines.push(line);
  const log = createLogger({
    format: "json",
    clock: () => TIME,
    env: false,
    onError: (error) => errors.push(error),
    ...options,
    ...(options.handler ? { handler: options.handler(sink) } : { sink }),
  });
  return { log, lines, errors, records: () => lines.map((line) => JSON.parse(line)) };
}

/** The attrs of one JSON record. */
export function logged(attrs, options) {
  const { log, records } = capture(options);
  log.info("m", attrs);
  const { time, level, msg, ...rest } = records()[0];
  return rest;
}

/** What `act` writes, in all three formats together. */
export function inEveryFormat(act, options) {
  return FORMATS.map((format) => {
    const { log, lines } = capture({ format, ...options });
    act(log);
    return lines.join("");
  });
}

/** Keeps a handler on the ordinary path: a record that two handlers want is resolved first. */
export const resolvedFirst = (handler) => multiHandler(handler, jsonHandler({ sink: () => {} }));
