import type { Path } from "../privacy/censor.js";
import type { Attrs } from "../values/attrs.js";
import { DEFAULT_LIMITS } from "../values/limits.js";
import type { RepeatedValues } from "../values/repeated.js";
import { Resolver } from "../values/resolve.js";
import type { ValueRules } from "../values/rules.js";
import { mergeSnapshots, Snapshot } from "../values/snapshot.js";
import { isLazy } from "../values/wrappers.js";
import { withSpreadsOpened } from "./args.js";

/** Attrs that were bound at some point on the way to a record. */
export interface Layer {
  /** Its result at the last call of `resolve`, if that holds for every record under the same rules. */
  readonly settled: Settled | undefined;
  /** `resolver` is the record's own. */
  resolve(resolver: Resolver, groups: Path): Attrs;
}

/** Attrs that have been resolved for good under one set of rules. */
export class Settled implements Layer {
  constructor(
    readonly rules: ValueRules,
    readonly groups: Path,
    readonly attrs: Attrs,
    readonly ofErrors: RepeatedValues[] | undefined,
  ) {}

  get settled(): Settled {
    return this;
  }

  resolve(resolver: Resolver): Attrs {
    resolver.addErrors(this.ofErrors);
    return this.attrs;
  }
}

/** Resolves attrs ahead of any record, and so must not run a `lazy`. */
class Rehearsal extends Resolver {
  private skips(value: unknown): boolean {
    if (isLazy(value)) this.dependencies++;
    return isLazy(value);
  }

  override convert(value: unknown): unknown {
    return this.skips(value) ? undefined : super.convert(value);
  }

  protected override member(source: Attrs, copy: Attrs, key: string, value: unknown): void {
    if (!this.skips(value)) super.member(source, copy, key, value);
  }
}

const isSamePath = (a: Path, b: Path) =>
  a === b || (a.length === b.length && a.every((name, at) => name === b[at]));

/** A snapshot of attrs as they were when they were bound. No rule has seen it, since `configure` may yet change them. */
export class Bound implements Layer {
  settled: Settled | undefined = undefined;
  private retaken: Bound | undefined = undefined;

  private constructor(
    readonly attrs: Attrs,
    /** Whether they hold a `lazy`, and so differ from record to record. */
    readonly isDynamic: boolean,
    /** As the snapshot was taken. Nothing if its parts were not taken alike. */
    private readonly guardsInternals: boolean | undefined,
  ) {}

  /** `rules` are those in force so far, if any. */
  static of(attrs: Attrs, rules?: ValueRules): Bound {
    const guardsInternals = rules?.guardsInternals ?? true;
    const snapshot = new Snapshot({
      limits: rules?.limits ?? DEFAULT_LIMITS,
      guardsInternals,
      keepsGiven: true,
    });
    return new Bound(snapshot.attrs(attrs), snapshot.hasLazy, guardsInternals);
  }

  /** For rules that give the caller's own values to a user's function: by the first record those may have changed. */
  resolveNow(rules: ValueRules, groups: Path): void {
    this.resolve(new Rehearsal(rules), groups);
  }

  /** These attrs and then `added`, as one. With `isUnseen` no record has had these, and they are changed in place. */
  and(added: Bound, isUnseen: boolean): Bound {
    const base = isUnseen ? this.attrs : mergeSnapshots({}, this.attrs);
    return new Bound(
      mergeSnapshots(base, added.attrs),
      this.isDynamic || added.isDynamic,
      this.guardsInternals === added.guardsInternals ? this.guardsInternals : undefined,
    );
  }

  resolve(resolver: Resolver, groups: Path): Attrs {
    const { rules, dependencies } = resolver;
    if (this.settled?.rules === rules && isSamePath(this.settled.groups, groups))
      return this.settled.resolve(resolver);
    const { attrs, isDynamic } = this.takenFor(rules);
    const settled = new Settled(
      rules,
      groups,
      ...resolver.layer(isDynamic ? withSpreadsOpened(attrs) : attrs, groups),
    );
    this.settled = isDynamic || resolver.dependencies > dependencies ? undefined : settled;
    return settled.resolve(resolver);
  }

  /** Rules differ in whether they summarize a client, which is settled when a value is converted. */
  private takenFor(rules: ValueRules): Bound {
    if (this.guardsInternals === rules.guardsInternals) return this;
    if (this.retaken?.guardsInternals !== rules.guardsInternals) this.retaken = Bound.of(this.attrs, rules);
    return this.retaken;
  }
}
