import { standardSinks } from "#sinks";
import type { Report } from "../support/attempt.js";
import { check, isFunction, isObject, type Rule } from "../support/checks.js";
import { asyncDispose } from "../support/symbols.js";
import { FunctionSink } from "./function.js";
import { type BaseSink, IS_SINK, type SinkOption } from "./sink.js";

export const aSink: Rule = [
  "a sink such as fileSink(path), a Writable, or a function (line, level)",
  (value) => isFunction(value) || (isObject(value) && isFunction(value.write)),
];

/** The sink for a `sink` option. */
export function toSink(option: SinkOption = standardSinks.stdout()): BaseSink {
  check("a sink", option, aSink);
  if (typeof option === "function") return new FunctionSink((line, level) => option(line, level));
  if (IS_SINK in option) return option as BaseSink;
  // The second argument of any other `write` may mean something else, such as an encoding.
  const isSink = "flush" in option && "close" in option && asyncDispose in option;
  const take = isSink
    ? (line: string, level: number, report: Report) => option.write(line, level, report)
    : (line: string) => option.write(line);
  return standardSinks.forStream(option) ?? new FunctionSink(take, option as object);
}
