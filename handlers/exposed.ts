import { reportToStderr } from "../src/platform/faults.js";
import { Bindings } from "../src/record/bindings.js";
import { Bound } from "../src/record/bound.js";
import type { Source } from "../src/record/call-site.js";
import type { Handler, OwnHandler } from "../src/record/handler.js";
import { type LogRecord, levelOfRecord, resolvedOf } from "../src/record/record.js";
import { attempt } from "../src/support/attempt.js";
import { Resolver } from "../src/values/resolve.js";
import { ChangesResolver } from "./changes.js";
import { UNWRAP } from "./guarded.js";

function handleAny(root: OwnHandler, bindings: Bindings, record: LogRecord): void {
  const resolved = resolvedOf(record);
  const origin = resolved?.record.origin;
  const resolver = new ChangesResolver(resolved, String(record.msg ?? ""));
  const bare = new Resolver(resolver.rules.bare);
  const target = bindings.handlerFor(root, resolver, undefined);
  const msg = resolver.cleanMessage();
  const attrs = resolver.attrs(record.attrs ?? {}, bindings.groups);
  target.handle({
    time: record.time,
    level: record.level ?? 0,
    logger: bare.text(String(record.logger ?? "")),
    msg: resolver.revisedMessage() ?? msg,
    source: bare.value(record.source) as Source | undefined,
    attrs,
    origin: {
      level: levelOfRecord(record),
      rules: resolver.rules,
      report: origin?.report ?? reportToStderr,
      fallback: -Infinity,
      isSourceForTerminal: false,
      hasSeveralStrays: origin?.hasSeveralStrays ?? true,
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
    withAttrs: (attrs) => exposed(root, bound.withAttrs(Bound.of(attrs))),
    withGroup: (name) => exposed(root, bound.withGroup(name)),
    flush: () => attempt(() => root.flush(), reportToStderr),
    close: () => attempt(() => root.close(), reportToStderr),
  };
  const unwrap = (face: Handler) =>
    !bindings && face === handler && face.handle === handle && face.enabled === enabled ? root : undefined;
  return Object.assign(handler, { [UNWRAP]: unwrap });
}
