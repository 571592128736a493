import type { LoggerState } from "../logger/state.js";
import { warnOnce } from "../platform/faults.js";
import { HELD_BACK, type OwnHandler } from "../record/handler.js";
import { INFO } from "../record/levels.js";
import { isObject } from "../support/checks.js";
import { type LoggerOptions, readOptions } from "./options.js";
import { rootState } from "./root.js";

/** Whether a handler asks for less than info, and a logger at `threshold` keeps that from it. */
function isStarved(handler: OwnHandler, threshold: number): boolean {
  const below = Math.min(threshold, INFO) - 1;
  return (
    handler.handlers?.some((each) => isStarved(each, threshold)) ??
    (handler.enabled(below, threshold) && !handler.enabled(below, HELD_BACK))
  );
}

/** The root that `owner` makes of its options. It throws on a bad one, and warns of a handler that they starve. */
export function rootFromOptions(
  owner: "createLogger" | "configure",
  options: LoggerOptions<string>,
): LoggerState {
  const root = rootState(readOptions(owner, options));
  const { handler, settings, stated = Infinity } = root.effective;
  settings.hasOwnRedact = isObject(options.redact);
  if (Number.isFinite(stated) && isStarved(handler, stated)) {
    const cause =
      settings.envRules.thresholdFor(root.name, root.name) === undefined ? "the logger's level" : "LOG_LEVEL";
    warnOnce(
      `a handler asks for records below ${cause}, and gets none; give it independent: true, or lower ${cause}`,
    );
  }
  return root;
}
