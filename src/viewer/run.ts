import { basename } from "node:path";
import { escapePastAscii } from "../encoding/json.js";
import { colorFromEnv } from "../platform/color.js";
import { escapeControls } from "../support/escape.js";
import type { Flags } from "./flags.js";
import { CAUGHT_UP, isPlainFile } from "./input/files.js";
import { type Printed, Printer } from "./output/print.js";
import type { Screen } from "./output/screen.js";
import { Filter } from "./query/filter.js";
import { Grouping } from "./query/grouping.js";
import type { Stage } from "./query/matches.js";
import { Measures } from "./query/measures.js";
import { Neighbours } from "./query/neighbours.js";
import { type Batches, merged, tailOf, untilCaughtUp } from "./query/order.js";
import { Related } from "./query/related.js";
import { Stats, type Summary } from "./query/stats.js";
import { Reporter } from "./report.js";
import type { Sources } from "./sources.js";
import type { Output } from "./streams.js";

/** One run of the viewer: reads the files, and shows or counts what matches. */
export class Run {
  private readonly printer: Printer;
  private readonly summary: Summary | undefined;
  private readonly related: Related | undefined;
  private readonly labels = new Map<string, string>();
  private readonly filter: Filter;
  private readonly reporter: Reporter;
  private hasShown = false;
  private readonly onNotice = (notice: string) => this.screen.sayOnce(notice);

  constructor(
    private readonly flags: Flags,
    private readonly sources: Sources,
    stdout: Output,
    private readonly screen: Screen,
  ) {
    const { isTTY } = stdout;
    const isText = flags.format === "text";
    this.filter = new Filter(flags.criteria);
    this.printer = new Printer(
      flags,
      stdout,
      flags.color ?? colorFromEnv({ isTerminal: !!isTTY, isFile: false }, undefined),
      this.onNotice,
    );
    const { stats, of, top, related } = flags;
    const grouping = stats && new Grouping(stats, flags.format !== "json");
    if (grouping)
      this.summary = of === undefined ? new Stats(grouping, top) : new Measures(grouping, of, top);
    this.related = related === undefined ? undefined : new Related(related, this.onNotice);
    this.reporter = new Reporter(flags, this.filter, this.summary, this.related, screen);
    screen.marksDays = isText && flags.time === "local" && !flags.hide.includes("time");
    if (isText && flags.paths.length > 1 && (flags.sort || isTTY)) this.labelFiles();
  }

  private labelFiles(): void {
    const { paths } = this.flags;
    const short = paths.map((path) => basename(path));
    const names = (new Set(short).size === short.length ? short : paths).map(escapeControls);
    const width = Math.max(...names.map((name) => name.length));
    for (const [at, path] of paths.entries()) this.labels.set(path, `${names[at]?.padEnd(width)} | `);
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
        flags.follow || !flags.paths.every(isPlainFile) ? related.overStream(stage) : related.overFile(stage);
    for await (const hasCaughtUp of this.sources.feed(path, start, this.filter, stage, flags.follow)) {
      this.reporter.dropNeedlessSample();
      if (batch.length) yield batch;
      batch = [];
      if (hasCaughtUp) yield CAUGHT_UP;
    }
  }

  private async show(batches: AsyncIterable<Printed[] | typeof CAUGHT_UP> | Printed[][]): Promise<void> {
    const { screen } = this;
    for await (const batch of batches) {
      if (batch === CAUGHT_UP) continue;
      for (const entry of batch) {
        this.hasShown = true;
        screen.add(entry);
        if (screen.isFull) await screen.send();
      }
      await screen.send();
    }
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
    const { flags, sources, screen, summary, related } = this;
    const { paths, tail, sort, follow } = flags;
    const plainFiles = paths.filter(isPlainFile);
    screen.onLeave = () => this.conclude(true);
    await sources.placePeriod();
    if (related) for (const path of plainFiles) await sources.scan(path, 0, related.collector());
    const files: Batches[] = [];
    for (const path of paths) {
      const start = tail === undefined || related ? 0 : await sources.startForTail(path, tail);
      this.reporter.hasSkipped ||= start > 0;
      files.push(this.batchesOf(path, start));
    }
    if (follow || plainFiles.length < paths.length) this.reporter.startReminding();

    if (!follow || sort || tail !== undefined) await this.showPast(files);
    if (follow) await Promise.all(files.map((batches) => this.show(batches)));
    if (summary) {
      const text =
        flags.format === "json" ? `${escapePastAscii(JSON.stringify(summary.toJson()))}\n` : summary.toText();
      screen.add({ text, time: undefined });
    }
    await screen.end();
    this.conclude(false);
  }

  private conclude(isCutShort: boolean): void {
    const hasShown = this.hasShown || !!this.summary;
    this.reporter.conclude({ hasShown, hasFailed: this.sources.hasFailed, isCutShort });
  }
}

async function* joined(files: AsyncGenerator<Printed[]>[]): AsyncGenerator<Printed[]> {
  for (const batches of files) yield* batches;
}
