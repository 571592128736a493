import { join, parse } from "node:path";
import { fs } from "../platform/built-ins.js";
import { now, pause } from "../platform/clock.js";
import { flushAtIdle } from "../platform/ending.js";
import { processWide } from "../platform/process-wide.js";
import { codeOf } from "../support/thrown.js";
import { gzipFile, rest } from "./gzip-file.js";
import { bestEffort } from "./open-file.js";
import type { OnFault, RotatedFiles } from "./rotation.js";

/** Other processes write to a rotated file until they next look at the path, which takes less than this. */
const GRACE_MS = 250;
/** A draft that has not grown for this long has been abandoned. */
const STALE_MS = 5000;
/** How long the work may delay a program that has ended, and `close()`. A later start does the rest. */
const END_WAIT_MS = 2000;
const CLOSE_WAIT_MS = 30_000;
const DRAFT = /^\.(.+)\.(\d+)-\w+\.gz-draft$/;

function isAbandoned(draft: string, pid: number): boolean {
  try {
    if (Math.abs(Date.now() - fs.statSync(draft).mtimeMs) > STALE_MS) return true;
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

/**
 * Compresses the rotated files of one path, in the background. A draft tells other processes to leave its file alone.
 * That only saves work: nothing is lost if two compress one file, or if one deletes another's draft.
 */
export class Compressor {
  private work: Promise<void> | undefined = undefined;
  private isAskedAgain = false;
  private hasDelayedEnd = false;
  private readonly claimed = new Set<string>();
  private lookedAt = 0;
  /** A fault is reported once, until a file has been compressed again. */
  private isFailing = false;

  constructor(
    private readonly rotated: () => RotatedFiles,
    private readonly onFault: OnFault,
  ) {}

  private readonly delayEnd = () => {
    this.hasDelayedEnd = true;
    pause(END_WAIT_MS, this.work);
  };

  start(): void {
    this.isAskedAgain = true;
    if (this.work) return;
    // Only once, or an unref'd timer that logs could keep the program rotating for good.
    if (!this.hasDelayedEnd) flushAtIdle(this.delayEnd);
    // Not from inside the write that has rotated the file.
    this.work = Promise.resolve()
      .then(() => this.run())
      .catch((cause) => codeOf(cause) === "ENOENT" || this.fail(this.rotated().path, cause))
      .then(() => {
        this.work = undefined;
        processWide.atIdle.delete(this.delayEnd);
      });
  }

  /** Returns a promise only if there is something to wait for. */
  finished(): Promise<void> | undefined {
    return this.work && pause(CLOSE_WAIT_MS, this.work);
  }

  private async run(): Promise<void> {
    const failed = new Set<string>();
    let due: string[];
    do {
      this.isAskedAgain = false;
      this.lookAtDrafts();
      due = this.rotated()
        .uncompressed()
        .filter((file) => !failed.has(file));
      if (due.length > 0) await rest(GRACE_MS);
      for (const file of due) {
        if (now() - this.lookedAt >= GRACE_MS / 2) this.lookAtDrafts();
        if (this.claimed.has(file) || !fs.existsSync(file)) continue;
        if (!(await this.compress(file))) failed.add(file);
      }
      // One that has grown meanwhile, or that another process has claimed, gets a further round.
    } while (this.isAskedAgain || due.some((file) => !failed.has(file) && fs.existsSync(file)));
  }

  /** Notes which files are claimed, and deletes the drafts that killed processes have left. */
  private lookAtDrafts(): void {
    const { dir, name } = parse(this.rotated().path);
    this.claimed.clear();
    this.lookedAt = now();
    for (const entry of fs.readdirSync(dir)) {
      const [, file, pid] = DRAFT.exec(entry) ?? [];
      if (!file?.startsWith(`${name}.`)) continue;
      if (!isAbandoned(join(dir, entry), Number(pid))) this.claimed.add(join(dir, file));
      else bestEffort(() => fs.rmSync(join(dir, entry)));
    }
  }

  private async compress(file: string): Promise<boolean> {
    const { dir, base } = parse(file);
    const id = `${process.pid}-${Math.random().toString(36).slice(2)}`;
    try {
      await gzipFile(file, join(dir, `.${base}.${id}.gz-draft`));
      this.isFailing = false;
      return true;
    } catch (cause) {
      // Another process has deleted the file, or has taken over.
      if (codeOf(cause) !== "ENOENT") this.fail(file, cause);
      return false;
    }
  }

  private fail(file: string, cause: unknown): void {
    if (!this.isFailing) this.onFault(file, cause);
    this.isFailing = true;
  }
}
