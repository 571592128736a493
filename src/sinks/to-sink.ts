import { standardSinks } from "#sinks";
import { check, isFunction, isObject, type Rule } from "../support/checks.js";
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
  return standardSinks.forStream(option) ?? new FunctionSink((line) => option.write(line), option as object);
}
