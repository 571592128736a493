import { standardSinks } from "#sinks";
import { aLevel, parseLevel, type Threshold } from "../record/levels.js";
import { attemptAll, type Report } from "../support/attempt.js";
import { check } from "../support/checks.js";
import { BaseSink, type Line, type Sink, type SinkOption } from "./sink.js";
import { toSink } from "./to-sink.js";

class SplitSink extends BaseSink {
  constructor(
    private readonly low: BaseSink,
    private readonly high: BaseSink,
    private readonly boundary: number,
  ) {
    super();
    this.isTerminal = low.isTerminal;
    this.preset = low.preset ?? high.preset;
    this.destination = low.destination + high.destination;
  }

  override route(level: number): BaseSink {
    return (level < this.boundary ? this.low : this.high).route(level);
  }

  accept(line: Line, time: number, level: number, report: Report): void {
    this.route(level).accept(line, time, level, report);
  }

  override settle(isClosing: boolean, report: Report): void | Promise<void> {
    return attemptAll([this.low, this.high], (sink) => sink.settle(isClosing, report), report);
  }
}

/**
 * Sends records below `level` to `low` and the rest to `high`. Nest it for more than two.
 * Defaults: stdout, stderr, `"warn"`.
 */
export function splitSink(low?: SinkOption, high?: SinkOption, level: Threshold = "warn"): Sink {
  check("the level of splitSink", level, aLevel);
  return new SplitSink(toSink(low), toSink(high ?? standardSinks.stderr()), parseLevel(level) as number);
}
