import { accessSync, constants, statSync } from "node:fs";
import { codeOf, messageOf } from "../support/thrown.js";
import type { Flags } from "./flags.js";
import { whereNow } from "./input/archives.js";
import { CAUGHT_UP, type Input, isPlainFile, lineStartNearEnd, NEW_FILE, openInput } from "./input/files.js";
import { PAUSE, withPauses } from "./input/pauses.js";
import { readAhead } from "./input/read-ahead.js";
import type { Screen } from "./output/screen.js";
import { ExtentFinder } from "./query/extent.js";
import { Filter } from "./query/filter.js";
import { MatchReader, type Stage } from "./query/matches.js";
import type { Streams } from "./streams.js";

const REASONS: Record<string, string> = { ENOENT: "no such file", EACCES: "permission denied" };
const FIRST_WINDOW = 256 * 1024;
/** A window may start inside a record that spans lines, so its first matches are not to be trusted. */
const TAIL_MARGIN = 64;

export const nameOf = (path: string): string => (path === "-" ? "standard input" : path);

/** The files and pipes of one run: reads them into a stage, and looks ahead in them where a flag needs that. */
export class Sources {
  /** Whether one could not be read. */
  hasFailed = false;
  /** Pipes that have been read ahead, and so are open already. */
  private readonly opened = new Map<string, Input>();

  constructor(
    private readonly flags: Flags,
    private readonly streams: Streams,
    private readonly screen: Screen,
  ) {}

  /** Says so if it is not. A file that is to be followed may come later. */
  isReadable(path: string): boolean {
    try {
      if (path === "-") return true;
      accessSync(path, constants.R_OK);
      if (statSync(path).isDirectory()) throw new Error("it is a directory");
      return true;
    } catch (error) {
      if (codeOf(error) === "ENOENT" && (this.flags.follow || whereNow(path) !== path)) return true;
      this.complain(path, error);
      return false;
    }
  }

  private complain(path: string, error: unknown): void {
    this.screen.sayOnce(`cannot read ${nameOf(path)}: ${REASONS[codeOf(error) ?? ""] ?? messageOf(error)}`);
    this.hasFailed = true;
  }

  private open(path: string, start: number, isFollowing: boolean): Input {
    const onProgress = (done: number, total: number) => this.screen.progress(path, done, total);
    const onWaiting = () => this.screen.say(`waiting for ${path}, which is not there yet`);
    return openInput(path, this.streams, { isFollowing, start, onProgress, onWaiting });
  }

  /** Feeds a file to a stage, and yields after each chunk. */
  async *feed(path: string, start: number, filter: Filter, stage: Stage, isFollowing: boolean) {
    const { screen } = this;
    // Lines are only numbered from the start of a file.
    const onNotice = (notice: string) =>
      screen.sayOnce(`${nameOf(path)}: ${start ? notice.replace(/^line \d+/, "a line") : notice}`);
    const newReader = () => new MatchReader(filter, stage, onNotice);
    let reader = newReader();
    const isLive = isFollowing || !isPlainFile(path);
    const input = this.opened.get(path) ?? this.open(path, start, isFollowing);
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
  async scan(
    path: string,
    start: number,
    stage: Stage,
    isDone = () => false,
    criteria = this.flags.criteria,
  ): Promise<void> {
    const filter = new Filter(criteria);
    filter.sample.close();
    for await (const _ of this.feed(path, start, filter, stage, false)) if (isDone()) return;
  }

  /** Where to start reading so as to meet the last `count` matches: ever longer ends of the file are tried. */
  async startForTail(path: string, count: number): Promise<number> {
    for (let length = FIRST_WINDOW; ; length *= 8) {
      const start = await lineStartNearEnd(path, length);
      if (start === 0) return 0;
      let found = 0;
      const hasEnough = () => found >= count + TAIL_MARGIN;
      await this.scan(path, start, { wantsAll: false, push: () => void found++ }, hasEnough);
      if (hasEnough()) return start;
    }
  }

  /** A time with no date takes its day from the log's first and last records. */
  async placePeriod(): Promise<void> {
    const { period, keys } = this.flags.criteria;
    if (!period?.needsExtent) return;
    const extent = new ExtentFinder(this.flags.follow);
    for (const path of this.flags.paths) {
      if (isPlainFile(path)) await this.scanEnds(path, extent);
      else if (!this.flags.follow) {
        const ahead = await readAhead(this.open(path, 0, false));
        extent.read(ahead, keys);
        this.opened.set(path, ahead.input);
      }
    }
    if (extent.count || extent.isLive) period.setExtent(extent);
  }

  /** Reads each end of a file, as far in as the first record that has a time. */
  private async scanEnds(path: string, extent: ExtentFinder): Promise<void> {
    const noFilter = { keys: this.flags.criteria.keys };
    let known = extent.count;
    const hasFound = () => extent.count > known;
    for (let length = FIRST_WINDOW; !hasFound(); length *= 8) {
      const start = await lineStartNearEnd(path, length);
      await this.scan(path, start, extent, undefined, noFilter);
      if (start === 0) return;
    }
    known = extent.count;
    await this.scan(path, 0, extent, hasFound, noFilter);
  }
}
