import { reportToStderr } from "../src/platform/faults.js";
import { processWide } from "../src/platform/process-wide.js";
import { Bindings } from "../src/record/bindings.js";
import { type Bound, capture } from "../src/record/bound.js";
import type { Source } from "../src/record/call-site.js";
import type { Handler, OwnHandler } from "../src/record/handler.js";
import { carriedOrigin, type LogRecord, levelOfRecord } from "../src/record/record.js";
import { attempt } from "../src/support/attempt.js";
import { type Attrs, assign, copyInto } from "../src/values/attrs.js";
import { WIDEST_LIMITS } from "../src/values/limits.js";
import { Resolver } from "../src/values/resolve.js";
import { defaultRules, NO_RULES, ValueRules } from "../src/values/rules.js";
import type { ResolveOptions } from "../src/values/walk.js";
import { type HandedOut, UNWRAP } from "./guarded.js";

/** Attrs that an app binds to a handler are only copied at first. A logger's limits apply with its records. */
const COPY_ONLY = new ValueRules(WIDEST_LIMITS);

const handedOut = () => processWide.handedOut as HandedOut | undefined;

/** Judges what a user's wrapping handler has added or changed. The rest has been judged already. */
function judgeChanges(
  attrs: Attrs,
  { origin, attrs: known }: HandedOut,
  groups: readonly string[],
  options?: ResolveOptions,
) {
  const { rules } = origin;
  const resolvers = [
    new Resolver(rules.bare, options),
    new Resolver(rules.withoutReplacing, options),
  ] as const;
  const copy: Attrs = {};
  for (const [key, value] of Object.entries(assign({}, attrs)))
    copyInto(copy, resolvers[known[key] === value ? 0 : 1].attrs({ [key]: value }, groups));
  return { attrs: copy, isDynamic: resolvers.some(({ lazyCount }) => lazyCount > 0), judgedBy: rules };
}

function bindTo(bindings: Bindings, attrs: Attrs): Bound {
  const given = handedOut();
  return given ? judgeChanges(attrs, given, bindings.groups, { defers: "lazy" }) : capture(attrs, COPY_ONLY);
}

function handleAny(root: OwnHandler, bindings: Bindings, record: LogRecord): void {
  const given = handedOut();
  const known = carriedOrigin(record) ?? given?.origin;
  const rules = known?.rules ?? defaultRules();
  const resolver = new Resolver(known?.rules.bare ?? NO_RULES);
  const [logger, msg, attrs] = [record.logger ?? "", record.msg ?? "", record.attrs ?? {}];
  bindings.handlerFor(root, rules, resolver, undefined).handle({
    time: record.time,
    level: record.level ?? 0,
    logger: resolver.text(String(logger)),
    msg: resolver.text(given && given.msg !== msg ? rules.mask(String(msg)) : String(msg)),
    source: resolver.value(record.source) as Source | undefined,
    attrs: given ? judgeChanges(attrs, given, bindings.groups).attrs : resolver.attrs(attrs, bindings.groups),
    origin: {
      level: levelOfRecord(record),
      rules,
      report: known?.report ?? reportToStderr,
      fallback: -Infinity,
      isSourceForTerminal: false,
      hasSeveralStrays: known?.hasSeveralStrays ?? true,
    },
  });
}

/** A built-in handler as users get it. They may call it with any values, which are resolved first as a logger's are. */
export function exposed(root: OwnHandler, bindings?: Bindings): Handler {
  const bound = bindings ?? new Bindings();
  const handle = (record: LogRecord) => handleAny(root, bound, record);
  const enabled = (level: number) => root.enabled(level);
  const handler: Handler = {
    enabled,
    handle,
    withAttrs: (attrs) => exposed(root, bound.withAttrs(bindTo(bound, attrs))),
    withGroup: (name) => exposed(root, bound.withGroup(name)),
    flush: () => attempt(() => root.flush(), reportToStderr),
    close: () => attempt(() => root.close(), reportToStderr),
  };
  const unwrap = (face: Handler) =>
    !bindings && face === handler && face.handle === handle && face.enabled === enabled ? root : undefined;
  return Object.assign(handler, { [UNWRAP]: unwrap });
}
