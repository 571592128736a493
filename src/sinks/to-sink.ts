import { standardSinks } from "#sinks";
import { check, isFunction, isObject, type Rule } from "../support/checks.js";
import { FunctionSink } from "./function.js";
import { type BaseSink, hasSinkShape, IS_SINK, type Sink, type SinkOption } from "./sink.js";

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
  return (
    standardSinks.forStream(option) ??
    (hasSinkShape(option)
      ? usersSink(option)
      : new FunctionSink((line) => option.write(line), option as object))
  );
}

const usersSink = (sink: Sink): BaseSink =>
  new FunctionSink((line, level, report) => sink.write(line, level, report), {
    flush: () => sink.flush(),
    close: () => sink.close(),
    closeFlushes: true,
  });
