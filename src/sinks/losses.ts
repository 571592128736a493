import type { Report } from "../support/attempt.js";
import { codeOf, messageOf } from "../support/thrown.js";

export const countOf = (records: number): string => `${records} record${records === 1 ? "" : "s"}`;

/** Keeps the books for a failing sink: one report when it starts to fail, one with the count when it stops. */
export class Losses {
  private lost = 0;
  private isFailing = false;

  constructor(private readonly target: string) {}

  add(records: number, cause: unknown, report: Report): void {
    this.lost += records;
    if (this.isFailing) return;
    this.isFailing = true;
    const message = `cannot write to ${this.target}, so records are being lost: ${messageOf(cause)}`;
    report(Object.assign(new Error(message, { cause }), { code: codeOf(cause) }));
  }

  /** Call after a write that worked. */
  recover(report: Report): void {
    if (!this.isFailing) return;
    const { lost } = this;
    this.isFailing = false;
    this.lost = 0;
    report(Object.assign(new Error(`writing to ${this.target} again; lost ${countOf(lost)}`), { lost }));
  }
}
