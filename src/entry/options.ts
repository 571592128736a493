import { leafHandler } from "../../handlers/base.js";
import { guarded } from "../../handlers/guarded.js";
import { MultiHandler } from "../../handlers/multi.js";
import { aColorChoice, TextWriter } from "../../handlers/text/handler.js";
import { TEXT_RULES, type TextOptions } from "../../handlers/text/options.js";
import { checkTheme } from "../../handlers/text/theme.js";
import { wrapped } from "../../handlers/wrapped.js";
import type { Format } from "../logger/format.js";
import { isMethodName } from "../logger/logger.js";
import type { LevelSetting } from "../logger/types.js";
import { type PathsOption, toPathShortener } from "../privacy/paths.js";
import type { RedactOption } from "../privacy/redact.js";
import { toRedactor } from "../privacy/redact-option.js";
import { aHandler, type Handler } from "../record/handler.js";
import { defineLevels, type LevelDefinition } from "../record/levels.js";
import type { SinkOption } from "../sinks/sink.js";
import { aSink } from "../sinks/to-sink.js";
import {
  aBoolean,
  aFunction,
  anObject,
  aString,
  checkedLater,
  checkOptions,
  listOf,
  reject,
} from "../support/checks.js";
import { type Limits, toLimits } from "../values/limits.js";
import { type ReplaceAttr, ValueRules } from "../values/rules.js";
import type { SetUp } from "./root.js";

/** Options of `createLogger` and `configure`. The environment beats them, unless `env` is false. */
export interface LoggerOptions<Own extends string = never> {
  /** Printed as `logger`, and matched by level rules. Default: none. */
  name?: string | undefined;
  /** The lowest level written, or rules by name as in `LOG_LEVEL`. Default: `"info"`. */
  level?: LevelSetting | null | undefined;
  /** Levels of your own. Each becomes a method. */
  levels?: Record<Own, LevelDefinition> | undefined;
  /** Default: `"text"`. */
  format?: Format | undefined;
  /** Where records go. Default: what `LOG_OUTPUT` names, else `stdoutSink()`. */
  sink?: SinkOption | undefined;
  /** Takes the place of `format`, `sink`, `color` and `text`. */
  handler?: Handler | undefined;
  /** Handlers that get each record beside the built-in output, which still follows `LOG_FORMAT`. */
  also?: readonly Handler[] | undefined;
  /**
   * Puts a handler in front of the built-in output, which still follows `LOG_FORMAT`. It is called once for each format in use.
   *
   * @example
   * wrap: (output) => samplingHandler(output)
   */
  wrap?: ((output: Handler) => Handler) | undefined;
  /** Attrs for every record. */
  attrs?: object | undefined;
  /** Whether text is coloured. Default: `"auto"`, on a terminal. */
  color?: boolean | "auto" | undefined;
  /** Whether records have their call site. Default: only for text on a terminal. */
  source?: boolean | undefined;
  /** More keys and paths to hide, the long form, or false for none. Default: the built-in keys. */
  redact?: RedactOption | undefined;
  /** More rules for shortening paths, or false to keep them whole. Default: the built-in rules. */
  paths?: PathsOption | undefined;
  /** Rewrites or drops attrs. */
  replaceAttr?: ReplaceAttr | undefined;
  /** Default: depth 32 and 1 MiB a record. */
  limits?: Limits | undefined;
  /** Returns epoch milliseconds. Default: `Date.now`. */
  clock?: (() => number) | undefined;
  /** Whether `fatal` exits with status 1. Default: false. */
  exitOnFatal?: boolean | undefined;
  /** Told when a handler or sink fails. Default: one line on stderr, rate-limited. */
  onError?: ((error: Error) => void) | undefined;
  /** Whether the `LOG_` variables and those for colour are read. Default: true. */
  env?: boolean | undefined;
  /** The layout of the text format. */
  text?: TextOptions | undefined;
}

/** Checks the options of `owner`, and throws on a bad one. */
export function readOptions(owner: "createLogger" | "configure", options: LoggerOptions<string>): SetUp {
  checkOptions(owner, options, {
    name: aString,
    level: checkedLater,
    ...(owner === "createLogger" && { levels: anObject }),
    format: checkedLater,
    sink: aSink,
    handler: aHandler,
    also: listOf(aHandler),
    wrap: aFunction,
    attrs: anObject,
    color: aColorChoice,
    source: aBoolean,
    redact: checkedLater,
    paths: checkedLater,
    replaceAttr: aFunction,
    limits: anObject,
    clock: aFunction,
    exitOnFatal: aBoolean,
    onError: aFunction,
    env: aBoolean,
    text: anObject,
  });
  if (options.handler && options.sink) {
    reject('option "sink"', 'given to the handler when there is a "handler"', options.sink);
  }
  checkOptions("text", options.text ?? {}, TEXT_RULES);
  checkTheme(options.text?.theme);
  const { limits, redact, paths, replaceAttr, handler, text, wrap } = options;
  const also = (options.also ?? []).map((each) => guarded(each));
  return {
    options,
    levels: defineLevels(options.levels, isMethodName),
    values() {
      const rules = new ValueRules(toLimits(limits), toRedactor(redact), toPathShortener(paths), replaceAttr);
      rules.isDefault = [limits, redact, paths, replaceAttr].every(
        (each) => each === undefined || each === true,
      );
      return rules;
    },
    textHandler: (sink, hasColor) => leafHandler(new TextWriter({ ...text, sink }, hasColor)),
    handler: handler && guarded(handler),
    around(output) {
      const main = wrap ? wrapped(output, wrap) : output;
      return also.length ? new MultiHandler([main, ...also]) : main;
    },
  };
}
