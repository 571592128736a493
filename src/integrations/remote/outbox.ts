import { now } from "../../platform/clock.js";
import { cutOff, isShuttingDown } from "../../platform/ending.js";
import { processWide } from "../../platform/process-wide.js";
import { bySerial, SeverityQueue } from "../../support/severity-queue.js";
import { messageOf } from "../../support/thrown.js";
import type { Reports } from "../shipping/reports.js";
import { BackOff } from "./back-off.js";
import type { Body, Endpoint, Post } from "./endpoint.js";
import { type Entry, linesOf } from "./entry.js";
import { GAP_MS } from "./gaps.js";
import { fitKeepalive, IS_PAGE } from "./keepalive.js";
import { Doubt, type Outcome, type Rest, TIMED_OUT } from "./outcome.js";
import { isHopeless, Retries } from "./retries.js";
import { Search } from "./search.js";

export const ERROR = 8;

const BATCH_CHARS = 1 << 20;
/** The first request of a last flush is small, so that it is quick on a slow line. */
const RUSH_CHARS = 64_000;
const MAX_IN_FLIGHT = 16;
const MAX_RETRIES = 1000;
const MIN_QUEUE_CHARS = 32 << 20;
const FAILURES_BEFORE_NOTICE = 6;
/** A deadline that is noticed this late was slept through, and the answer may be waiting unread. */
const SLEPT_MS = 500;
/** A request that is cut short ends after its flush, which would else start another. */
const PAST_FLUSH_MS = 100;

interface Request extends Post {
  /** In their order. */
  readonly entries: Entry[];
  readonly isProbe: boolean;
  readonly startedAt: number;
  deadline: number;
  isExtended?: boolean;
  release?: (() => void) | undefined;
}

const charsOf = (text: string) => text.length + 1;

/** How many sinks hold records. */
const busySinks = () => [...processWide.pending.values()].filter(({ hurry }) => hurry).length || 1;

/**
 * Keeps the books. A record is in the queue, in one request or among the retries, until it is delivered or counted as
 * lost. A request that fails puts its records back, so each new one is chosen from all that are left.
 */
export class Outbox {
  private readonly queue: SeverityQueue<Entry>;
  private readonly inFlight = new Set<Request>();
  /** The one that the next must wait for. There are others only after a last flush has overtaken them. */
  private latest: Request | undefined;
  private readonly backOff = new BackOff();
  private readonly search: Search;
  private readonly retries: Retries;
  private readonly fullCount: number;
  private isProbeNext = false;
  /** Until this time, errors leave first. */
  private rushUntil = 0;
  /** Why the last request failed; empty if it did not. */
  private lastFault = "";
  /** Whether the next request should be one that outlives a closing page. */
  mustOutlivePage = false;
  /** How long the last request took that did not fail. */
  private answerMs = 0;

  /** `onSettled` is called after each request, and told whether that brought the end any nearer. */
  constructor(
    private readonly endpoint: Endpoint,
    private readonly reports: Reports,
    private readonly maxBatch: number,
    maxQueue: number,
    private readonly onSettled: (hasAdvanced: boolean) => void,
  ) {
    this.queue = new SeverityQueue(Math.max(maxQueue * 512, MIN_QUEUE_CHARS), maxQueue);
    this.search = new Search(maxBatch);
    this.fullCount = Math.min(maxBatch, Math.ceil(maxQueue / 2));
    this.retries = new Retries(Math.min(MAX_RETRIES, Math.ceil(maxQueue / 2)));
  }

  get hasWaiting(): boolean {
    return this.queue.count > 0;
  }

  get isEmpty(): boolean {
    return !this.hasWaiting && this.inFlight.size === 0 && this.retries.isEmpty;
  }

  /** Whether a whole batch is waiting. */
  get isFull(): boolean {
    return this.queue.count >= this.fullCount || this.queue.size >= BATCH_CHARS;
  }

  /** For how long a request is likely to keep the process alive. */
  get requestMs(): number {
    return this.answerMs + this.endpoint.lingerMs;
  }

  get isFailing(): boolean {
    return this.lastFault !== "";
  }

  get oldest(): Entry | undefined {
    return this.queue.oldest;
  }

  get nextSerial(): number {
    return this.queue.serial;
  }

  /** That of the oldest record that is neither delivered nor lost. */
  get firstSerial(): number {
    const firsts = [this.oldest, ...Array.from(this.inFlight, ({ entries }) => entries[0])];
    return Math.min(this.retries.firstSerial, ...firsts.map((entry) => entry?.serial ?? Infinity));
  }

  get nextDeadline(): number {
    return Math.min(...Array.from(this.inFlight, ({ deadline }) => deadline));
  }

  /** When `requeue` next has something to do. */
  get nextRetry(): number {
    return this.retries.readyAt;
  }

  /** Puts the retries whose pause is over back in the queue. */
  requeue(isFlushing: boolean): void {
    this.queue.restore(this.retries.takeDue(now(), isFlushing));
  }

  /** The time from which `send` may be called. */
  readyAt(isFlushing: boolean): number {
    return this.latest || !this.hasWaiting ? Infinity : this.backOff.readyAt(isFlushing);
  }

  add(text: string, level: number, at: number, isEcho: boolean): void {
    const dropped = this.queue.push({ serial: this.queue.serial, level, text, at, isEcho, failedProbes: 0 });
    if (dropped.length > 0) this.lose(dropped, "the queue was full");
  }

  /** Resolves when the request has ended, unless it hangs past `nextDeadline`. `since` is the start of its flush. */
  send(since = now()): Promise<void> {
    const probe = this.isProbeNext ? this.search.probeFrom(this.queue) : undefined;
    return this.start(probe ? [probe] : this.choose(this.search.limit, BATCH_CHARS), !!probe, since);
  }

  /** For a last flush of `ms`: one request leaves now, whatever is in flight and however long the pause. */
  rush(ms: number): void {
    this.rushUntil = Math.max(this.rushUntil, now() + ms);
    this.queue.restore(this.retries.takeDue(Infinity));
    for (const request of this.inFlight)
      request.deadline = Math.min(request.deadline, this.deadlineFrom(request.startedAt));
    if (!this.hasWaiting || this.inFlight.size >= MAX_IN_FLIGHT) return;
    this.mustOutlivePage ||= IS_PAGE;
    this.start(this.choose(Infinity, RUSH_CHARS), false);
  }

  private choose(limit: number, room: number): Entry[] {
    const urgent = now() < this.rushUntil ? ERROR : Infinity;
    return this.queue.peek(Math.min(limit, this.maxBatch), room, charsOf, urgent);
  }

  /** `chosen` has the records that matter most at its start. */
  private async start(chosen: Entry[], isProbe: boolean, since = now()): Promise<void> {
    const firstOf = (count: number) => chosen.slice(0, count).sort(bySerial);
    const encode = (count: number) => this.endpoint.encode(linesOf(firstOf(count)));
    let made: { count: number; body: Body; release?: () => void } = { count: chosen.length, body: "" };
    let fault: Outcome | undefined;
    try {
      const fitted = this.mustOutlivePage ? fitKeepalive(chosen.length, busySinks(), encode) : undefined;
      made = fitted ?? { ...made, body: encode(made.count) };
    } catch (error) {
      fault = { next: "split", reason: `the option "body" failed: ${messageOf(error)}` };
    }
    const { count, body, release } = made;
    const entries = firstOf(count);
    const request: Request = {
      entries,
      lines: linesOf(entries),
      body,
      keepalive: !!release,
      release,
      isProbe,
      stop: new AbortController(),
      ifStopped: TIMED_OUT,
      startedAt: now(),
      deadline: this.deadlineFrom(now(), since),
    };
    this.queue.remove(chosen.slice(0, count));
    this.isProbeNext = this.mustOutlivePage = false;
    this.latest = request;
    this.inFlight.add(request);
    this.settle(request, await (fault ?? this.endpoint.send(request)));
  }

  /** After a signal, a request must not keep the process alive for much longer than its flush, and an answer, take. */
  private deadlineFrom(startedAt: number, since = startedAt): number {
    const afterSignal = Math.max(cutOff(since) + PAST_FLUSH_MS, startedAt + this.answerMs * 2);
    return Math.min(startedAt + this.endpoint.timeout, afterSignal);
  }

  /** Stops the requests that have taken too long. */
  expire(): void {
    for (const request of this.inFlight) {
      const late = now() - request.deadline;
      if (late > SLEPT_MS && !request.isExtended)
        Object.assign(request, { deadline: now() + SLEPT_MS * 2, isExtended: true });
      else if (late >= 0) this.stop(request);
    }
  }

  private stop(request: Request): void {
    this.settle(request, request.ifStopped);
    abort(request);
  }

  /** Tells whether it was still in flight. */
  private forget(request: Request): boolean {
    if (!this.inFlight.delete(request)) return false;
    if (this.latest === request) this.latest = undefined;
    request.release?.();
    return true;
  }

  private settle(request: Request, outcome: Outcome): void {
    if (!this.forget(request)) return;
    const hasAdvanced = this.apply(request, outcome);
    // After a signal, the next common gap may be too far off.
    if (isShuttingDown()) this.backOff.rest(this.endpoint.lingerMs + GAP_MS);
    this.onSettled(hasAdvanced);
  }

  /** Returns whether that brought the end any nearer. */
  private apply(request: Request, outcome: Outcome): boolean {
    const { entries, isProbe } = request;
    const { next, reason, rest } = outcome;
    if (next === "retry") return this.fail(request, outcome);
    this.answerMs = now() - request.startedAt;
    if (rest) return this.applyInPart(request, rest);
    this.noteAlive();
    if (next !== "split") this.search.succeed(isProbe);
    if (next === "done") this.retries.note(entries.length, []);
    if (next === "split" && this.search.narrow(entries.length)) this.queue.restore(entries);
    else if (next !== "done") this.lose(entries, reason);
    else if (reason) this.reports.notice(entries, `${this.endpoint.origin} took a batch, but ${reason}`);
    return true;
  }

  /** The collector is up, whatever it has said of the records. */
  private noteAlive(): void {
    this.lastFault = "";
    this.backOff.reset();
  }

  /** Returns whether any record was settled. */
  private applyInPart(request: Request, { retry = [], lost = 0 }: Rest): boolean {
    const wanted = new Map<string, number>();
    for (const line of retry) wanted.set(line, (wanted.get(line) ?? 0) + 1);
    const [again, others]: [Entry[], Entry[]] = [[], []];
    for (const entry of request.entries) {
      const count = wanted.get(entry.text) ?? 0;
      wanted.set(entry.text, count - 1);
      (count > 0 ? again : others).push(entry);
    }
    const reason = "it refused part of a batch";
    // A line that was refused before says nothing about the service; a new one says that it is busy.
    const isBusy = again.some(({ refusal }) => !refusal);
    const hasRoom = this.retries.hasRoomFor(again);
    if (others.length === 0 && (isBusy || !hasRoom))
      return this.fail(request, { next: "retry", reason, doubt: Doubt.SLIGHT });
    if (others.length > 0) {
      this.noteAlive();
      this.search.succeed(request.isProbe);
    }
    if (isBusy || !hasRoom) this.backOff.grow();
    this.retries.note(others.length, again);
    const kept = again.filter((entry) => !isHopeless(entry));
    if (hasRoom) this.retries.add(kept);
    else this.queue.restore(kept);
    this.lose(again.filter(isHopeless), 'it takes other records, but "read" keeps asking to retry these');
    // `read` does not say which are lost, so they are taken for echoes only if all might be.
    others.sort((a, b) => Number(a.isEcho) - Number(b.isEcho));
    this.lose(others.splice(0, lost), reason);
    this.lose(
      others.slice(0, retry.length - again.length),
      '"read" asked to retry a line that was not in the batch',
    );
    return kept.length < request.entries.length;
  }

  /** Returns whether a search has got further with a collector that answers. */
  private fail(
    { entries, isProbe, startedAt }: Request,
    { reason, wait, doubt = Doubt.NONE }: Outcome,
  ): boolean {
    const step = this.search.fail(entries, doubt, isProbe, this.hasWaiting);
    if (step === "drop") {
      this.noteAlive();
      this.lose(entries, `it takes other records, but keeps failing on this one (${reason})`);
      return true;
    }
    this.lastFault = reason;
    this.queue.restore(entries);
    this.isProbeNext = step === "probe";
    if (step === "wait") this.backOff.grow(wait);
    // A request keeps the process alive. Those that fail must leave gaps, in which a program that is done can end.
    this.backOff.rest((now() - startedAt) * 1.5 * busySinks());
    if (step === "wait" && this.backOff.failures === FAILURES_BEFORE_NOTICE)
      this.reports.notice(
        entries,
        `cannot send records to ${this.endpoint.origin}, and keeps trying: ${reason}`,
      );
    return step === "narrow" && doubt === Doubt.STRONG;
  }

  private lose(entries: readonly Entry[], why: string): void {
    this.reports.lose(entries, this.lastFault ? `${why} (${this.lastFault})` : why);
  }

  /** Counts all that is left as lost. */
  abandon(why: string): void {
    const requests = [...this.inFlight];
    for (const request of requests) if (request.ifStopped.next === "done") this.stop(request);
    const unanswered = requests.filter((request) => this.forget(request)).flatMap(({ entries }) => entries);
    for (const request of requests) abort(request);
    const left = [...unanswered, ...this.queue.walk(), ...this.retries.takeDue(Infinity)];
    this.queue.clear();
    this.lose(left, unanswered.length ? `${why}, with ${unanswered.length} sent and not yet confirmed` : why);
  }
}

function abort({ stop }: Request): void {
  try {
    stop.abort();
  } catch {
    // Cloudflare refuses this for another request's fetch.
  }
}
