import { platform } from "#platform";
import { callDepth, reportToStderr, warnOnce } from "../platform/faults.js";
import { processWide } from "../platform/process-wide.js";
import { protocol } from "../platform/protocol.js";
import { attrsFromArgs, expectsFilling, hasSeveralStrays } from "../record/args.js";
import { callSite, type Entrance } from "../record/call-site.js";
import { currentContext } from "../record/context.js";
import { HELD_BACK } from "../record/handler.js";
import type { Level } from "../record/levels.js";
import { defuse, type Report } from "../support/attempt.js";
import { isObject } from "../support/checks.js";
import { messageOf } from "../support/thrown.js";
import { type Attrs, assign, read } from "../values/attrs.js";
import { isAttrs } from "../values/classify.js";
import { isError } from "../values/errors.js";
import { fit } from "../values/limits.js";
import { isMessage, Message, type MessageText, textOf } from "../values/message.js";
import { Resolver } from "../values/resolve.js";
import type { ValueRules } from "../values/rules.js";
import { isEvent } from "../values/web.js";
import type { Effective } from "./effective.js";
import { forward, hostLoggerOf } from "./foreign.js";
import type { LoggerState } from "./state.js";

/** Getters and sinks may log. One that does so on every record would never stop. */
const MAX_DEPTH = 8;
let wentTooDeep = false;

/** The threshold of a handler that has none of its own, which the context may lower. Or `HELD_BACK`. */
function fallbackFor(level: number, { fallback, threshold }: Effective): number {
  if (level >= fallback) return fallback;
  const lowered =
    level < protocol.lowestLevel ? fallback : Math.min(fallback, currentContext()?.level ?? fallback);
  return level >= threshold || level >= lowered ? lowered : HELD_BACK;
}

export function isEnabled(state: LoggerState, level: number): boolean {
  const effective = state.refresh();
  const { threshold, handler, host } = effective;
  if (host) return hostLoggerOf(state, host).enabled(level);
  return threshold !== Infinity && handler.enabled(level, fallbackFor(level, effective), state.name);
}

/** The fault may be that the logger could not be set up, and then it has no `onError`. */
export const reportFor = (state: LoggerState, error: unknown): void =>
  (state.effective?.settings.report ?? reportToStderr)(error);

/** Finds the text of a call whose first argument is no string, and moves the rest into `args`. */
function takeMessage(first: unknown, args: unknown[], rules: ValueRules): MessageText {
  if (isError(first)) {
    args.unshift(first);
    return new Message(messageOf(first), "error text");
  }
  if (!isObject(first) && typeof first !== "function") return first === undefined ? "" : String(first);
  // pino's order: the object, then the text.
  const text = typeof args[0] === "string" ? (args.shift() as string) : undefined;
  const own = text === undefined && !rules.redactor?.hidesKey("message") ? splitMessage(first) : undefined;
  args.unshift(own ? own.rest : first);
  return text ?? (own ? new Message(own.message, "error text") : "");
}

/** The `message` of a thrown object that is no Error, and what else it has to log. */
function splitMessage(thrown: object): { message: string; rest: unknown } | undefined {
  try {
    const fields = isAttrs(thrown) ? assign({}, thrown) : undefined;
    // Of other objects only an event is asked, since a `toJSON` may be hiding the `message`.
    if (!fields && !isEvent(thrown)) return undefined;
    const message = fields?.message ?? read(thrown, "message");
    return { message: typeof message === "string" ? message : "", rest: fields ?? thrown };
  } catch {
    return undefined;
  }
}

function timeFrom(clock: () => number, report: Report): number {
  try {
    const time = Number(defuse(clock()));
    if (Math.abs(time) <= 8.64e15) return time;
    throw new TypeError(`"clock" must return epoch milliseconds; got ${time}`);
  } catch (error) {
    report(error);
    return platform.now();
  }
}

/**
 * Makes a record and hands it over. `args` is consumed; a caller that has made attrs gives those, and text for
 * the message. With no `entrance` the record has no call site. Never throws.
 */
export function write(
  state: LoggerState,
  level: Level,
  message: unknown,
  args: unknown[] | Attrs,
  entrance?: Entrance,
): void {
  processWide.depth++;
  try {
    if (!isEnabled(state, level.value)) return;
    if (processWide.depth === 1) wentTooDeep = false;
    else if (wentTooDeep || processWide.depth > MAX_DEPTH) {
      // Refusing the rest as well keeps a getter that logs twice from taking exponential time.
      if (wentTooDeep) return;
      wentTooDeep = true;
      throw new Error("dropped records: a getter, handler or sink keeps logging from inside a log call");
    }
    if (callDepth() > MAX_DEPTH)
      return warnOnce("dropped records: a handler, sink or onError keeps logging about its own records");
    const { handler, hasSource, callerSkip, settings, host } = state.effective;
    if (host) return forward(state, host, level, isMessage(message) ? textOf(message) : message, args);
    const { clock } = settings;
    const rules = settings.values.current();
    // If the record of a fault fails too, however much later, that must not come round to `onError` again.
    const report = processWide.isReporting ? settings.print : settings.report;
    const text = isMessage(message) ? message : takeMessage(message, args as unknown[], rules);
    const time = clock === undefined ? platform.now() : timeFrom(clock, report);
    const source = hasSource && entrance ? callSite(entrance, callerSkip, rules.paths) : undefined;
    const { name, bindings } = state;
    const given = Array.isArray(args) ? attrsFromArgs(args) : args;
    if (
      Array.isArray(args) &&
      args.length > 0 &&
      given !== args[0] &&
      typeof message === "string" &&
      expectsFilling(message, args, given)
    )
      warnOnce("%s and %d in a message are not filled: pass attrs, or use toWinston, toPino or toConsole");
    const resolver = new Resolver(rules, text);
    const target = bindings.handlerFor(handler, resolver, currentContext());
    const record = {
      time,
      level: level.value,
      logger: fit(name, rules.limits.size >> 1, 0),
      msg: textOf(text),
      source,
      attrs: given,
      origin: {
        level,
        rules,
        report,
        fallback: fallbackFor(level.value, state.effective),
        isSourceForTerminal: settings.source === undefined,
        hasSeveralStrays: Array.isArray(args) && args.length > 1 && hasSeveralStrays(given),
      },
    };
    if (target.handleDirectly?.(record, resolver)) return;
    record.msg = resolver.cleanMessage();
    record.attrs = resolver.attrs(given, bindings.groups);
    record.msg = resolver.revisedMessage() ?? record.msg;
    target.handle(record);
  } catch (error) {
    reportFor(state, error);
  } finally {
    processWide.depth--;
  }
}
