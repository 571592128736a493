import { reject } from "../support/checks.js";
import { internalSymbol } from "../support/symbols.js";
import { LoggerState } from "./state.js";

export const STATE: unique symbol = internalSymbol("state") as never;

/** The inside of a logger that a user passed to `owner`. */
export function stateOf(logger: unknown, owner: string): LoggerState {
  const state = (logger as { [STATE]?: LoggerState } | undefined)?.[STATE];
  return state ?? reject(`the argument of ${owner}`, "a slogline logger", logger);
}

/** A state that follows `logger` wherever `setDefault` points it. */
export function followerOf(logger: unknown, owner: string): LoggerState {
  const follower = new LoggerState(stateOf(logger, owner).levels);
  follower.findParent = () => stateOf(logger, owner);
  return follower;
}
