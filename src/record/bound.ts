import { type Attrs, assign, holdsObjects } from "../values/attrs.js";
import { Resolver } from "../values/resolve.js";
import { NO_RULES, type ValueRules } from "../values/rules.js";

/** A copy of attrs as they were when they were bound. Each `lazy` is still in it. */
export interface Bound {
  readonly attrs: Attrs;
  /** Whether they hold a `lazy`, and so differ from record to record. */
  readonly isDynamic: boolean;
  /** The rules that they have been through, if any. */
  readonly judgedBy: ValueRules | undefined;
}

/** Copies attrs without judging them, since `configure` may yet change the rules. `rules` give the limits. */
export function capture(attrs: Attrs, rules?: ValueRules): Bound {
  const copy = assign({}, attrs);
  if (!holdsObjects(copy)) return { attrs: copy, isDynamic: false, judgedBy: undefined };
  const guardsInternals = rules?.guardsInternals ?? true;
  const resolver = new Resolver(rules?.bare ?? NO_RULES, { defers: "all", guardsInternals });
  return { attrs: resolver.attrs(copy), isDynamic: resolver.lazyCount > 0, judgedBy: undefined };
}

/** Applies `rules` to all but each `lazy`. `replaceAttr` sees an attr only once, whichever rules it is part of. */
export function judge(bound: Bound, rules: ValueRules, groups: readonly string[]): Bound {
  if (bound.judgedBy === rules) return bound;
  const rulesLeft = bound.judgedBy?.replaceAttr && rules.withoutReplacing;
  const resolver = new Resolver(rules, { defers: "lazy", rulesLeft });
  return { attrs: resolver.attrs(bound.attrs, groups), isDynamic: resolver.lazyCount > 0, judgedBy: rules };
}

/** Binds attrs for a logger. `replaceAttr` is promised the caller's own values, so it cannot wait for a record. */
export const bind = (attrs: Attrs, rules: ValueRules | undefined, groups: () => readonly string[]): Bound =>
  rules?.replaceAttr
    ? judge({ attrs, isDynamic: true, judgedBy: undefined }, rules, groups())
    : capture(attrs, rules);
