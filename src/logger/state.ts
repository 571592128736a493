import { processWide } from "../platform/process-wide.js";
import { type Bound, bind, bindReplaced } from "../record/bind.js";
import { Bindings } from "../record/bindings.js";
import type { Levels } from "../record/levels.js";
import { type Attrs, copyInto } from "../values/attrs.js";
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
  ) {}

  child(name = "", group = ""): LoggerState {
    return new LoggerState(this.levels, this, name, group);
  }

  override(overrides: Overrides): this {
    this.overrides = this.overrides ? Object.assign(this.overrides, overrides) : overrides;
    return this.changed();
  }

  setLevel(level: unknown): this {
    const added = readLevelRules(level, this.levels);
    return this.override({ levelRules: (this.overrides?.levelRules ?? new LevelRules()).add(added) });
  }

  addAttrs(attrs: Attrs): this {
    const values = this.valueRulesSoFar();
    const added = values?.replaceAttr
      ? bindReplaced(attrs, values, this.refreshed().bindings.groups)
      : bind(attrs, values);
    this.bound = this.bound ? this.withMore(this.bound, added, values) : added;
    this.basis = undefined;
    return this.changed();
  }

  private withMore(bound: Bound, added: Bound, values: ValueRules | undefined): Bound {
    const earlier = added.isReplaced && values ? this.replaced(bound, values, this.bindings.groups) : bound;
    // In place unless a record may have seen them, so that a run of `setAttrs` is linear.
    const attrs = copyInto(this.basis ? { ...earlier.attrs } : earlier.attrs, added.attrs);
    return { attrs, isDynamic: earlier.isDynamic || added.isDynamic, isReplaced: added.isReplaced };
  }

  private replaced(bound: Bound, values: ValueRules, groups: readonly string[]): Bound {
    return values.replaceAttr && !bound.isReplaced ? bindReplaced(bound.attrs, values, groups) : bound;
  }

  /** Nothing under a default logger that is not set up yet: asking would read the environment too early. */
  private valueRulesSoFar(): ValueRules | undefined {
    const own = this.overrides?.settings;
    if (own) return own.values;
    if ((this.parent ?? this).epoch === STALE && this.top.findParent && !processWide.defaultRoot)
      return undefined;
    // Not from this logger, whose refresh would bind all its attrs again.
    return this.above?.refresh().settings.values;
  }

  /** The furthest ancestor that cannot be replaced. */
  get top(): LoggerState {
    let top: LoggerState = this;
    while (top.parent) top = top.parent;
    return top;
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

  private bindOn(basis: Bindings): void {
    const { bound, group } = this;
    const inherited = this.inheritsAttrs ? basis : basis.withoutAttrs();
    const around = group === "" ? inherited : inherited.withGroup(group);
    const { values } = this.effective.settings;
    this.bindings = bound ? around.withAttrs(this.replaced(bound, values, around.groups)) : around;
    this.basis = basis;
  }
}
