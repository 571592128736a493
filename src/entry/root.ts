import { platform } from "#platform";
import { leafHandler } from "../../handlers/base.js";
import { DevToolsWriter } from "../../handlers/devtools.js";
import { lineHandler } from "../../handlers/line.js";
import { TextWriter } from "../../handlers/text/handler.js";
import { formatJson } from "../encoding/json.js";
import { STANDARD_LAYOUT } from "../encoding/layout.js";
import { formatLogfmt } from "../encoding/logfmt.js";
import { PRESETS } from "../encoding/presets/all.js";
import { joinProtocol } from "../logger/effective.js";
import { type Format, formatFromEnv, toFormat } from "../logger/format.js";
import { LevelRules, levelRulesFromEnv, readLevelRules } from "../logger/level-rules.js";
import { Output, type Settings } from "../logger/settings.js";
import { LoggerState } from "../logger/state.js";
import type { Logger } from "../logger/types.js";
import { colorFromEnv, type Destination } from "../platform/color.js";
import { readEnv, sourceFromEnv } from "../platform/env.js";
import { printFault, reporter, reportToStderr } from "../platform/faults.js";
import { processWide } from "../platform/process-wide.js";
import type { Host } from "../platform/protocol.js";
import { attrsFromArgs } from "../record/args.js";
import type { OwnHandler } from "../record/handler.js";
import { builtInLevels, type Levels } from "../record/levels.js";
import { sinkFromEnv } from "../sinks/from-env.js";
import type { BaseSink } from "../sinks/sink.js";
import { toSink } from "../sinks/to-sink.js";
import type { Report } from "../support/attempt.js";
import { maskFault } from "../values/error-search.js";
import { defaultRules, type ValueRules } from "../values/rules.js";
import type { LoggerOptions } from "./options.js";

/** A logger's options, checked and read. Only `createLogger` and `configure` need the code that does that. */
export interface SetUp {
  readonly options: LoggerOptions<string>;
  readonly levels: Levels;
  values(): ValueRules;
  /** Absent if no option can have asked for text of its own, as in a browser's default logger. */
  readonly textHandler: ((sink: BaseSink, hasColor: (to: Destination) => boolean) => OwnHandler) | undefined;
  readonly handler: OwnHandler | undefined;
  /** Adds the handlers of `wrap` and `also`. */
  around(output: OwnHandler): OwnHandler;
}

export const DEFAULT_SET_UP: SetUp = {
  options: {},
  levels: builtInLevels,
  values: defaultRules,
  textHandler: IS_BROWSER ? undefined : (sink, hasColor) => leafHandler(new TextWriter({ sink }, hasColor)),
  handler: undefined,
  around: (output) => output,
};

function handlerMaker({ options, handler, textHandler }: SetUp): (format: Format) => OwnHandler {
  if (handler) return () => handler;
  const { env = true, color } = options;
  const sink = toSink(options.sink ?? (env ? sinkFromEnv() : undefined));
  const preferred = color === "auto" ? undefined : color;
  const hasColor = (to: Destination) => (env ? colorFromEnv(to, preferred) : (preferred ?? to.isTerminal));
  const automatic = (env && hostFormat()) || (sink.isTerminal ? "text" : "json");
  return (wanted) => {
    const format = sink.preset ?? (wanted === "auto" ? automatic : wanted);
    if (format === "logfmt") return lineHandler(STANDARD_LAYOUT, formatLogfmt, { sink });
    if (format !== "text") {
      const layout = format === "json" ? STANDARD_LAYOUT : PRESETS[format]();
      return lineHandler(layout, formatJson, { sink });
    }
    if (textHandler && (options.sink || !IS_BROWSER)) return textHandler(sink, hasColor);
    return leafHandler(new DevToolsWriter(hasColor({ isTerminal: platform.stylesConsole(), isFile: false })));
  };
}

/** The state of a logger with no parent. It reads the environment now. */
export function rootState(setUp: SetUp): LoggerState {
  joinProtocol();
  const { options, levels } = setUp;
  const { env = true, name = "", attrs, level } = options;
  const asked = options.format === undefined ? undefined : toFormat(options.format);
  const format = (env ? (formatFromEnv() ?? asked ?? hostFormat()) : asked) ?? "text";
  const fromEnv = env ? levelRulesFromEnv(levels) : [];
  const stated = level === undefined || level === null ? undefined : readLevelRules(level, levels);
  const levelRules = new LevelRules().add(stated ?? (env ? hostLevelRules(levels) : [])).add(fromEnv);
  const values = setUp.values();
  processWide.maskFault ??= (text, error) => maskFault(text, error, defaultRules());
  const print: Report = values.isDefault
    ? reportToStderr
    : (error) => printFault(error, (text) => maskFault(text, error, values));
  const report = reporter(options.onError, print);
  const makeHandler = handlerMaker(setUp);
  const settings: Settings = {
    values,
    name,
    clock: options.clock,
    report,
    print,
    source: (env ? sourceFromEnv() : undefined) ?? options.source,
    exitOnFatal: options.exitOnFatal ?? false,
    envRules: new LevelRules().add(fromEnv),
    output: new Output((wanted) => setUp.around(makeHandler(wanted)), report),
  };
  const root = new LoggerState(levels, undefined, name).override({ settings, format, baseRules: levelRules });
  if (attrs) root.addAttrs(attrsFromArgs([attrs], true));
  // Now, so that `close()` finds the handler even if nothing is ever logged.
  return root.refreshed();
}

const hostFormat = (): "lambda" | undefined =>
  readEnv("AWS_LAMBDA_LOG_FORMAT") === "json" ? "lambda" : undefined;

const hostLevelRules = (levels: Levels) => levelRulesFromEnv(levels, "AWS_LAMBDA_LOG_LEVEL");

/** The root of a default logger that writes through another release. Its own handler only passes on a flush. */
export function forwardingRoot(host: Host<Logger>): LoggerState {
  const handler = leafHandler({
    write() {},
    settle: (isClosing) => (isClosing ? host.log.close() : host.log.flush()),
  });
  const root = rootState({ ...DEFAULT_SET_UP, options: { env: false }, handler });
  return root.override({ settings: { ...root.effective.settings, host } }).refreshed();
}
