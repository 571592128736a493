import { basename } from "node:path";
import { escapePastAscii } from "../encoding/json.js";
import { colorFromEnv } from "../platform/color.js";
import { escapeControls } from "../support/escape.js";
import { codeOf, messageOf } from "../support/thrown.js";
import type { Flags } from "./flags.js";
import { CAUGHT_UP, isPlainFile, lineStartNearEnd, NEW_FILE, openInput } from "./input/files.js";
import { PAUSE, withPauses } from "./input/pauses.js";
import { type Printed, Printer } from "./output/print.js";
import type { Screen } from "./output/screen.js";
import { Filter, momentOf } from "./query/filter.js";
import { MatchReader, type Stage } from "./query/matches.js";
import { Measures } from "./query/measures.js";
import { Neighbours } from "./query/neighbours.js";
import { type Batches, merged, tailOf, untilCaughtUp } from "./query/order.js";
import { Related } from "./query/related.js";
import { Stats, type Summary } from "./query/stats.js";
import type { Streams } from "./streams.js";

const REASONS: Record<string, string> = { ENOENT: "no such file", EACCES: "permission denied" };
const FIRST_WINDOW = 256 * 1024;
/** A window may start inside a record that spans lines, so its first matches are not to be trusted. */
const TAIL_MARGIN = 64;

const nameOf = (path: string) => (path === "-" ? "standard input" : path);

/** One run of the viewer: reads the files, and shows or counts what matches. */
export class Run {
  /** Whether a file could not be read. */
  hasFailed = false;
  private readonly printer: Printer;
  private readonly summary: Summary | undefined;
  private readonly related: Related | undefined;
  private readonly labels = new Map<string, string>();
  private readonly filter: Filter;
  private readonly onNotice = (notice: string) => this.screen.sayOnce(notice);

  constructor(
    private readonly flags: Flags,
    private readonly paths: string[],
    private readonly streams: Streams,
    private readonly screen: Screen,
  ) {
    const { isTTY } = streams.stdout;
    const isText = flags.format === "text";
    this.filter = new Filter(flags.criteria);
    this.printer = new Printer(
      flags,
      streams.stdout,
      flags.color ?? colorFromEnv({ isTerminal: !!isTTY, isFile: false }, undefined),
      this.onNotice,
    );
    const { stats, of, top, related } = flags;
    const groupsAlike = stats === "msg" && flags.format !== "json";
    if (stats !== undefined)
      this.summary =
        of === undefined ? new Stats(stats, top, groupsAlike) : new Measures(stats, of, top, groupsAlike);
    this.related = related === undefined ? undefined : new Related(related, this.onNotice);
    screen.marksDays = isText && flags.time === "local" && !flags.hide.includes("time");
    if (isText && paths.length > 1 && (flags.sort || isTTY)) this.labelFiles();
  }

  private labelFiles(): void {
    const short = this.paths.map((path) => basename(path));
    const names = (new Set(short).size === short.length ? short : this.paths).map(escapeControls);
    const width = Math.max(...names.map((name) => name.length));
    for (const [at, path] of this.paths.entries()) this.labels.set(path, `${names[at]?.padEnd(width)} | `);
  }

  complain(path: string, error: unknown): void {
    this.screen.say(`cannot read ${nameOf(path)}: ${REASONS[codeOf(error) ?? ""] ?? messageOf(error)}`);
    this.hasFailed = true;
  }

  /** Feeds a file to a stage, and yields after each chunk. */
  private async *feed(path: string, start: number, filter: Filter, stage: Stage, isFollowing: boolean) {
    const { screen } = this;
    // Lines are only numbered from the start of a file.
    const onNotice = (notice: string) =>
      screen.sayOnce(`${nameOf(path)}: ${start ? notice.replace(/^line \d+/, "a line") : notice}`);
    const newReader = () => new MatchReader(this.flags.keys, filter, stage, onNotice);
    const onProgress = (done: number, total: number) => screen.progress(path, done, total);
    const onWaiting = () => screen.say(`waiting for ${path}, which is not there yet`);

    let reader = newReader();
    const isLive = isFollowing || !isPlainFile(path);
    const input = openInput(path, this.streams, { isFollowing, start, onProgress, onWaiting });
    try {
      for await (const chunk of withPauses(input, () => isLive && reader.isHolding)) {
        if (chunk === CAUGHT_UP || chunk === PAUSE) reader.release();
        else if (chunk !== NEW_FILE) reader.push(chunk);
        else {
          reader.end();
          reader = newReader();
        }
        yield chunk === CAUGHT_UP;
      }
    } catch (error) {
      this.complain(path, error);
    }
    reader.end();
    yield false;
  }

  /** Reads a file ahead of showing it. What its filter would say is left to the real pass. */
  private async scan(path: string, start: number, stage: Stage, isDone = () => false): Promise<void> {
    for await (const _ of this.feed(path, start, new Filter(this.flags.criteria), stage, false))
      if (isDone()) return;
  }

  private async *batchesOf(path: string, start: number): Batches {
    const { flags, summary, printer, related } = this;
    const label = this.labels.get(path) ?? "";
    let batch: Printed[] = [];
    const onGap = () => flags.format === "text" && batch.push({ text: "--\n", time: undefined });
    let stage: Stage = {
      wantsAll: false,
      push: (entry) => void (summary ? summary.add(entry) : batch.push(printer.print(entry, label))),
    };
    if (flags.around) stage = new Neighbours(...flags.around, stage, onGap, this.onNotice);
    if (related)
      stage =
        flags.follow || !this.paths.every(isPlainFile) ? related.overStream(stage) : related.overFile(stage);
    for await (const hasCaughtUp of this.feed(path, start, this.filter, stage, flags.follow)) {
      if (batch.length) yield batch;
      batch = [];
      if (hasCaughtUp) yield CAUGHT_UP;
    }
  }

  /** Where to start reading so as to meet the last `count` matches: ever longer ends of the file are tried. */
  private async startForTail(path: string, count: number): Promise<number> {
    for (let length = FIRST_WINDOW; ; length *= 8) {
      const start = await lineStartNearEnd(path, length);
      if (start === 0) return 0;
      let found = 0;
      const hasEnough = () => found >= count + TAIL_MARGIN;
      await this.scan(path, start, { wantsAll: false, push: () => void found++ }, hasEnough);
      if (hasEnough()) return start;
    }
  }

  /** A time with no date is on the day of the newest record. */
  private async findDay(files: string[]): Promise<void> {
    const { period } = this.flags.criteria;
    if (!period?.needsDay) return;
    let newest = -Infinity;
    const push: Stage["push"] = ({ record }) => {
      newest = Math.max(newest, (record && momentOf(record)) ?? newest);
    };
    period.needsDay = false;
    for (const path of files)
      await this.scan(path, await lineStartNearEnd(path, FIRST_WINDOW), { wantsAll: true, push });
    if (newest > -Infinity) period.setDay(newest, true);
    else period.needsDay = true;
  }

  private async show(batches: AsyncIterable<Printed[] | typeof CAUGHT_UP> | Printed[][]): Promise<void> {
    const { screen } = this;
    for await (const batch of batches) {
      if (batch === CAUGHT_UP) continue;
      for (const entry of batch) {
        screen.add(entry);
        if (screen.isFull) await screen.send();
      }
      await screen.send();
    }
  }

  private notices(): string[] {
    return [...this.filter.notices(), ...(this.related?.notices() ?? [])];
  }

  /** Shows what the files hold now. Followed files each give their own last records, as in `tail -f`. */
  private showPast(files: Batches[]): Promise<void> {
    const { tail, sort, follow } = this.flags;
    const { onNotice } = this;
    async function* lastOf(batches: AsyncGenerator<Printed[]>) {
      if (tail === undefined) yield* batches;
      else yield await tailOf(batches, tail, onNotice);
    }
    const past = files.map(untilCaughtUp).map((batches) => (follow ? lastOf(batches) : batches));
    const onDisorder = () => onNotice("--sort merges files that are each in order of time, and one is not");
    const all = sort ? merged(past, onDisorder) : joined(past);
    return this.show(follow ? all : lastOf(all));
  }

  async start(): Promise<void> {
    const { flags, paths, screen, summary, related } = this;
    const { tail, sort, follow } = flags;
    const plainFiles = paths.filter(isPlainFile);
    await this.findDay(plainFiles);
    if (related) for (const path of plainFiles) await this.scan(path, 0, related.collector());
    const files: Batches[] = [];
    for (const path of paths)
      files.push(
        this.batchesOf(path, tail === undefined || related ? 0 : await this.startForTail(path, tail)),
      );
    // A stream may never end, and what is being hidden should not wait for that.
    const reminder = setInterval(() => this.notices().forEach(this.onNotice), 2000).unref();
    if (!follow && !paths.includes("-")) clearInterval(reminder);

    if (!follow || sort || tail !== undefined) await this.showPast(files);
    if (follow) await Promise.all(files.map((batches) => this.show(batches)));
    if (summary) {
      const text =
        flags.format === "json" ? `${escapePastAscii(JSON.stringify(summary.toJson()))}\n` : summary.toText();
      screen.add({ text, time: undefined });
    }
    clearInterval(reminder);
    await screen.end();
    for (const notice of this.notices()) screen.sayIfChanged(notice);
  }
}

async function* joined(files: AsyncGenerator<Printed[]>[]): AsyncGenerator<Printed[]> {
  for (const batches of files) yield* batches;
}
