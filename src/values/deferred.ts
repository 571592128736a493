import type { Place } from "./encoder.js";
import type { ValueRules } from "./rules.js";
import { WRAPPER } from "./wrappers.js";

/** A bound `lazy`, with the rules and the position that its result must be treated by. */
export class Deferred {
  readonly [WRAPPER] = "deferred";

  constructor(
    readonly lazy: unknown,
    readonly rules: ValueRules,
    readonly path: readonly Place[],
    readonly groupCount: number,
  ) {}
}
