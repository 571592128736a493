import { basename } from "node:path";
import { colorFromEnv } from "../platform/color.js";
import { escapeControls } from "../support/escape.js";
import { codeOf, messageOf } from "../support/thrown.js";
import type { Flags } from "./flags.js";
import { CAUGHT_UP, lineStartNearEnd, NEW_FILE, openInput } from "./input/files.js";
import { type Printed, Printer } from "./output/print.js";
import type { Screen } from "./output/screen.js";
import { Filter } from "./query/filter.js";
import { type Match, MatchReader } from "./query/matches.js";
import { type Batches, merged, Tail, untilCaughtUp } from "./query/order.js";
import { Stats } from "./query/stats.js";

const REASONS: Record<string, string> = { ENOENT: "no such file", EACCES: "permission denied" };
const FIRST_WINDOW = 256 * 1024;
/** A window may start inside a record that spans lines, so its first matches are not to be trusted. */
const TAIL_MARGIN = 64;

const nameOf = (path: string) => (path === "-" ? "standard input" : path);

/** One run of the viewer: reads the files, and shows or counts what matches. */
export class Run {
  private readonly printer: Printer;
  private readonly stats: Stats | undefined;
  private readonly labels = new Map<string, string>();
  private readonly filter: Filter;

  constructor(
    private readonly flags: Flags,
    private readonly paths: string[],
    private readonly screen: Screen,
  ) {
    const { isTTY } = process.stdout;
    const isText = flags.format === "text";
    this.filter = new Filter(flags.criteria);
    this.printer = new Printer(
      flags,
      flags.color ?? colorFromEnv({ isTerminal: !!isTTY, isFile: false }, undefined),
    );
    this.stats = flags.stats === undefined ? undefined : new Stats(flags.stats);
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
    process.exitCode = 1;
  }

  private async *batchesOf(
    path: string,
    start: number,
    filter = this.filter,
    isFollowing = this.flags.follow,
  ): Batches {
    const { screen, stats, printer } = this;
    const label = this.labels.get(path) ?? "";
    let batch: Printed[] = [];
    const onMatch = (match: Match, text: string) =>
      stats ? stats.add(match) : batch.push(printer.print(match, text, label));
    // Lines are only numbered from the start of a file.
    const onNotice = (notice: string) =>
      screen.sayOnce(`${nameOf(path)}: ${start ? notice.replace(/^line \d+/, "a line") : notice}`);
    const newReader = () => new MatchReader(this.flags.keys, filter, onMatch, onNotice);
    const onProgress = (done: number, total: number) => screen.progress(path, done, total);
    const onWaiting = () => screen.say(`waiting for ${path}, which is not there yet`);

    let reader = newReader();
    try {
      for await (const chunk of openInput(path, { isFollowing, start, onProgress, onWaiting })) {
        if (chunk === CAUGHT_UP) {
          yield chunk;
        } else if (chunk === NEW_FILE) {
          reader.end();
          reader = newReader();
        } else {
          reader.push(chunk);
        }
        if (batch.length) yield batch;
        batch = [];
      }
    } catch (error) {
      this.complain(path, error);
    }
    reader.end();
    yield batch;
  }

  /** Where to start reading so as to meet the last `count` matches: ever longer ends of the file are tried. */
  private async startForTail(path: string, count: number): Promise<number> {
    for (let length = FIRST_WINDOW; ; length *= 8) {
      const start = await lineStartNearEnd(path, length);
      if (start === 0) return 0;
      let found = 0;
      for await (const batch of untilCaughtUp(
        this.batchesOf(path, start, new Filter(this.flags.criteria), false),
      )) {
        found += batch.length;
        if (found >= count + TAIL_MARGIN) return start;
      }
    }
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

  private sayNotices(): void {
    for (const notice of this.filter.notices()) this.screen.sayOnce(notice);
  }

  async start(): Promise<void> {
    const { flags, paths, screen, stats } = this;
    const { tail, sort, follow } = flags;
    const files: Batches[] = [];
    for (const path of paths)
      files.push(this.batchesOf(path, tail === undefined ? 0 : await this.startForTail(path, tail)));
    // A stream may never end, and what is being hidden should not wait for that.
    const reminder = setInterval(() => this.sayNotices(), 2000).unref();
    if (!follow && !paths.includes("-")) clearInterval(reminder);

    if (!follow || sort || tail !== undefined) {
      const past = files.map(untilCaughtUp);
      const onDisorder = () =>
        screen.sayOnce("--sort merges files that are each in order of time, and one is not");
      const all = sort ? merged(past, onDisorder) : joined(past);
      await this.show(
        tail === undefined
          ? all
          : [(await new Tail(tail, (notice) => screen.sayOnce(notice)).addAll(all)).take()],
      );
    }
    if (follow) await Promise.all(files.map((batches) => this.show(batches)));
    if (stats)
      await this.show([
        [{ text: flags.format === "json" ? stats.toJson() : stats.toText(), time: undefined }],
      ]);
    screen.clearProgress();
    for (const notice of this.filter.notices()) screen.sayIfChanged(notice);
  }
}

async function* joined(files: AsyncGenerator<Printed[]>[]): AsyncGenerator<Printed[]> {
  for (const batches of files) yield* batches;
}
