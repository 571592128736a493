import { now } from "../../platform/clock.js";
import { pauseAfter } from "./back-off.js";
import type { Entry } from "./entry.js";

/** So a line is dropped after 8 to 32 refusals: the sooner, the fewer others the service refuses. */
const BITS_TO_DROP = 32;
const MOST_BITS_AT_ONCE = 4;
const MAX_CHARS = 1 << 20;

const dueAt = ({ refusal }: Entry, isFlushing: boolean): number =>
  refusal ? refusal.at + pauseAfter(refusal.count, isFlushing) : 0;

/** Lines that `read` has asked to send again. Each sits out its own pause here, so that it holds no other back. */
export class Retries {
  private waiting: Entry[] = [];
  private taken = 0;
  private refused = 0;

  constructor(private readonly maxCount: number) {}

  get isEmpty(): boolean {
    return this.waiting.length === 0;
  }

  get firstSerial(): number {
    return this.waiting.reduce((first, { serial }) => Math.min(first, serial), Infinity);
  }

  get readyAt(): number {
    return this.waiting.reduce((first, entry) => Math.min(first, dueAt(entry, false)), Infinity);
  }

  hasRoomFor({ length }: readonly Entry[]): boolean {
    const chars = this.waiting.reduce((sum, { text }) => sum + text.length, 0);
    return this.waiting.length + length <= this.maxCount && chars < MAX_CHARS;
  }

  add(entries: readonly Entry[]): void {
    this.waiting = this.waiting.concat(entries);
  }

  /** Removes and returns those whose pause is over at the time `at`. */
  takeDue(at: number, isFlushing = false): Entry[] {
    const due = this.waiting.filter((entry) => dueAt(entry, isFlushing) <= at);
    this.waiting = this.waiting.filter((entry) => dueAt(entry, isFlushing) > at);
    return due;
  }

  /** Notes what the service made of one request. A refusal counts against a line only if others were taken since its last. */
  note(taken: number, refused: readonly Entry[]): void {
    const before = { count: 0, evidence: 0, taken: this.taken, refused: this.refused };
    this.taken += taken;
    this.refused += refused.length;
    for (const entry of refused) {
      const last = entry.refusal ?? before;
      const odds = (this.taken - last.taken) / (this.refused - last.refused);
      const bits = odds && Math.min(Math.max(Math.log2(1 + odds), 1), MOST_BITS_AT_ONCE);
      entry.refusal = {
        count: last.count + 1,
        at: now(),
        taken: this.taken,
        refused: this.refused,
        evidence: last.evidence + bits,
      };
    }
  }
}

export const isHopeless = ({ refusal }: Entry): boolean => !!refusal && refusal.evidence >= BITS_TO_DROP;
