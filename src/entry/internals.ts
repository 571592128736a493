// What the subpaths need of the core, which they import as `#core`. None of it is public.

export { stateOf } from "../logger/state-of.js";
export { write } from "../logger/write.js";
export { rawHandlerOf } from "../record/handler.js";
export { builtInLevels } from "../record/levels.js";
export { interpolate } from "../record/printf.js";
export { attempt } from "../support/attempt.js";
export {
  aFunction,
  aRegExp,
  aString,
  checkedLater,
  checkOptions,
  either,
  isFunction,
  isObject,
  listOf,
  oneOf,
} from "../support/checks.js";
export { dispose } from "../support/symbols.js";
export { messageOf } from "../support/thrown.js";
export { assign, put } from "../values/attrs.js";
export { isAttrs } from "../values/convert.js";
export { isLoggedError } from "../values/error-shape.js";
export { isError } from "../values/errors.js";
export { failure } from "../values/stand-ins.js";
export { ownDefaultState } from "./default-logger.js";
