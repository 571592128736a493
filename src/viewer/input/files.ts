import { createReadStream, statSync } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../../support/thrown.js";
import type { Streams } from "../streams.js";
import { whereNow } from "./archives.js";
import { compressionOf, unpacked } from "./compression.js";
import { encodingOf } from "./lines.js";

/** The followed path now leads to another file, or to the same one emptied. */
export const NEW_FILE: unique symbol = Symbol("new file");
/** A followed file has been read as far as it went at the start. */
export const CAUGHT_UP: unique symbol = Symbol("caught up");

export type Input = AsyncGenerator<Uint8Array | typeof NEW_FILE | typeof CAUGHT_UP>;

export interface InputOptions {
  readonly isFollowing: boolean;
  /** Where to start, in a plain file. */
  readonly start: number;
  onProgress(done: number, total: number): void;
  onWaiting(): void;
}

const CHUNK_BYTES = 64 * 1024;
const HEAD_BYTES = 256;
const POLL_MS = 100;
const MAX_ROTATED = 8;
const MAX_HELD_BYTES = 4 << 20;

async function* readFrom(file: FileHandle, cursor: { position: number }): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (;;) {
    const { bytesRead } = await file.read(buffer, 0, CHUNK_BYTES, cursor.position);
    if (!bytesRead) return;
    cursor.position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

async function bytesAt(file: FileHandle, start: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, start);
  return buffer.subarray(0, bytesRead);
}

async function withFile<T>(path: string, use: (file: FileHandle) => Promise<T>): Promise<T> {
  const file = await open(path);
  return use(file).finally(() => file.close());
}

/** A file that has been rotated away, which another process may still be writing to. */
class RotatedFile {
  private rest = Buffer.alloc(0);

  constructor(
    readonly file: FileHandle,
    private readonly cursor: { position: number },
  ) {}

  /** Whole lines only, since they are mixed with those of the live file. */
  async *newLines(): AsyncGenerator<Uint8Array> {
    for await (const chunk of readFrom(this.file, this.cursor)) {
      const end = chunk.lastIndexOf(10) + 1;
      const isTooLong = this.rest.length > MAX_HELD_BYTES;
      if (end || isTooLong) yield this.rest;
      if (end) yield chunk.subarray(0, end);
      this.rest = Buffer.concat([end || isTooLong ? Buffer.alloc(0) : this.rest, chunk.subarray(end)]);
    }
  }
}

/** Polls, because change events are missing or unreliable on network and container file systems. */
async function* follow(path: string, start: number, isUtf8: boolean): Input {
  let file = await open(path);
  const rotated: RotatedFile[] = [];
  try {
    let cursor = { position: start };
    let isInLine = false;
    /** The file's first bytes, as they were read. If they change, it was emptied and written again. */
    let head = await bytesAt(file, 0, Math.min(start, HEAD_BYTES));
    const isRewritten = async () => !head.equals(await bytesAt(file, 0, head.length));
    for (let isFirst = true; ; isFirst = false) {
      for await (const chunk of readFrom(file, cursor)) {
        if (await isRewritten()) break;
        head = Buffer.concat([head, chunk.subarray(0, HEAD_BYTES - head.length)]);
        isInLine = chunk.at(-1) !== 10;
        yield chunk;
      }
      if (!isInLine && isUtf8) for (const each of rotated) yield* each.newLines();
      // A deleted file takes disk space for as long as it is open.
      const oldest = rotated[0]?.file;
      if (oldest && (rotated.length > MAX_ROTATED || (await oldest.stat()).nlink === 0))
        await rotated.shift()?.file.close();
      if (isFirst) yield CAUGHT_UP;
      await sleep(POLL_MS);
      const [ours, atPath] = await Promise.all([file.stat(), stat(path).catch(() => undefined)]);
      // Until the new file has something in it, the writer may still be using the old one.
      const next =
        atPath?.size && atPath.ino !== ours.ino ? await open(path).catch(() => undefined) : undefined;
      if (next) {
        yield* readFrom(file, cursor);
        rotated.push(new RotatedFile(file, cursor));
        file = next;
      } else if (ours.size >= cursor.position && !(await isRewritten())) {
        continue;
      }
      cursor = { position: 0 };
      head = Buffer.alloc(0);
      isInLine = false;
      yield NEW_FILE;
    }
  } finally {
    await Promise.all([file, ...rotated.map((each) => each.file)].map((each) => each.close()));
  }
}

/** Nothing for a pipe or a device, whose first bytes cannot be read twice. */
async function headOfFile(path: string): Promise<Buffer | undefined> {
  return (await stat(path)).isFile() ? withFile(path, (file) => bytesAt(file, 0, 64)) : undefined;
}

/** The start of the first line in the last `length` bytes of a file. 0 if that is all of it, or it must be read from its start. */
export async function lineStartNearEnd(path: string, length: number): Promise<number> {
  const head = path === "-" ? undefined : await headOfFile(path).catch(() => undefined);
  if (
    !head ||
    compressionOf(head) ||
    encodingOf(head) !== "utf-8" ||
    /^\ufeff?\s*(\[\s*\{|\{\s*\n)/.test(head.toString())
  )
    return 0;
  return withFile(path, async (file) => {
    const from = (await file.stat()).size - length;
    const lineEnd = from > 0 ? (await bytesAt(file, from, CHUNK_BYTES)).indexOf(10) : -1;
    return lineEnd < 0 ? 0 : from + lineEnd + 1;
  });
}

async function* withProgress(path: string, { start, onProgress }: InputOptions): AsyncGenerator<Uint8Array> {
  const { size } = await stat(path);
  let done = start;
  for await (const chunk of createReadStream(path, {
    start: start || undefined,
    highWaterMark: CHUNK_BYTES,
  })) {
    done += chunk.length;
    onProgress(done, size);
    yield chunk;
  }
}

async function* openFile(path: string, options: InputOptions): Input {
  const isMissing = () =>
    stat(whereNow(path)).then(
      () => false,
      (error) => codeOf(error) === "ENOENT",
    );
  if (options.isFollowing && (await isMissing())) {
    options.onWaiting();
    yield CAUGHT_UP;
    while (await isMissing()) await sleep(POLL_MS);
  }
  const head = options.isFollowing ? await headOfFile(path) : undefined;
  if (head && !compressionOf(head)) yield* follow(path, options.start, encodingOf(head) === "utf-8");
  else yield* unpacked(withProgress(path, options), path);
}

/** The bytes of a file, or of standard input for `-`. A chunk is only valid until the next is asked for. */
export async function* openInput(path: string, streams: Streams, options: InputOptions): Input {
  if (path === "-") return yield* unpacked(streams.stdin, "FILE");
  try {
    yield* openFile(path, options);
  } catch (error) {
    if (codeOf(error) !== "ENOENT" || whereNow(path) === path) throw error;
    yield* openFile(whereNow(path), { ...options, start: 0 });
  }
}

/** Whether a path can be read twice, as standard input and a named pipe cannot. */
export const isPlainFile = (path: string): boolean =>
  path !== "-" && !!statSync(whereNow(path), { throwIfNoEntry: false })?.isFile();

export const isEmptyFile = (path: string): boolean =>
  isPlainFile(path) && statSync(path, { throwIfNoEntry: false })?.size === 0;
