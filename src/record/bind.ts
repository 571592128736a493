import { type Attrs, assign, holdsObjects } from "../values/attrs.js";
import { DEFAULT_LIMITS } from "../values/limits.js";
import { ValueRules } from "../values/rules.js";
import { Snapshots } from "../values/snapshot.js";
import type { WalkMode } from "../values/walk.js";

/** Attrs as they were when they were bound. No rule has been applied to them, since the rules may yet change. */
export interface Bound {
  readonly attrs: Attrs;
  /** Whether they hold a `lazy`, and so differ from record to record. */
  readonly isDynamic: boolean;
  /** Whether they have been through `replaceAttr`, and so through every rule. */
  readonly isReplaced: boolean;
}

function snapshot(attrs: Attrs, rules: ValueRules, groups: readonly string[], mode: WalkMode): Bound {
  const snapshots = Snapshots.borrow(rules, mode);
  const copy = snapshots.take(attrs, rules, groups);
  const bound = { attrs: copy, isDynamic: snapshots.walk.hasLazy, isReplaced: mode === "bind" };
  snapshots.release();
  return bound;
}

const USUAL_RULES = /* @__PURE__ */ new ValueRules(DEFAULT_LIMITS, undefined, undefined, undefined, true);

/** `rules` give the limits, where they are known yet. */
export function bind(attrs: Attrs, rules = USUAL_RULES): Bound {
  const copy = assign({}, attrs);
  if (!holdsObjects(copy)) return { attrs: copy, isDynamic: false, isReplaced: false };
  return snapshot(copy, rules.forCapture, [], "capture");
}

/** `replaceAttr` is promised the caller's own values, so it cannot wait for a record. */
export const bindReplaced = (attrs: Attrs, rules: ValueRules, groups: readonly string[]): Bound =>
  snapshot(attrs, rules, groups, "bind");
