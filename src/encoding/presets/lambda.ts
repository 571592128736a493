import { standardLevel } from "../../record/levels.js";
import { findError } from "../../values/error-shape.js";
import { type Layout, STANDARD_LAYOUT } from "../layout.js";

export const lambdaLayout = (): Layout => ({
  ...STANDARD_LAYOUT,
  keys: { ...STANDARD_LAYOUT.keys, time: "timestamp", msg: "message" },
  level: (level) => standardLevel(level).label,
  reshape(attrs) {
    const found = findError(attrs);
    // As Lambda's own Node.js runtime names them, so that one query finds both.
    const own = found && { errorType: found.error.type, errorMessage: found.error.message };
    return { own: own ?? {}, rest: attrs };
  },
});
