import { type Owner, UserCalls } from "../platform/user-calls.js";
import type { Report } from "../support/attempt.js";
import { Losses } from "./losses.js";
import { BaseSink, type Line } from "./sink.js";

/** Hands each record to user code, which may throw or be async. */
export class FunctionSink extends BaseSink {
  private readonly losses = new Losses("the sink");
  private readonly calls: UserCalls;

  /** `owner` is the object that `take` came from, whose `flush` and `close` are used if it has them. */
  constructor(
    private readonly take: (line: string, level: number, report: Report) => unknown,
    owner: Owner = {},
  ) {
    super();
    this.calls = new UserCalls(owner);
  }

  accept(line: Line, _time: number, level: number, report: Report): void {
    const { take, losses } = this;
    this.calls.take(
      () => take(line.toString(), level, report),
      report,
      (error) => losses.add(1, error, report),
      () => losses.recover(report),
    );
  }

  override settle(isClosing: boolean, report: Report): void | Promise<void> {
    return this.calls.settle(isClosing, report);
  }
}
