import { platform } from "#platform";
import { pinoLevel } from "../../record/levels.js";
import { findError, isLoggedError } from "../../values/error-shape.js";
import { type Layout, STANDARD_LAYOUT } from "../layout.js";

export const pinoLayout = (): Layout => ({
  ...STANDARD_LAYOUT,
  keys: { ...STANDARD_LAYOUT.keys, logger: "name" },
  time: "epoch",
  level: pinoLevel,
  constants: platform.identity(),
  reshapedKeys: [],
  reshape(attrs) {
    const found = findError(attrs);
    // pino's tools look under these two keys only. The error also stays where it was put.
    if (isLoggedError(attrs.error) || "err" in attrs)
      return { own: {}, rest: found?.replace(found.error) ?? attrs };
    return { own: { err: found?.error }, rest: attrs };
  },
});
