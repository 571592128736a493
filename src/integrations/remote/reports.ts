import { countOf } from "../../sinks/losses.js";
import { attempt } from "../../support/attempt.js";
import { DROPPED } from "../../support/thrown.js";

type OnError = (error: Error & { lost: number }) => void;

const OVERFLOW_PERIOD_MS = 1000;

const toConsole = (error: unknown) => console.error(`slogline: ${(error as Error | undefined)?.message}`);

/** Tells `onError` what goes wrong. Each lost record is counted in exactly one report. */
export class Reports {
  loggersOnError: OnError = toConsole;
  /** Why the last request failed; empty if it did not. */
  lastFault = "";
  private dropped = 0;
  private toldAt = -Infinity;
  private isTelling = false;

  constructor(
    private readonly origin: string,
    private readonly onError: OnError | undefined,
  ) {}

  private tell(message: string, lost: number): void {
    const error = Object.assign(new Error(message), { lost }, lost > 0 && { code: DROPPED });
    // `onError` may log, and that record may be lost in turn.
    const listener = this.isTelling ? toConsole : (this.onError ?? this.loggersOnError);
    const { isTelling } = this;
    this.isTelling = true;
    attempt(() => listener(error), toConsole);
    this.isTelling = isTelling;
  }

  lose(count: number, why: string): void {
    const fault = this.lastFault && ` (${this.lastFault})`;
    this.tell(`lost ${countOf(count)} for ${this.origin}: ${why}${fault}`, count);
  }

  stillTrying(): void {
    this.tell(`cannot send records to ${this.origin}, and keeps trying: ${this.lastFault}`, 0);
  }

  /** Notes records that a full queue has dropped, which are told of together. */
  overflow(count: number): void {
    this.dropped += count;
    this.tellOverflow();
  }

  tellOverflow(isLast = false): void {
    const { dropped } = this;
    if (!dropped || (!isLast && Math.abs(Date.now() - this.toldAt) < OVERFLOW_PERIOD_MS)) return;
    this.dropped = 0;
    this.toldAt = Date.now();
    this.lose(dropped, "the queue was full");
  }
}
