import { clearTimer, later, now, type Timer } from "../../platform/clock.js";
import { drainAtExit } from "../../platform/ending.js";
import { originalConsole, type Pending, processWide } from "../../platform/process-wide.js";
import { countOf } from "../../sinks/losses.js";
import { attempt } from "../../support/attempt.js";
import { DROPPED, messageOf } from "../../support/thrown.js";
import { asOwnWork } from "./own-work.js";

export type OnError = (error: Error & { lost: number }) => void;

/** An echo is a record that shipping has led to, such as one that `onError` has logged. */
export interface Reported {
  readonly isEcho: boolean;
}

const LOSS_PERIOD_MS = 1000;
const NOTICE_PERIOD_MS = 10_000;
const MAX_REASONS = 3;

/** The console may be wrapped to log, and shipping that record could fail too. */
const toConsole = (error: unknown) =>
  asOwnWork("sending", LOSS_PERIOD_MS, () => originalConsole().error(`slogline: ${messageOf(error)}`));

/**
 * Tells `onError` what goes wrong. Each lost record is counted in exactly one report, and those come at most once a
 * second. A report about echoes alone goes to the console instead, so that an `onError` which logs cannot loop.
 */
export class Reports implements Pending {
  private loggersOnError: OnError = toConsole;
  private lost = 0;
  private readonly reasons = new Set<string>();
  private hasOnlyEchoes = true;
  private toldAt = -Infinity;
  private noticedAt = -Infinity;
  private timer: Timer | undefined;

  constructor(
    private readonly target: string,
    private readonly onError?: OnError,
  ) {}

  /** Takes the `onError` that came with a record. */
  follow(onError: OnError | undefined): void {
    // While any `onError` runs, a logger gives stderr in its place.
    if (typeof onError === "function" && !processWide.isReporting) this.loggersOnError = onError;
  }

  lose(records: readonly Reported[], why: string): void {
    if (records.length === 0) return;
    this.lost += records.length;
    this.hasOnlyEchoes &&= records.every(({ isEcho }) => isEcho);
    if (this.reasons.size < MAX_REASONS) this.reasons.add(why);
    const wait = this.toldAt + LOSS_PERIOD_MS - now();
    if (wait <= 0 || processWide.exiting) return this.drain();
    if (this.timer) return;
    this.timer = later(() => this.drain(), wait);
    processWide.pending.set(this, this);
    drainAtExit();
  }

  /** Tells of all losses so far, now. */
  drain(): void {
    const { lost, hasOnlyEchoes } = this;
    if (!lost) return;
    const message = `lost ${countOf(lost)} for ${this.target}: ${[...this.reasons].join("; ")}`;
    clearTimer(this.timer);
    processWide.pending.delete(this);
    this.timer = undefined;
    this.lost = 0;
    this.reasons.clear();
    this.hasOnlyEchoes = true;
    this.toldAt = now();
    this.tell(Object.assign(new Error(message), { lost, code: DROPPED }), hasOnlyEchoes);
  }

  /** Tells of a fault that concerns these records, and has lost none that we know of. */
  notice(records: readonly Reported[], message: string): void {
    if (now() < this.noticedAt + NOTICE_PERIOD_MS) return;
    this.noticedAt = now();
    const hasOnlyEchoes = records.every(({ isEcho }) => isEcho);
    this.tell(Object.assign(new Error(message), { lost: 0 }), hasOnlyEchoes);
  }

  private tell(error: Error & { lost: number }, hasOnlyEchoes: boolean): void {
    const listener = hasOnlyEchoes ? toConsole : (this.onError ?? this.loggersOnError);
    attempt(() => asOwnWork("reporting", Infinity, () => listener(error)), toConsole);
  }
}
