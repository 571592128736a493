// What the subpaths need of the core, which they import as `#core`. None of it is public.

export { FilteringHandler } from "../../handlers/base.js";
export { exposed } from "../../handlers/exposed.js";
export { guarded } from "../../handlers/guarded.js";
export { conventionalFields, takeRequest } from "../encoding/presets/request.js";
export { afterFatal, flushOutput } from "../logger/flush.js";
export { followerOf, stateOf } from "../logger/state-of.js";
export { isEnabled, reportFor, write } from "../logger/write.js";
export { warnOnce } from "../platform/faults.js";
export { decodeOrKeep } from "../privacy/urls.js";
export { attrsFromArgs, isStackText } from "../record/args.js";
export { currentContext, newContext, runInContext } from "../record/context.js";
export { aLevel, builtInLevels, ERROR, findLevel, INFO, levelOf, parseLevel } from "../record/levels.js";
export { fillPlaceholders, inline } from "../record/printf.js";
export { defuse } from "../support/attempt.js";
export {
  aFunction,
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
export { answersAnything, messageOf, toText } from "../support/thrown.js";
export { assign, isEmpty, put, read } from "../values/attrs.js";
export { applyHooks, isAttrs } from "../values/classify.js";
export { findError } from "../values/error-shape.js";
export { isError } from "../values/errors.js";
export { summarizeClientError } from "../values/http.js";
export { DEFAULT_LIMITS } from "../values/limits.js";
export { joinMessage, Message } from "../values/message.js";
export { Snapshot } from "../values/snapshot.js";
export { ErrorFields, failure, Sensitive } from "../values/stand-ins.js";
export { ownDefaultState } from "./default-logger.js";
