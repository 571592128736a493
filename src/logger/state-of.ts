import { reject } from "../support/checks.js";
import { internalSymbol } from "../support/symbols.js";
import { LoggerState } from "./state.js";

export const STATE: unique symbol = internalSymbol("state") as never;

/** On a logger from `slogline/library`: gives the real one. */
const STANDS_FOR: unique symbol = Symbol.for("slogline.standsFor");

type Face = { [STATE]?: LoggerState; [STANDS_FOR]?: () => Face } | undefined;

/** The inside of a logger that a user passed to `owner`. */
export function stateOf(logger: unknown, owner: string): LoggerState {
  const given = logger as Face;
  const state = given?.[STATE] ?? given?.[STANDS_FOR]?.()?.[STATE];
  if (state) return state;
  const isOfOtherRelease = Object.getOwnPropertySymbols(Object(logger)).some(({ description = "" }) =>
    /^slogline\.\d+\.state$/.test(description),
  );
  const hint = isOfOtherRelease ? ", which is of another release; see `npm ls slogline`" : "";
  return reject(`the argument of ${owner}`, "a slogline logger", logger, hint);
}

/** A state that follows `logger` wherever `setDefault` points it. */
export function followerOf(logger: unknown, owner: string): LoggerState {
  const follower = new LoggerState(stateOf(logger, owner).levels);
  follower.findParent = () => stateOf(logger, owner);
  return follower;
}
