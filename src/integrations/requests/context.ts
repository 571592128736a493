import type { LevelName } from "slogline";
import { aLevel, check, currentContext, defuse, newContext, parseLevel } from "#core";
import type { Context } from "../../record/context.js";

/** Gives a level for one request's context, or nothing. */
export type RequestThreshold<Request> = (request: Request) => LevelName | number | false | null | undefined;

/** W3C Trace Context. A later version may add fields; version ff and ids of zeros are invalid. */
const TRACEPARENT =
  /^(?!ff|00-.{52}-)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})[\da-f]{16}-[\da-f]{2}(?:-|$)/;

export const traceIdOf = (traceparent: unknown): string | undefined =>
  typeof traceparent === "string" ? TRACEPARENT.exec(traceparent)?.[1] : undefined;

/** Throws if the answer is no level. */
export function askThreshold<Request>(
  threshold: RequestThreshold<Request>,
  request: Request,
): number | undefined {
  const level = defuse(threshold(request));
  if (!level && level !== 0) return undefined;
  check('the result of "threshold"', level, aLevel);
  return parseLevel(level);
}

/** A context for a request. A kept-alive connection may still be in that of the request before, which is passed over. */
export function requestContext(
  reqId: unknown,
  level: number | undefined,
  traceId: string | undefined,
): Context {
  let outer = currentContext();
  for (let at = outer; at; at = at.outer) if (at.isRequest) outer = at.outer;
  return newContext({ reqId }, outer, { isRequest: true, level, traceId });
}
