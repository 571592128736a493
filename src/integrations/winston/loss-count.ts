import { countOf, DROPPED, later, messageOf } from "#core";
import type { Report } from "../../support/attempt.js";

const QUIET_MS = 10_000;

/** Reports a transport's first loss at once, and those that follow it as one sum. */
export class LossCount {
  untold = 0;
  private cause: unknown = undefined;
  private isQuiet = false;

  constructor(private readonly report: Report) {}

  add(records: number, cause: unknown): void {
    this.untold += records;
    this.cause = cause;
    if (this.isQuiet) return;
    this.isQuiet = true;
    later(() => {
      this.isQuiet = false;
      this.tell();
    }, QUIET_MS);
    this.tell();
  }

  tell(): void {
    const { untold: lost, cause } = this;
    if (lost === 0) return;
    this.untold = 0;
    const error = new Error(`a winston transport lost ${countOf(lost)}: ${messageOf(cause)}`, { cause });
    this.report(Object.assign(error, { lost, code: DROPPED }));
  }
}
