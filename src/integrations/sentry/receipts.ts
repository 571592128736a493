import { clearTimer, later, type Timer } from "../../platform/clock.js";
import { drainAtExit } from "../../platform/ending.js";
import { type Pending, processWide } from "../../platform/process-wide.js";
import { Reports } from "../shipping/reports.js";
import { type Client, type Hint, OURS, type Ours } from "./client.js";

/** The SDK's requests have no timeout. */
const SILENCE_MS = 4000;

/** Counts our events that one client fails to deliver. Those that its filters and sampling drop are not losses. */
export class Receipts implements Pending {
  readonly reports = new Reports("Sentry");
  private readonly unanswered = new Map<object, Ours>();
  private capturing: Ours | undefined;
  private readonly overdue = new WeakMap<object, Timer>();

  constructor(client: Client) {
    client.on?.("beforeSendEvent", (event, hint?: Hint) => this.noteSent(event, hint?.[OURS]));
    client.on?.("afterSendEvent", (event, answer?: { statusCode?: number }) =>
      this.noteAnswer(event, answer?.statusCode),
    );
    // The client has no hook for an event that it refuses at the door.
    const record = client.recordDroppedEvent?.bind(client);
    if (!record) return;
    client.recordDroppedEvent = (reason, ...rest) => {
      record(reason, ...rest);
      if (reason === "queue_overflow" && this.capturing)
        this.reports.lose([this.capturing], "its buffer was full; raise transportOptions.bufferSize");
    };
  }

  capture(ours: Ours, action: () => void): void {
    const outer = this.capturing;
    this.capturing = ours;
    try {
      action();
    } finally {
      this.capturing = outer;
    }
  }

  private noteSent(event: object, ours: Ours | undefined): void {
    if (!ours) return;
    this.unanswered.set(event, ours);
    const message = `Sentry has not answered an event in ${SILENCE_MS / 1000} s; its request keeps the process alive`;
    this.overdue.set(
      event,
      later(() => this.reports.notice([ours], message), SILENCE_MS),
    );
    processWide.pending.set(this, this);
    drainAtExit();
  }

  private noteAnswer(event: object, status: number | undefined): void {
    const ours = this.unanswered.get(event);
    this.unanswered.delete(event);
    clearTimer(this.overdue.get(event));
    if (this.unanswered.size === 0) processWide.pending.delete(this);
    if (!ours || (status && status < 300)) return;
    const why = status
      ? `it answered ${status}`
      : "the SDK's buffer, a rate limit or the network held it back";
    this.reports.lose([ours], why);
  }

  drain(): void {
    const left = [...this.unanswered.values()];
    this.unanswered.clear();
    this.reports.lose(left, "the process ended before it answered");
  }
}
