import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { ByteBuffer } from "../encoding/bytes/byte-buffer.js";
import { fs } from "../platform/built-ins.js";
import { shortenPath } from "../privacy/paths.js";
import { aBoolean, anInteger, checkOptions, reject } from "../support/checks.js";
import { codeOf, messageOf } from "../support/thrown.js";
import { BatchingSink, SINK_RULES, type SinkOptions } from "./batch.js";
import { Descriptor, type Records, runThatFits, type WriteFailure } from "./descriptor.js";
import { dayOf, nextMidnight, rotate } from "./rotation.js";
import type { Envelope, Line, Sink } from "./sink.js";

/** Options of `fileSink`. */
export interface FileSinkOptions extends SinkOptions {
  /** Rotates before the file would pass this many bytes. Default: never. */
  maxSize?: number;
  /** Rotates at the first record of each new day, in local time. Default: false. */
  daily?: boolean;
  /** How many rotated files to keep beside the live one. Default: all. */
  maxFiles?: number;
}

/** A sink that appends to a file. */
export interface FileSink extends Sink {
  /** Opens the path anew. RawRecord it after logrotate has moved the file. A failure goes to `onError`. */
  reopen(): void;
}

const RETRY_ROTATION_MS = 1000;

class RotatingFile extends BatchingSink implements FileSink {
  /** Absent once closed. */
  private descriptor: Descriptor | undefined;
  private readonly rotates: boolean;
  /** The day of the records in the batch, and the moment that it ends. */
  private day = "";
  private dayEnd = -Infinity;
  /** The day of the records in the live file. */
  private fileDay = "";
  private retryAt = 0;
  private readonly faults: Error[] = [];

  constructor(
    private readonly path: string,
    private readonly options: FileSinkOptions,
  ) {
    super(path, shortenPath(path), options);
    this.isFile = true;
    const descriptor = this.open();
    // A device or a FIFO must never be renamed.
    this.rotates = !!(options.maxSize || options.daily) && !!descriptor.stat((stats) => stats.isFile());
    this.fileDay = descriptor.stat(({ size, mtimeMs }) => (size ? dayOf(mtimeMs) : "")) ?? "";
  }

  private open(): Descriptor {
    const previous = this.descriptor;
    try {
      fs.mkdirSync(dirname(this.path), { recursive: true });
      this.descriptor = new Descriptor(fs.openSync(this.path, "a"));
    } catch (cause) {
      throw this.fault("open", cause);
    }
    if (previous) fs.closeSync(previous.fd);
    return this.descriptor;
  }

  private fault(action: string, cause: unknown): Error {
    const message = `fileSink cannot ${action} ${this.path}: ${messageOf(cause)}`;
    return Object.assign(new Error(message, { cause }), { code: codeOf(cause) });
  }

  reopen(): void {
    this.drain();
    try {
      if (this.descriptor) this.open();
    } catch (error) {
      this.report(error);
    }
  }

  override lend(envelope: Envelope): ByteBuffer {
    this.noteDay(envelope.time);
    return super.lend(envelope);
  }

  override accept(line: Line, envelope: Envelope): void {
    this.noteDay(envelope.time);
    super.accept(line, envelope);
  }

  /** A batch holds the records of one day only. */
  private noteDay(time: number): void {
    if (!this.rotates || time < this.dayEnd) return;
    this.drain();
    this.day = dayOf(time);
    this.dayEnd = nextMidnight(time);
  }

  override drain(): void {
    super.drain();
    // Not told while the batch is being written, since `onError` may log.
    while (this.faults.length) this.report(this.faults.shift());
  }

  protected output(records: Records): WriteFailure | undefined {
    if (!this.descriptor) return { lost: records.count, error: "it is closed" };
    if (!this.rotates) return this.descriptor.write(records);
    for (let first = 0; first < records.count; ) {
      const last = this.makeRoom(records, first);
      const failure = this.descriptor.write(records, first, last);
      if (failure) return failure;
      first = last;
    }
    return undefined;
  }

  /** Rotates if it is due, and returns how many of the records belong in the file that is now live. */
  private makeRoom(records: Records, first: number): number {
    const { maxSize = Infinity, maxFiles = Infinity, daily } = this.options;
    if (Date.now() < this.retryAt) return records.count;
    try {
      let size = this.liveSize();
      const isNewDay = daily && this.fileDay < this.day;
      if (size > 0 && (isNewDay || runThatFits(records, first, maxSize - size) === first)) {
        rotate(this.path, this.fileDay || this.day, maxFiles);
        this.open();
        size = 0;
      }
      this.fileDay = this.day;
      return Math.max(runThatFits(records, first, maxSize - size), first + 1);
    } catch (cause) {
      // An oversized file is better than a lost record.
      this.faults.push(this.fault("rotate", cause));
      this.retryAt = Date.now() + RETRY_ROTATION_MS;
      return records.count;
    }
  }

  /** The size of the file at the path, which is opened first if another process has rotated ours away. */
  private liveSize(): number {
    const atPath = fs.statSync(this.path, { throwIfNoEntry: false });
    if (atPath && atPath.ino === this.descriptor?.stat(({ ino }) => ino)) return atPath.size;
    this.fileDay = atPath?.size ? dayOf(atPath.mtimeMs) : this.day;
    return this.open().stat(({ size }) => size) ?? 0;
  }

  override settle(isClosing: boolean): void {
    this.drain();
    const { descriptor } = this;
    if (!isClosing || !descriptor) return;
    this.descriptor = undefined;
    fs.closeSync(descriptor.fd);
  }
}

/** Appends to a file, making any missing folders. Throws at once if the path cannot be opened. */
export function fileSink(path: string | { href: string }, options: FileSinkOptions = {}): FileSink {
  const file = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof file !== "string" || !file) reject("the path of fileSink", "a path or a file: URL", path);
  checkOptions("fileSink", options, {
    ...SINK_RULES,
    maxSize: anInteger(1),
    daily: aBoolean,
    maxFiles: anInteger(0),
  });
  if (options.maxFiles !== undefined && !options.maxSize && !options.daily) {
    reject('fileSink option "maxFiles"', 'given together with "maxSize" or "daily"', options.maxFiles);
  }
  return new RotatingFile(resolve(file), { ...options });
}
