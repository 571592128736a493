import type { Host } from "../platform/protocol.js";
import type { Level } from "../record/levels.js";
import type { Attrs } from "../values/attrs.js";
import type { LoggerState } from "./state.js";
import type { Logger } from "./types.js";

// When the app has configured another release, this one's default logger writes through that, by its public API.

/** Between the caller and the host's logger: the level method, `write`, and `forward`. */
const OWN_FRAMES = 3;

/** The host's logger of the same name and level. */
export function hostLoggerOf({ name, effective }: LoggerState, host: Host<Logger>): Logger {
  const named = effective.isLibrary ? host.libraryLogger(name) : host.log.child(name);
  return effective.stated === undefined ? named : named.withLevel(effective.stated);
}

export function forward(
  state: LoggerState,
  host: Host<Logger>,
  level: Level,
  message: unknown,
  args: unknown[] | Attrs,
): void {
  let logger = hostLoggerOf(state, host).withCallerSkip(OWN_FRAMES + state.effective.callerSkip);
  for (const step of state.bindings.steps())
    logger = typeof step === "string" ? logger.withGroup(step) : logger.with(step);
  logger.log(level.value, message, ...(Array.isArray(args) ? args : [args]));
}
