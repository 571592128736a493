import type { ChildProcess } from "node:child_process";
import { elapsedMs } from "../../platform/timing.js";
import { dayOf, lastMidnight, nextMidnight } from "../../sinks/days.js";
import { escapeControls, withoutColor } from "../../support/escape.js";
import type { Streams } from "../streams.js";
import { startPager } from "./pager.js";
import type { Printed } from "./print.js";

const PROGRESS_AFTER_MS = 400;
const PROGRESS_EVERY_MS = 100;

const kindOf = (notice: string) => notice.replace(/\d[\d,]* (record|line|stack trace)s?/, "");

/** Standard output, and the notices and progress on standard error. */
export class Screen {
  private waiting: Printed["text"][] = [];
  private size = 0;
  private readonly said = new Map<string, string>();
  private dayStart = Infinity;
  private dayEnd = -Infinity;
  private progressAt = elapsedMs() + PROGRESS_AFTER_MS;
  private showsProgress = false;
  private pagerCommand: string | undefined;
  private pager: ChildProcess | undefined;
  /** The pager would draw over them. */
  private readonly heldNotices: string[] = [];
  marksDays = false;
  /** Called when the reader has left, for what must still be said. */
  onLeave = () => {};

  constructor(private readonly streams: Streams) {}

  add({ text, time }: Printed): void {
    if (this.marksDays && time !== undefined && (time < this.dayStart || time >= this.dayEnd))
      this.markDay(time);
    this.waiting.push(text);
    this.size += text.length;
  }

  private markDay(time: number): void {
    this.waiting.push(`──── ${dayOf(time)} ────\n`);
    this.dayStart = lastMidnight(time);
    this.dayEnd = nextMidnight(time);
  }

  get isFull(): boolean {
    return this.size > 1 << 16;
  }

  /** Holds output back until it is known whether it fits the terminal, and starts `command` if it does not. */
  pageWith(command: string | undefined): void {
    this.pagerCommand = command;
  }

  private fits(): boolean {
    const { rows = 0, columns = 0 } = this.streams.stdout;
    if (this.size > rows * columns * 10) return false;
    const lines = withoutColor(this.waiting.join("")).split("\n");
    return lines.reduce((sum, line) => sum + Math.max(Math.ceil(line.length / columns), 1), 0) <= rows;
  }

  private openPager(command: string): void {
    this.clearProgress();
    this.pager = startPager(command);
    this.pager.on("close", () => {
      this.pager = undefined;
      for (const notice of this.heldNotices) this.say(notice);
      this.leave();
    });
  }

  /** Ends the process, since the reader has seen enough: the pager was left, or `head` has its lines. */
  leave(): never {
    this.clearProgress();
    this.onLeave();
    process.exit();
  }

  /** Waiting for each write keeps memory flat behind a slow reader. */
  async send(): Promise<void> {
    const { waiting, pagerCommand } = this;
    if (!waiting.length || (pagerCommand && this.fits())) return;
    if (pagerCommand) this.openPager(pagerCommand);
    this.pagerCommand = undefined;
    this.waiting = [];
    this.size = 0;
    const bytes = waiting.every((part) => typeof part === "string")
      ? waiting.join("")
      : Buffer.concat(waiting.map((part) => (typeof part === "string" ? Buffer.from(part) : part)));
    if (this.streams.stdout.isTTY) this.clearProgress();
    await new Promise((done) => (this.pager?.stdin ?? this.streams.stdout).write(bytes, done));
  }

  async end(): Promise<void> {
    this.pagerCommand = undefined;
    await this.send();
    this.pager?.stdin?.end();
    this.clearProgress();
  }

  say(text: string): void {
    if (this.pager) return void this.heldNotices.push(text);
    this.clearProgress();
    this.streams.stderr.write(`slogline: ${escapeControls(text)}\n`);
  }

  /** For what may come up again, as when a file is read twice or followed. Counts aside, no two are alike. */
  sayOnce(text: string): void {
    const kind = kindOf(text);
    if (this.said.has(kind)) return;
    if (this.said.size < 1000) this.said.set(kind, text);
    this.say(text);
  }

  /** For the final count of something that may have been mentioned on the way. */
  sayIfChanged(text: string): void {
    if (this.said.get(kindOf(text)) !== text) this.say(text);
  }

  progress(name: string, done: number, total: number): void {
    if (!this.streams.stderr.isTTY || this.pager || elapsedMs() < this.progressAt || done >= total) return;
    this.progressAt = elapsedMs() + PROGRESS_EVERY_MS;
    this.showsProgress = true;
    const text = `${Math.floor((done / total) * 100)}% of ${escapeControls(name)}`;
    this.streams.stderr.write(`\r\x1b[K${text.slice(0, (this.streams.stderr.columns || 80) - 1)}`);
  }

  clearProgress(): void {
    if (this.showsProgress) this.streams.stderr.write("\r\x1b[K");
    this.showsProgress = false;
  }
}
