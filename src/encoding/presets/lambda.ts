import { standardLevel } from "../../record/levels.js";
import { findError } from "../../values/error-shape.js";
import { type Layout, STANDARD_LAYOUT } from "../layout.js";

/** Where Lambda's Node.js runtime keeps the id of the invocation: in a store, or before Node 24 in a global. */
const runtime = globalThis as Record<symbol, unknown> & {
  awslambda?: { InvokeStore?: { getRequestId?(): unknown } };
};

function invocationId(): string | undefined {
  const stored = runtime.awslambda?.InvokeStore?.getRequestId?.();
  // The store answers "-" outside an invocation.
  const id = stored && stored !== "-" ? stored : runtime[Symbol.for("aws.lambda.runtime.requestId")];
  return typeof id === "string" ? id : undefined;
}

export const lambdaLayout = (): Layout => ({
  ...STANDARD_LAYOUT,
  keys: { ...STANDARD_LAYOUT.keys, time: "timestamp", msg: "message" },
  level: (level) => standardLevel(level).label,
  reshape(attrs) {
    const found = findError(attrs);
    const id = invocationId();
    // As Lambda's own runtime names them, so that one query finds both.
    const own = {
      requestId: id === attrs.requestId ? undefined : id,
      errorType: found?.error.type,
      errorMessage: found?.error.message,
    };
    return { own, rest: found?.replace(found.error) ?? attrs };
  },
});
