import { fs } from "../platform/built-ins.js";
import { later, pause } from "../platform/clock.js";
import { drainAtExit } from "../platform/ending.js";
import { type Pending, processWide } from "../platform/process-wide.js";
import { isFull, type StdioName, setBlocking } from "../platform/stdio.js";
import { blockFor, elapsedMs } from "../platform/timing.js";
import { ERROR } from "../record/levels.js";
import type { Report } from "../support/attempt.js";
import { SeverityQueue } from "../support/severity-queue.js";
import { DROPPED } from "../support/thrown.js";
import { PIPE_BUF, type Records, startOf, type WriteFailure } from "./descriptor.js";
import { countOf } from "./losses.js";

const CAPACITY_MIB = 4;
const RETRY_MS = 5;
/** A flush or the exit gives up on a reader that takes nothing for this long, or is not done in the second figure. */
const STALL_MS = 500;
const MAX_WAIT_MS = 3000;
const REPORT_EVERY_MS = 1000;

/** On Linux a pipe or terminal can be opened anew, so that no other process can make it block again. */
function openNonBlocking(fd: number): number {
  try {
    const { O_WRONLY, O_NONBLOCK, O_NOCTTY } = fs.constants;
    return process.platform === "linux"
      ? fs.openSync(`/proc/self/fd/${fd}`, O_WRONLY | O_NONBLOCK | O_NOCTTY)
      : fd;
  } catch {
    return fd;
  }
}

/** Writes to a standard stream without ever blocking, and holds what its reader has not taken yet. */
export class Backlog implements Pending {
  private readonly fd: number;
  private readonly queue = new SeverityQueue(CAPACITY_MIB << 20);
  /** What is left of the records that are being written. */
  private rest: Uint8Array = new Uint8Array();
  private dropped = 0;
  private isDropping = false;
  private isScheduled = false;
  private hasGivenUp = false;
  private retryAt = 0;
  private reportAt = 0;
  private unblockAt = 0;

  constructor(
    private readonly name: StdioName,
    private readonly report: () => Report,
  ) {
    const key = `non-blocking ${name}`;
    this.fd =
      (processWide.sinks.get(key) as number | undefined) ?? openNonBlocking(name === "stdout" ? 1 : 2);
    processWide.sinks.set(key, this.fd);
    processWide.mustNotWait = true;
  }

  take(records: Records): WriteFailure | undefined {
    const { bytes, ends, levels, count } = records;
    for (let i = 0; i < count; i++) {
      const text = bytes.toString("utf8", startOf(records, i), ends[i] as number);
      this.dropped += this.queue.push({ text, level: levels[i] as number, serial: this.queue.serial }).length;
    }
    const failure = elapsedMs() >= this.retryAt ? this.send() : undefined;
    if (!this.isEmpty || this.dropped) this.watch();
    return failure;
  }

  /** For records that go through Node's stream, which has a queue of its own. Errors may go past the bound. */
  refuses(queued: number, level: number): boolean {
    if (queued <= CAPACITY_MIB << (level < ERROR ? 20 : 21)) return false;
    this.dropped++;
    this.watch();
    return true;
  }

  private get isEmpty(): boolean {
    return this.rest.length === 0 && this.queue.count === 0;
  }

  private get waiting(): number {
    return this.queue.count + this.rest.filter((byte) => byte === 10).length;
  }

  /** Whole records, as many as a pipe takes in one piece. */
  private nextRun(): Uint8Array {
    const run = this.queue.peek(Infinity, PIPE_BUF, Buffer.byteLength);
    this.queue.remove(run);
    return Buffer.from(run.map(({ text }) => text).join(""));
  }

  private send(): WriteFailure | undefined {
    // A child process that inherits the descriptor makes it block again.
    if (this.fd <= 2 && elapsedMs() >= this.unblockAt) {
      this.unblockAt = elapsedMs() + 50;
      setBlocking(process[this.name], false);
    }
    try {
      while (!this.isEmpty) {
        if (!this.rest.length) this.rest = this.nextRun();
        this.rest = this.rest.subarray(fs.writeSync(this.fd, this.rest));
      }
    } catch (error) {
      if (!isFull(error)) return { lost: this.abandon(), error };
      this.retryAt = elapsedMs() + 1;
    }
    return undefined;
  }

  private abandon(): number {
    const { waiting } = this;
    this.queue.clear();
    this.rest = new Uint8Array();
    return waiting;
  }

  private watch(): void {
    processWide.pending.set(this, this);
    drainAtExit();
    if (this.isScheduled) return;
    this.isScheduled = true;
    later(() => {
      this.isScheduled = false;
      this.dropped += this.send()?.lost ?? 0;
      if (this.isEmpty && elapsedMs() >= this.reportAt) this.reportCount();
      else if (this.dropped && !this.isDropping) this.reportStart();
      if (this.isEmpty && !this.dropped) processWide.pending.delete(this);
      else this.watch();
    }, RETRY_MS);
  }

  private reportStart(): void {
    this.isDropping = true;
    this.report()(new Error(`${this.name} is full, so its least severe records are being dropped`));
  }

  private reportCount(): void {
    const { dropped: lost } = this;
    if (!lost) return;
    this.dropped = 0;
    this.isDropping = false;
    this.reportAt = elapsedMs() + REPORT_EVERY_MS;
    const error = new Error(`${this.name} was full; dropped ${countOf(lost)}`);
    this.report()(Object.assign(error, { lost, code: DROPPED }));
  }

  /** Gives the pauses of an attempt to send everything, which ends early if the reader has stalled. */
  private *pauses(): Generator<number> {
    const start = elapsedMs();
    let movedAt = start;
    while (!this.isEmpty && elapsedMs() - movedAt < STALL_MS && elapsedMs() - start < MAX_WAIT_MS) {
      const { rest } = this;
      this.dropped += this.send()?.lost ?? 0;
      if (this.rest !== rest) movedAt = elapsedMs();
      if (!this.isEmpty) yield 1;
    }
  }

  settle(): void | Promise<void> {
    if (this.isEmpty) return this.reportCount();
    return (async () => {
      for (const ms of this.pauses()) await pause(ms);
      this.reportCount();
    })();
  }

  /** Only called at exit. */
  drain(): void {
    if (!this.hasGivenUp) for (const ms of this.pauses()) blockFor(ms);
    this.hasGivenUp ||= !this.isEmpty;
    this.dropped += this.abandon();
    this.reportCount();
  }
}
