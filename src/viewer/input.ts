import { createReadStream } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { pipeline, Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { createGunzip } from "node:zlib";

/** The followed path now leads to another file, or to the same one emptied. */
export const NEW_FILE = Symbol("new file");

export type Input = AsyncIterable<Uint8Array | typeof NEW_FILE>;

const CHUNK_BYTES = 64 * 1024;
const POLL_MS = 100;

const isGzip = (head: Uint8Array) => head[0] === 0x1f && head[1] === 0x8b;

/** Unpacks gzip, which is known by its first bytes so that it works on standard input too. */
async function* unpacked(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const chunks = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < 2) {
    const { value, done } = await chunks.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* whole() {
    yield head;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  if (!isGzip(head)) return yield* whole();
  const gunzip = pipeline(Readable.from(whole()), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  let fault: unknown;
  // An error would discard what is unpacked but not yet read, so it is held until that is out.
  gunzip.destroy = (error) => {
    fault ??= error;
    if (error) gunzip.push(null);
    return gunzip;
  };
  yield* gunzip;
  if (fault) throw fault;
}

async function* readFrom(file: FileHandle, cursor: { position: number }): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (;;) {
    const { bytesRead } = await file.read(buffer, 0, CHUNK_BYTES, cursor.position);
    if (!bytesRead) return;
    cursor.position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

async function headOf(file: FileHandle, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, 0);
  return buffer.subarray(0, bytesRead);
}

/** Polls, because change events are missing or unreliable on network and container file systems. */
async function* follow(path: string): Input {
  let file = await open(path);
  const cursor = { position: 0 };
  for (;;) {
    yield* readFrom(file, cursor);
    const head = await headOf(file, Math.min(cursor.position, 256));
    await sleep(POLL_MS);
    const [ours, atPath] = await Promise.all([file.stat(), stat(path).catch(() => undefined)]);
    // Until the new file has something in it, the writer may still be using the old one.
    const next =
      atPath?.size && atPath.ino !== ours.ino ? await open(path).catch(() => undefined) : undefined;
    if (next) {
      yield* readFrom(file, cursor);
      await file.close();
      file = next;
    } else if (ours.size >= cursor.position && head.equals(await headOf(file, head.length))) {
      continue;
    }
    cursor.position = 0;
    yield NEW_FILE;
  }
}

async function canFollow(path: string): Promise<boolean> {
  if (!(await stat(path)).isFile()) return false;
  const file = await open(path);
  return !isGzip(await headOf(file, 2).finally(() => file.close()));
}

/** The bytes of a file, or of standard input for `-`. A chunk is only valid until the next is asked for. */
export async function* openInput(path: string, isFollowing: boolean): Input {
  if (path === "-") yield* unpacked(process.stdin);
  else if (isFollowing && (await canFollow(path))) yield* follow(path);
  else yield* unpacked(createReadStream(path, { highWaterMark: CHUNK_BYTES }));
}
