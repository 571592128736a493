import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { fs } from "../platform/built-ins.js";
import { warnOnce } from "../platform/faults.js";
import { elapsedMs } from "../platform/timing.js";
import { shortenPath } from "../privacy/paths.js";
import type { Report } from "../support/attempt.js";
import { aBoolean, anInteger, checkOptions, reject } from "../support/checks.js";
import { codeOf, messageOf } from "../support/thrown.js";
import { anAge, aSize, toBytes, toMillis } from "./amounts.js";
import { BatchingSink, SINK_RULES, type SinkOptions } from "./batch.js";
import { Compressor } from "./compressor.js";
import { dayAfter, dayOf, lastMidnight, nextMidnight } from "./days.js";
import { type Records, runThatFits, startOf, type WriteFailure } from "./descriptor.js";
import { bestEffort, OpenFile } from "./open-file.js";
import { type OnFault, type Retention, RotatedFiles } from "./rotation.js";
import { whileLocked } from "./rotation-lock.js";
import type { Line, Sink } from "./sink.js";

/** Options of `fileSink`. */
export interface FileSinkOptions extends SinkOptions {
  /** Rotates before the file would pass this many bytes, or a size such as `"20m"`. Default: never. */
  maxSize?: number | string | undefined;
  /** Rotates at the first record of each new day, in local time. Default: false. */
  daily?: boolean | undefined;
  /** How many rotated files to keep beside the live one. Default: all. */
  maxFiles?: number | undefined;
  /** Deletes rotated files that are older than this many milliseconds, or an age such as `"14d"` or `"12h"`. Default: never. */
  maxAge?: number | string | undefined;
  /** Compresses rotated files to `.gz`, in the background. Default: false. */
  gzip?: boolean | undefined;
  /** The mode of new files, such as `0o600`. Default: that of the file before, or what the umask gives. */
  mode?: number | undefined;
}

/** A sink that appends to a file. */
export interface FileSink extends Sink {
  /** Opens the path anew, without waiting to notice that the file was moved. A failure goes to `onError`. */
  reopen(): void;
}

/** The path is looked at before a write if this long has passed, which costs a busy program next to nothing. */
const LOOK_EVERY_MS = 100;
/** Also after writing this part of `maxSize`, since other processes may be filling the file too. */
const LOOK_EVERY_PART = 1 / 32;
const RETRY_MS = 1000;
const EXPIRE_EVERY_MS = 60_000;
/** File times come from a coarser clock than records' times. */
const MTIME_LAG_MS = 50;

class RotatingFile extends BatchingSink implements FileSink {
  /** Absent once closed. */
  private file: OpenFile | undefined;
  private readonly rotates: boolean;
  private readonly maxSize: number;
  private readonly retention: Retention;
  private readonly compressor: Compressor | undefined;
  private realPath: string;
  private rotated: RotatedFiles | undefined;
  /** The day of the records in the batch, and the moments that it starts and ends. */
  private day = "";
  private dayStart = 0;
  private dayEnd = -Infinity;
  private lastTime = 0;
  /** The live file's day before a record from long ago took it back. */
  private dayBeforeJump = "";
  /** The last day on which records went to a file that could not be rotated. */
  private dayOfFault = "";
  private size = 0;
  private sizeAtLook = 0;
  private lookAt = 0;
  private retryAt = 0;
  /** When old files were last looked for, on the records' clock. */
  private expiredAt = -Infinity;
  private readonly faults: Error[] = [];
  private readonly onUndeletable: OnFault = (old, cause) =>
    this.faults.push(this.fault("delete", cause, old));

  constructor(
    private readonly path: string,
    private readonly options: FileSinkOptions,
  ) {
    super(path, shortenPath(path), options);
    this.isFile = true;
    this.destination = this.realPath = path;
    this.maxSize = toBytes(options.maxSize) ?? Infinity;
    this.retention = {
      maxFiles: options.maxFiles ?? Infinity,
      maxAge: toMillis(options.maxAge) ?? Infinity,
      ownsArchives: !!(options.gzip || options.maxAge),
    };
    try {
      this.file = OpenFile.acquire(path, options.mode);
    } catch (cause) {
      throw this.fault("open", cause);
    }
    // A device or a FIFO must never be renamed.
    this.rotates = !!(options.maxSize || options.daily) && this.file.stats().isFile();
    if (!this.rotates) return;
    this.rotatedFiles();
    // No record has told the time yet, so this goes by the files' own times.
    if (options.maxAge) this.expire(-Infinity);
    if (!options.gzip) return;
    const onFault: OnFault = (old, cause) => this.report(this.fault("compress", cause, old));
    this.compressor = new Compressor(() => this.rotatedFiles(), onFault);
    this.compressor.start();
  }

  private get isExpiryDue(): boolean {
    return Math.abs(this.lastTime - this.expiredAt) >= Math.min(this.retention.maxAge, EXPIRE_EVERY_MS);
  }

  private expire(recordTime: number): void {
    this.expiredAt = recordTime;
    try {
      this.rotatedFiles().expire(recordTime, this.onUndeletable);
    } catch (cause) {
      this.faults.push(this.fault("list the rotated files of", cause));
    }
  }

  private fault(action: string, cause: unknown, path = this.path): Error {
    const message = `fileSink cannot ${action} ${path}: ${messageOf(cause)}`;
    return Object.assign(new Error(message, { cause }), { code: codeOf(cause) });
  }

  reopen(): void {
    this.drain();
    this.lookAt = 0;
    try {
      if (this.file) this.moveOn(this.file);
    } catch (cause) {
      this.report(this.fault("open", cause));
    }
  }

  override accept(line: Line, time: number, level: number, report: Report): void {
    if (this.rotates) this.noteDay(time);
    super.accept(line, time, level, report);
  }

  /** A batch holds the records of one day only. */
  private noteDay(time: number): void {
    if (time >= this.dayEnd || time < this.dayStart) {
      this.drain();
      this.day = dayOf(time);
      this.dayStart = lastMidnight(time);
      this.dayEnd = nextMidnight(time);
    }
    this.lastTime = time;
  }

  override drain(): void {
    super.drain();
    // Even if the write has failed, since this may free a full disk.
    if (this.options.maxAge && this.day && this.isExpiryDue) this.expire(this.lastTime);
    // Not told while the batch is being written, since `onError` may log.
    while (this.faults.length) this.report(this.faults.shift());
  }

  protected output(records: Records): WriteFailure | undefined {
    const { file } = this;
    if (!file) return { lost: records.count, error: "it is closed" };
    let mayRepeat = !!this.compressor;
    for (let first = 0; first < records.count; ) {
      const last = this.makeRoom(file, records, first);
      const failure = file.descriptor.write(records, first, last);
      if (failure) return failure;
      // While this process was stalled, another has rotated the file, compressed it and deleted it.
      if (mayRepeat && elapsedMs() >= this.lookAt && file.wroteAfterDeletion()) {
        mayRepeat = false;
        this.retryAt = this.sizeAtLook = this.size = 0;
        continue;
      }
      this.size += startOf(records, last) - startOf(records, first);
      first = last;
    }
    return undefined;
  }

  /** Follows the path, rotates if it is due, and returns how many of the records belong in the file that is now live. */
  private makeRoom(file: OpenFile, records: Records, first: number): number {
    const now = elapsedMs();
    if (now < this.retryAt) return records.count;
    const needed = startOf(records, first + 1) - startOf(records, first);
    const stride = this.rotates ? this.maxSize * LOOK_EVERY_PART : Infinity;
    let action = "open";
    try {
      if (now >= this.lookAt || this.size - this.sizeAtLook >= stride || this.isDue(file, needed))
        this.look(file);
      if (!this.rotates) return records.count;
      action = "rotate";
      for (let tries = 0; tries < 8 && this.isDue(file, needed); tries++) {
        if (this.rotate(file, needed)) continue;
        // Its holder is slow. An oversized file is better than a program that waits.
        this.retryAt = now + LOOK_EVERY_MS;
        return records.count;
      }
      this.adoptDay(file);
      // A little at a time, or several processes would each fill the same room.
      const room = Math.min(this.maxSize - this.size, Math.max(stride * 4, 4096));
      return Math.max(runThatFits(records, first, room), first + 1);
    } catch (cause) {
      this.faults.push(this.fault(action, cause));
      this.retryAt = now + RETRY_MS;
      this.dayOfFault = this.day;
      return records.count;
    }
  }

  private isDue(file: OpenFile, needed: number): boolean {
    if (!this.rotates || this.size === 0) return false;
    const isNewDay = file.day !== "" && file.day < this.day && this.day !== this.dayBeforeJump;
    return (isNewDay && !!this.options.daily) || this.size + needed > this.maxSize;
  }

  /** A record of yesterday is only late. One from further back shows that a clock was wrong, then or now. */
  private adoptDay(file: OpenFile): void {
    if (file.day === this.day) return;
    const jumpsBack = file.day > dayAfter(this.day);
    if (!jumpsBack && file.day > this.day) return;
    this.dayBeforeJump = jumpsBack ? file.day : "";
    file.day = this.day;
  }

  /** Tells whether the path still named our file. */
  private look(file: OpenFile): boolean {
    const { isReplaced, size } = file.look();
    if (isReplaced) this.moveOn(file);
    this.size = this.sizeAtLook = isReplaced ? Number(file.stats().size) : size;
    this.lookAt = elapsedMs() + LOOK_EVERY_MS;
    return !isReplaced;
  }

  /** Opens the file that someone else has put at the path, or makes it anew. */
  private moveOn(file: OpenFile): void {
    const before = file.stats();
    const mayHaveLost = file.wroteAfterDeletion() && this.size > this.sizeAtLook && this.wroteLately;
    file.reopen(this.options.mode);
    if (mayHaveLost)
      this.faults.push(new Error(`${this.path} was deleted and is made anew; its last records may be lost`));
    if (!this.rotates || !this.day || file.stats().ino === before.ino) return;
    this.rotated?.noteChange();

    // On the records' clock, which need not be the system's.
    const age = performance.timeOrigin + performance.now() - Number(file.stats().mtimeMs);
    const earlier = file.day;
    file.day = dayOf(this.lastTime - Math.max(age - MTIME_LAG_MS, 0));
    if (!this.options.daily || Number(before.size) > this.maxSize / 2) return;
    // It was not rotated for its size, so another process has met midnight, perhaps before this one.
    const closed = this.rotatedFiles().lastDay(this.day);
    if (closed && closed >= earlier && closed >= file.day) file.day = dayAfter(closed);
  }

  private get wroteLately(): boolean {
    return elapsedMs() < this.lookAt + LOOK_EVERY_MS;
  }

  private rotatedFiles(): RotatedFiles {
    // The path is missing for a moment while another process rotates it.
    bestEffort(() => {
      this.realPath = fs.realpathSync(this.path);
    });
    const real = this.realPath;
    if (this.rotated?.path !== real) this.rotated = new RotatedFiles(real, this.retention);
    return this.rotated;
  }

  /** `maxAge` trusts the day in a name. Another process, or a rotation that failed, may have added later records. */
  private dayToName(file: OpenFile): string {
    const { maxAge, daily } = this.options;
    const latest = daily ? this.dayOfFault : dayOf(Number(file.stats().mtimeMs));
    return maxAge && latest > file.day && latest <= this.day ? latest : file.day || this.day;
  }

  /** Tells whether it got its turn. Another process may have done the work by then. */
  private rotate(file: OpenFile, needed: number): boolean {
    const rotated = this.rotatedFiles();
    const { ino } = file.stats();
    return whileLocked(rotated.path, ino, () => {
      if (!this.look(file) || !this.isDue(file, needed)) return;
      rotated.add(this.dayToName(file), ino);
      file.reopen(this.options.mode);
      if (this.day > file.day) file.day = this.day;
      this.size = this.sizeAtLook = 0;
      rotated.prune(this.day, this.onUndeletable);
      this.compressor?.start();
    });
  }

  override settle(isClosing: boolean): void | Promise<void> {
    this.drain();
    const { file } = this;
    if (!isClosing) return;
    this.file = undefined;
    file?.release();
    return this.compressor?.finished();
  }
}

/**
 * Appends to a file, making any missing folders. Throws at once if the path cannot be opened.
 *
 * @example
 * configure({ format: "json", sink: fileSink("logs/app.log", { daily: true, maxAge: "14d", gzip: true }) });
 */
export function fileSink(path: string | { href: string }, options: FileSinkOptions = {}): FileSink {
  const file = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof file !== "string" || !file) reject("the path of fileSink", "a path or a file: URL", path);
  checkOptions("fileSink", options, {
    ...SINK_RULES,
    maxSize: aSize,
    daily: aBoolean,
    maxFiles: [`${anInteger(0)[0]} (an age such as "14d" goes in "maxAge")`, anInteger(0)[1]],
    maxAge: anAge,
    gzip: aBoolean,
    mode: ["a file mode such as 0o600", anInteger(0, 0o777)[1]],
  });
  if (typeof options.maxAge === "number" && options.maxAge < 1000)
    warnOnce(`"maxAge" of fileSink is ${options.maxAge} milliseconds; for days, write "${options.maxAge}d"`);
  for (const name of ["maxFiles", "maxAge", "gzip"] as const) {
    if (options[name] !== undefined && options[name] !== false && !options.maxSize && !options.daily)
      reject(`fileSink option "${name}"`, 'given together with "maxSize" or "daily"', options[name]);
  }
  return new RotatingFile(resolve(file), { ...options });
}
