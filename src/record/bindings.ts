import { warnOnce } from "../platform/faults.js";
import { NO_PATH } from "../privacy/censor.js";
import { withWholePairs } from "../support/escape.js";
import { type Attrs, isEmpty } from "../values/attrs.js";
import type { RepeatedValues } from "../values/repeated.js";
import type { Resolver } from "../values/resolve.js";
import type { ValueRules } from "../values/rules.js";
import { withSpreadsOpened } from "./args.js";
import type { Bound } from "./bound.js";
import { attrsOf, type Context } from "./context.js";
import type { OwnHandler } from "./handler.js";
import { Run } from "./run.js";

/** Every this-many links are merged into one, so that no record's cost grows with the depth of its logger. */
const MAX_RUN = 8;
const MANY_KEYS = 64;
const MAX_GROUPS = 500;

/** The handler that `root` gave for a link and all before it. */
interface Derived {
  readonly rules: ValueRules;
  readonly root: OwnHandler;
  readonly handler: OwnHandler;
  /** Whether `trace_id` is bound, as the ids of an active span are. It then beats that of a request's header. */
  readonly hasTraceId: boolean;
  readonly ofErrors: RepeatedValues[] | undefined;
}

const withAttrs = (handler: OwnHandler, attrs: Attrs) =>
  isEmpty(attrs) ? handler : handler.withAttrs(attrs);

/** A logger's bound attrs and open groups, as a list that leads back to its root. A link has attrs or opens a group. */
export class Bindings<Own extends Bound | Run = Bound | Run> {
  /** How many links with attrs end here, since the last group. */
  private readonly run: number;
  // biome-ignore lint/correctness/noUnusedPrivateClassMembers: it is read through `link`
  private derived: Derived | undefined = undefined;
  private merged: Bindings<Run> | undefined = undefined;

  constructor(
    private readonly parent?: Bindings,
    readonly groups = NO_PATH,
    private readonly layer?: Own,
  ) {
    this.run = layer && parent ? parent.run + 1 : 0;
  }

  withAttrs(bound: Bound): Bindings {
    return new Bindings(this, this.groups, bound);
  }

  withGroup(name: string): Bindings {
    if (!name) return this;
    if (this.groups.length < MAX_GROUPS) return new Bindings(this, [...this.groups, withWholePairs(name)]);
    warnOnce(`a logger has more than ${MAX_GROUPS} nested groups; the attrs of deeper ones go in the last`);
    return this;
  }

  withoutAttrs(): Bindings {
    return this.groups.reduce((outer, group) => outer.withGroup(group), new Bindings());
  }

  /**
   * Takes `root` through `withAttrs` and `withGroup` to the handler for one record. Each step is remembered, up to the
   * first that depends on the record, as a `lazy` and the context do. `resolver` is the record's own.
   */
  handlerFor(root: OwnHandler, resolver: Resolver, context: Context | undefined): OwnHandler {
    if (!this.parent && !context) return root;
    const { rules } = resolver;
    let handler = root;
    let hasTraceId = false;
    const steps: Bindings[] = [];
    for (let link: Bindings = this; link.parent; link = link.parent.shortened(rules)) {
      const { derived } = link;
      if (derived?.root === root && derived.rules === rules && !(context && link.groups.length > 0)) {
        ({ handler, hasTraceId } = derived);
        resolver.addErrors(derived.ofErrors);
        break;
      }
      steps.push(link);
    }
    let unbound = context;
    let isSettled = true;
    for (let link = steps.pop(); link; link = steps.pop()) {
      if (link.layer) {
        const attrs = link.layer.resolve(resolver, link.groups);
        hasTraceId ||= attrs.trace_id !== undefined;
        isSettled &&= link.layer.settled !== undefined;
        handler = withAttrs(handler, attrs);
      } else {
        // Context attrs belong at the top level, so they are bound before the first group.
        if (unbound) handler = withAttrs(handler, resolver.attrs(attrsOf(unbound, hasTraceId)));
        isSettled &&= !unbound;
        unbound = undefined;
        handler = handler.withGroup(link.groups.at(-1) as string);
      }
      if (isSettled) link.derived = { rules, root, handler, hasTraceId, ofErrors: resolver.ofErrors };
    }
    return unbound ? withAttrs(handler, resolver.attrs(attrsOf(unbound, hasTraceId))) : handler;
  }

  /** Each step from the root to here: attrs that no rule has seen, or the name of a group. */
  steps(): (Attrs | string)[] {
    const steps: (Attrs | string)[] = [];
    for (let link: Bindings = this; link.parent; link = link.parent)
      steps.push(
        link.layer ? withSpreadsOpened((link.layer as Bound).attrs) : (link.groups.at(-1) as string),
      );
    return steps.reverse();
  }

  /** This link, or at every `MAX_RUN`-th one that holds all the attrs since the last group. */
  private shortened(rules: ValueRules): Bindings {
    if (this.run === 0 || this.run % MAX_RUN !== 0) return this;
    if (this.merged?.layer?.rules === rules) return this.merged;
    const bounds: Bound[] = [];
    let start: Bindings = this;
    for (; start.layer && start.merged?.layer?.rules !== rules; start = start.parent as Bindings)
      bounds.push(start.layer as Bound);
    const { merged } = start;
    const earlier = merged?.layer?.parts ?? [];
    const run = new Run(rules, [...earlier, ...bounds.reverse()]);
    if (run.parts.reduce((sum, { attrs }) => sum + Object.keys(attrs).length, 0) > MANY_KEYS)
      this.forgetEarlier();
    this.merged = new Bindings(merged ? merged.parent : start, this.groups, run);
    return this.merged;
  }

  /** A line of loggers that each kept a large merged copy would hold quadratic memory. */
  private forgetEarlier(): void {
    for (let link = this.parent; link?.layer; link = link.parent) {
      const { merged } = link;
      link.derived = link.merged = undefined;
      if (merged) return;
    }
  }
}
