import { warnOnce } from "../platform/faults.js";
import { type Attrs, copyInto, isEmpty } from "../values/attrs.js";
import { type MaskedKeys, Resolver } from "../values/resolve.js";
import type { ValueRules } from "../values/rules.js";
import { withSpreadsOpened } from "./args.js";
import { type Bound, judge } from "./bound.js";
import { attrsOf, type Context } from "./context.js";
import type { OwnHandler } from "./handler.js";

/** Every this-many links are merged into one, so that no record's cost grows with the depth of its logger. */
const MAX_RUN = 8;
const MANY_KEYS = 64;
const MAX_GROUPS = 500;
const NO_GROUPS: readonly string[] = [];

/** What a link comes to under one logger's rules. */
interface Resolved {
  readonly rules: ValueRules;
  readonly attrs: Attrs;
  readonly maskedKeys: MaskedKeys | undefined;
}

/** The handler that `root` gave for a link and all before it. */
interface Derived {
  readonly rules: ValueRules;
  readonly root: OwnHandler;
  readonly handler: OwnHandler;
  /** Whether `trace_id` is bound, as the ids of an active span are. It then beats that of a request's header. */
  readonly hasTraceId: boolean;
  readonly maskedKeys: MaskedKeys | undefined;
}

const withAttrs = (handler: OwnHandler, attrs: Attrs) =>
  isEmpty(attrs) ? handler : handler.withAttrs(attrs);

/** A logger's bound attrs and open groups, as a list that leads back to its root. A link has attrs or opens a group. */
export class Bindings {
  /** Whether this link or any before it holds a `lazy`. */
  private readonly isDynamic: boolean;
  /** How many links with attrs end here, since the last group. */
  private readonly run: number;
  private lastJudged: Bound | undefined = undefined;
  private resolved: Resolved | undefined = undefined;
  // biome-ignore lint/correctness/noUnusedPrivateClassMembers: it is read through `link`
  private derived: Derived | undefined = undefined;
  private merged: Bindings | undefined = undefined;

  constructor(
    private readonly parent?: Bindings,
    readonly groups = NO_GROUPS,
    private readonly bound?: Bound,
  ) {
    this.isDynamic = !!(bound?.isDynamic || parent?.isDynamic);
    this.run = bound && parent ? parent.run + 1 : 0;
  }

  withAttrs(bound: Bound): Bindings {
    return new Bindings(this, this.groups, bound);
  }

  withGroup(name: string): Bindings {
    if (!name) return this;
    if (this.groups.length < MAX_GROUPS) return new Bindings(this, [...this.groups, name]);
    warnOnce(`a logger has more than ${MAX_GROUPS} nested groups; the attrs of deeper ones go in the last`);
    return this;
  }

  withoutAttrs(): Bindings {
    return this.groups.reduce((outer, group) => outer.withGroup(group), new Bindings());
  }

  /**
   * Takes `root` through `withAttrs` and `withGroup` to the handler for one record. Each step is remembered, unless
   * a `lazy` or the context comes before it. `resolver` is the record's own.
   */
  handlerFor(
    root: OwnHandler,
    rules: ValueRules,
    resolver: Resolver,
    context: Context | undefined,
  ): OwnHandler {
    if (!this.parent && !context) return root;
    let handler = root;
    let hasTraceId = false;
    const steps: Bindings[] = [];
    for (let link: Bindings = this; link.parent; link = link.parent.shortened(rules)) {
      const { derived } = link;
      if (derived?.root === root && derived.rules === rules && !(context && link.groups.length > 0)) {
        ({ handler, hasTraceId, maskedKeys: resolver.maskedKeys } = derived);
        break;
      }
      steps.push(link);
    }
    let unbound = context;
    for (let link = steps.pop(); link; link = steps.pop()) {
      if (link.bound) {
        const attrs = link.resolve(link.bound, rules, resolver);
        hasTraceId ||= attrs.trace_id !== undefined;
        handler = withAttrs(handler, attrs);
      } else {
        // Context attrs belong at the top level, so they are bound before the first group.
        if (unbound) handler = withAttrs(handler, resolver.attrs(attrsOf(unbound, hasTraceId)));
        unbound = undefined;
        handler = handler.withGroup(link.groups.at(-1) as string);
      }
      if (!link.isDynamic && unbound === context)
        link.derived = { rules, root, handler, hasTraceId, maskedKeys: resolver.maskedKeys };
    }
    return unbound ? withAttrs(handler, resolver.attrs(attrsOf(unbound, hasTraceId))) : handler;
  }

  /** Each step from the root to here: attrs that no rule has seen, or the name of a group. */
  steps(): (Attrs | string)[] {
    const steps: (Attrs | string)[] = [];
    for (let link: Bindings = this; link.parent; link = link.parent)
      steps.push(link.bound ? withSpreadsOpened(link.bound.attrs) : (link.groups.at(-1) as string));
    return steps.reverse();
  }

  /** Each link has a size limit of its own, and so a resolver of its own. */
  private resolve(given: Bound, rules: ValueRules, ofRecord: Resolver): Attrs {
    let { resolved } = this;
    if (resolved?.rules !== rules) {
      const bound =
        given.judgedBy || (given.isDynamic && rules.replaceAttr) ? this.judged(given, rules) : given;
      const resolver = new Resolver(rules, bound.judgedBy && { rulesLeft: rules.bare });
      resolver.maskedKeys = ofRecord.maskedKeys;
      resolved = {
        rules,
        attrs: resolver.attrs(bound.isDynamic ? withSpreadsOpened(bound.attrs) : bound.attrs, this.groups),
        maskedKeys: resolver.maskedKeys,
      };
      if (!bound.isDynamic) this.resolved = resolved;
    }
    ofRecord.maskedKeys = resolved.maskedKeys;
    return resolved.attrs;
  }

  private judged(bound: Bound, rules: ValueRules): Bound {
    if (this.lastJudged?.judgedBy !== rules) this.lastJudged = judge(bound, rules, this.groups);
    return this.lastJudged;
  }

  /** This link, or at every `MAX_RUN`-th one that holds all the attrs since the last group. */
  private shortened(rules: ValueRules): Bindings {
    if (this.run === 0 || this.run % MAX_RUN !== 0) return this;
    if (this.merged?.bound?.judgedBy === rules) return this.merged;
    const run: Bindings[] = [];
    let start: Bindings = this;
    for (; start.bound; start = start.parent as Bindings) {
      if (start.merged?.bound?.judgedBy === rules) start = start.merged;
      run.push(start);
    }
    const parts = run.reverse().map((link) => link.judged(link.bound as Bound, rules));
    const attrs = parts.reduce((all, part) => copyInto(all, part.attrs), {});
    if (Object.keys(attrs).length > MANY_KEYS) this.forgetEarlier();
    this.merged = start.withAttrs({
      attrs,
      isDynamic: parts.some((part) => part.isDynamic),
      judgedBy: rules,
    });
    return this.merged;
  }

  /** A line of loggers that each kept a large merged copy would hold quadratic memory. */
  private forgetEarlier(): void {
    for (let link = this.parent; link?.bound; link = link.parent) {
      const { merged } = link;
      link.derived = link.merged = undefined;
      if (merged) return;
    }
  }
}
