import { isPromise, type Report, settleInOrder } from "../support/attempt.js";
import { Losses } from "./losses.js";
import { BaseSink, type Line } from "./sink.js";

/** Hands each record to user code, which may throw or be async. */
export class FunctionSink extends BaseSink {
  private readonly losses = new Losses("the sink");
  private readonly unsettled = new Set<PromiseLike<unknown>>();

  /** `owner` is the object that `take` came from, whose `flush` and `close` are used if it has them. */
  constructor(
    private readonly take: (line: string, level: number) => unknown,
    private readonly owner: object = {},
  ) {
    super();
  }

  accept(line: Line, _time: number, level: number, report: Report): void {
    const { take } = this;
    try {
      const result = take(line.toString(), level);
      if (isPromise(result)) this.track(result, report);
      else this.losses.recover(report);
    } catch (error) {
      this.losses.add(1, error, report);
    }
  }

  private track(result: PromiseLike<unknown>, report: Report): void {
    const settled: Promise<unknown> = Promise.resolve(result)
      .then(
        () => this.losses.recover(report),
        (error) => this.losses.add(1, error, report),
      )
      .then(() => this.unsettled.delete(settled));
    this.unsettled.add(settled);
  }

  override settle(isClosing: boolean, report: Report): void | Promise<void> {
    const finish = () => settleInOrder(this.owner, isClosing, report);
    return this.unsettled.size ? Promise.all(this.unsettled).then(finish) : finish();
  }
}
