import { processWide } from "../platform/process-wide.js";
import { Bindings } from "../record/bindings.js";
import { Bound } from "../record/bound.js";
import type { Levels } from "../record/levels.js";
import type { Attrs } from "../values/attrs.js";
import type { ValueRules } from "../values/rules.js";
import { decide, type Effective, invalidateLoggers, OPEN_GATE, type Overrides } from "./effective.js";
import { LevelRules, readLevelRules } from "./level-rules.js";

const STALE = -1;
const NO_OVERRIDES: Overrides = {};

/**
 * One logger's place among its relatives: what it has set itself, and what it gets from above. The
 * latter is worked out at its first call, and again after a change, so making one costs the same at any depth.
 */
export class LoggerState {
  gate = OPEN_GATE;
  /** These three are valid after `refresh`. */
  effective = undefined as unknown as Effective;
  bindings = undefined as unknown as Bindings;
  name = "";
  inheritsAttrs = true;
  /** Stands in for `parent` where that can be replaced, as it is by `configure`. */
  findParent: (() => LoggerState) | undefined = undefined;
  private overrides: Overrides | undefined = undefined;
  /** The furthest ancestor that cannot be replaced. */
  readonly top: LoggerState;
  private bound: Bound | undefined = undefined;
  /** The parent's bindings that ours were made from. Gone when ours are out of date. */
  private basis: Bindings | undefined = undefined;
  private epoch = STALE;
  private hasDescendants = false;

  constructor(
    readonly levels: Levels,
    readonly parent?: LoggerState,
    readonly ownName = "",
    private readonly group = "",
  ) {
    this.top = parent ? parent.top : this;
  }

  child(name = "", group = ""): LoggerState {
    return new LoggerState(this.levels, this, name, group);
  }

  override(overrides: Overrides): this {
    this.overrides = this.overrides ? Object.assign(this.overrides, overrides) : overrides;
    return this.changed();
  }

  setLevel(level: unknown): this {
    if (level === null) return this.override({ levelRules: undefined });
    const added = readLevelRules(level, this.levels);
    return this.override({ levelRules: (this.overrides?.levelRules ?? new LevelRules()).add(added) });
  }

  addAttrs(attrs: Attrs): this {
    const rules = this.valueRulesSoFar()?.current();
    const added = Bound.of(attrs, rules);
    if (rules?.callsUser) added.resolveNow(rules, this.inherited(this.above?.bindings).groups);
    // In place unless a record may have seen them, so that a run of `setAttrs` is linear.
    this.bound = this.bound ? this.bound.and(added, !this.basis) : added;
    this.basis = undefined;
    return this.changed();
  }

  /** Nothing under a default logger that is not set up yet: asking would read the environment too early. */
  private valueRulesSoFar(): ValueRules | undefined {
    const own = this.overrides?.settings;
    if (own) return own.values;
    if (this.top.findParent && !processWide.defaultRoot && (this.parent ?? this).epoch === STALE)
      return undefined;
    // Not from this logger, whose refresh would bind all its attrs again.
    return this.above?.refresh().settings.values;
  }

  private changed(): this {
    if (this.hasDescendants) invalidateLoggers();
    this.epoch = STALE;
    this.gate = OPEN_GATE;
    return this;
  }

  refresh(): Effective {
    if (this.epoch !== processWide.epoch) this.refreshLineage();
    return this.effective;
  }

  refreshed(): this {
    this.refresh();
    return this;
  }

  private get above(): LoggerState | undefined {
    return this.parent ?? this.findParent?.();
  }

  /** A loop, since `log = log.with(...)` can make a line of any length. */
  private refreshLineage(): void {
    const { above } = this;
    if (above && above.epoch !== processWide.epoch) {
      const stale: LoggerState[] = [];
      for (let at: LoggerState | undefined = above; at && at.epoch !== processWide.epoch; at = at.above)
        stale.push(at);
      for (const ancestor of stale.reverse()) ancestor.recompute(ancestor.above);
    }
    this.recompute(above);
  }

  private recompute(parent: LoggerState | undefined): void {
    const { ownName, overrides } = this;
    if (parent) parent.hasDescendants = true;
    const outerName = parent && !overrides?.isLibrary ? parent.name : "";
    this.name = ownName && outerName ? `${outerName}.${ownName}` : ownName || outerName;

    const above = parent?.effective;
    const isRenamed = ownName !== "" && !!(above?.chain?.hasNames || above?.isLibrary);
    this.effective =
      above && !overrides && !isRenamed
        ? above
        : decide(overrides ?? NO_OVERRIDES, above, this.name, isRenamed);
    this.gate = this.effective.gate;
    const basis = parent?.bindings ?? this.basis ?? new Bindings();
    if (basis !== this.basis) this.bindOn(basis);
    this.epoch = processWide.epoch;
  }

  private inherited(basis = new Bindings()): Bindings {
    return (this.inheritsAttrs ? basis : basis.withoutAttrs()).withGroup(this.group);
  }

  private bindOn(basis: Bindings): void {
    this.bindings = this.inherited(basis);
    if (this.bound) this.bindings = this.bindings.withAttrs(this.bound);
    this.basis = basis;
  }
}
