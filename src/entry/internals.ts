// What the subpaths need of the core, which they import as `#core`. None of it is public.

export { FilteringHandler } from "../../handlers/base.js";
export { exposed } from "../../handlers/exposed.js";
export { guarded } from "../../handlers/guarded.js";
export { toJson } from "../encoding/json.js";
export { conventionalFields, takeRequest } from "../encoding/presets/request.js";
export { splitEntry } from "../logger/entry.js";
export { afterFatal, flushOutput } from "../logger/flush.js";
export { followerOf, stateOf } from "../logger/state-of.js";
export { millisSince } from "../logger/timer.js";
export { isEnabled, reportFor, write } from "../logger/write.js";
export { later, now, pause } from "../platform/clock.js";
export { drainAtExit } from "../platform/ending.js";
export { callDepth, reportToStderr, warnOnce } from "../platform/faults.js";
export { processWide, TAKES_ON_ERROR } from "../platform/process-wide.js";
export { decodeOrKeep } from "../privacy/urls.js";
export { attrsFromArgs, isStackText } from "../record/args.js";
export { currentContext, newContext, runInContext } from "../record/context.js";
export { aLevel, builtInLevels, ERROR, findLevel, INFO, levelOf, parseLevel } from "../record/levels.js";
export { fillPlaceholders, inline } from "../record/printf.js";
export { countOf } from "../sinks/losses.js";
export { attempt, defuse } from "../support/attempt.js";
export {
  aFunction,
  anObject,
  aRegExp,
  aString,
  check,
  checkedLater,
  checkOptions,
  either,
  isFunction,
  isObject,
  listOf,
  oneOf,
  reject,
} from "../support/checks.js";
export { REDACTED } from "../support/markers.js";
export { memoize } from "../support/memo.js";
export { dispose, internalSymbol } from "../support/symbols.js";
export { answersAnything, DROPPED, messageOf, toText } from "../support/thrown.js";
export { assign, displacedKey, isEmpty, put, read } from "../values/attrs.js";
export { applyHooks, isAttrs } from "../values/classify.js";
export { findError, isLoggedError } from "../values/error-shape.js";
export { isError } from "../values/errors.js";
export { summarizeClientError } from "../values/http.js";
export { DEFAULT_LIMITS } from "../values/limits.js";
export { joinMessage, Message, textOf } from "../values/message.js";
export { resolveValue } from "../values/resolve.js";
export { Snapshot } from "../values/snapshot.js";
export { ErrorFields, failure, Sensitive } from "../values/stand-ins.js";
export { ownDefaultState } from "./default-logger.js";
