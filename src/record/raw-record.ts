import type { Report } from "../support/attempt.js";
import { type Attrs, copyInto, isEmpty, put } from "../values/attrs.js";
import { fit } from "../values/limits.js";
import type { ValueRules } from "../values/rules.js";
import { Snapshots, snapshotAttrs } from "../values/snapshot.js";
import { NO_ATTRS } from "./args.js";
import { Bindings } from "./bindings.js";
import type { Source } from "./call-site.js";
import type { Level } from "./levels.js";

/**
 * A record on its way to the package's own handlers. Its values are still the caller's, so that
 * they can be encoded without a copy; whoever reads them must walk them under `rules`.
 */
export interface RawRecord {
  readonly time: number;
  readonly level: Level;
  readonly logger: string;
  readonly msg: string;
  readonly source: Source | undefined;
  /** Whether `source` was taken only because a terminal shows it. */
  readonly isSourceForTerminal: boolean;
  readonly bindings: Bindings;
  readonly context: Attrs | undefined;
  readonly attrs: Attrs;
  readonly rules: ValueRules;
  /** The threshold of a handler that has none of its own. */
  readonly fallback: number;
  readonly report: Report;
  /** Whether the values have been replaced by redacted copies. */
  readonly isResolved: boolean;
}

/** Done once for each link, unless it holds a `lazy`. */
function resolveBindings(bindings: Bindings, rules: ValueRules): Bindings {
  const { outer, base, groups, attrs, isDynamic } = bindings;
  if (attrs === NO_ATTRS && !outer) return bindings;
  let resolved = bindings.noteOf<Bindings>(rules);
  if (resolved) return resolved;
  const earlier = base && resolveBindings(base, rules);
  const around = earlier?.outer ?? (outer && resolveBindings(outer, rules));
  const copy = attrs === NO_ATTRS ? attrs : snapshotAttrs(attrs, rules, groups);
  // A link that turns out empty must not hide the ones before it.
  resolved = earlier && isEmpty(copy) ? earlier : new Bindings(around, groups, earlier, copy);
  if (!isDynamic) bindings.addNote(rules, resolved);
  return resolved;
}

/** Whether the name and the message are too short to be cut, and `maskMessage` is all that the message needs. */
export const hasOrdinaryHead = ({ logger, msg, rules }: RawRecord): boolean =>
  !rules.hasPatterns && Math.max(msg.length, logger.length) < rules.limits.size >> 3;

/** The same record with plain, redacted copies for values: safe to keep, and to read many times. */
export function resolve(record: RawRecord): RawRecord {
  if (record.isResolved) return record;
  const { rules, context, attrs, msg } = record;
  const bindings = resolveBindings(record.bindings, rules.forBound);
  const snapshots = Snapshots.borrow(rules);
  const isOrdinary = hasOrdinaryHead(record);
  const resolved: RawRecord = {
    time: record.time,
    level: record.level,
    logger: isOrdinary ? record.logger : fit(record.logger, rules.limits.size >> 1, 0),
    msg: isOrdinary ? rules.maskMessage(msg) : (snapshots.item(msg, rules) as string),
    source: record.source,
    isSourceForTerminal: record.isSourceForTerminal,
    bindings,
    context: context && snapshots.take(context, rules, []),
    attrs: attrs === NO_ATTRS ? attrs : snapshots.take(attrs, rules, record.bindings.groups),
    rules: rules.bare,
    fallback: record.fallback,
    report: record.report,
    isResolved: true,
  };
  snapshots.release();
  return resolved;
}

/** All attrs of a resolved record in one object: groups nested, the later key winning. Not to be changed. */
export function mergeAttrs({ bindings, context, attrs }: RawRecord): Attrs {
  if (!bindings.outer && !bindings.keys.length && !context) return attrs;
  if (!bindings.outer && !bindings.base && !context && attrs === NO_ATTRS) return bindings.attrs;
  let merged = copyInto(copyInto(bindings.merged(), bindings.outer ? undefined : context), attrs);
  for (let inner = bindings; inner.outer; inner = inner.outer) {
    const around = copyInto(inner.outer.merged(), inner.outer.outer ? undefined : context);
    if (!isEmpty(merged)) put(around, inner.group, merged);
    merged = around;
  }
  return merged;
}
