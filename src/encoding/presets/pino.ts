import { platform } from "#platform";
import { standardLevel } from "../../record/levels.js";
import { findError, isLoggedError } from "../../values/error-shape.js";
import { type Layout, STANDARD_LAYOUT } from "../layout.js";

export const pinoLayout = (): Layout => ({
  ...STANDARD_LAYOUT,
  keys: { ...STANDARD_LAYOUT.keys, logger: "name" },
  time: "epoch",
  // pino's tools know 10 to 60 in tens; ours go up in fours.
  level: (level) => 30 + standardLevel(level).value * 2.5,
  constants: platform.identity(),
  reshape(attrs) {
    // pino's tools look under these two keys only. The error also stays where it was put.
    const isInPlace = isLoggedError(attrs.err) || isLoggedError(attrs.error) || "err" in attrs;
    return { own: { err: isInPlace ? undefined : findError(attrs)?.error }, rest: attrs };
  },
});
