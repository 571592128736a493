import type { FileHandle } from "node:fs/promises";
import { fs, loadBuiltIn } from "../platform/built-ins.js";
import { later } from "../platform/clock.js";
import { bestEffort, setAccess } from "./open-file.js";

const CHUNK_BYTES = 1 << 20;

/** A pause that does not keep the program alive. */
export const rest = (ms: number): Promise<void> => new Promise((resolve) => later(resolve, ms));

async function bytesAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

/** Returns how many bytes it read. No step overlaps the next, so that a program can end between any two. */
async function compress(source: FileHandle, target: FileHandle): Promise<number> {
  const gzip = loadBuiltIn("zlib").createGzip({ chunkSize: CHUNK_BYTES / 4 });
  const output: Buffer[] = [];
  gzip.on("data", (part) => output.push(part));
  const ended = new Promise((resolve) => gzip.on("close", resolve).on("error", resolve));
  try {
    for (let size = 0; ; await rest(0)) {
      const chunk = await bytesAt(source, size, CHUNK_BYTES);
      size += chunk.length;
      if (chunk.length > 0) await Promise.race([ended, new Promise((resolve) => gzip.write(chunk, resolve))]);
      else await Promise.all([gzip.end(), ended]);
      if (gzip.errored) throw gzip.errored;
      await target.appendFile(Buffer.concat(output.splice(0)));
      if (chunk.length === 0) return size;
    }
  } finally {
    gzip.destroy();
  }
}

/** Whether `archive` holds other records than `source`, and is not just a copy that a killed process had finished. */
async function holdsOthers(archive: string, source: FileHandle): Promise<boolean> {
  const { createGunzip, constants } = loadBuiltIn("zlib");
  const unpacked = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH, chunkSize: CHUNK_BYTES });
  const packed = fs.createReadStream(archive).on("error", (error) => unpacked.destroy(error));
  try {
    let position = 0;
    for await (const part of packed.pipe(unpacked) as AsyncIterable<Buffer>) {
      if (!part.equals(await bytesAt(source, position, part.length))) return true;
      position += part.length;
      await rest(0);
    }
    return false;
  } finally {
    packed.destroy();
  }
}

/** Puts the finished `draft` in the place of `file`, unless that has grown past `size`, or is gone. */
function replace(file: string, fd: number, size: number, draft: string): void {
  const before = fs.fstatSync(fd);
  if (before.size !== size || before.nlink === 0) return;
  // `maxAge` goes by this time.
  bestEffort(() => fs.utimesSync(draft, before.atime, before.mtime));
  fs.renameSync(draft, `${file}.gz`);
  fs.rmSync(file, { force: true });
  // A process that was stalled since before the rotation may have written just now.
  const late = Buffer.alloc(fs.fstatSync(fd).size - size);
  if (late.length === 0) return;
  fs.readSync(fd, late, 0, late.length, size);
  fs.appendFileSync(`${file}.gz`, loadBuiltIn("zlib").gzipSync(late));
}

/** Turns `file` into `file.gz` by way of `draft`. At every moment one of the first two is whole. */
export async function gzipFile(file: string, draft: string): Promise<void> {
  const source = await fs.promises.open(file);
  try {
    if (fs.existsSync(`${file}.gz`) && (await holdsOthers(`${file}.gz`, source)))
      throw new Error("its .gz is there already, with other records");
    const stats = await source.stat();
    const target = await fs.promises.open(draft, "ax", 0o600);
    let size: number;
    try {
      setAccess(target.fd, stats, stats.mode & 0o777);
      size = await compress(source, target);
      // Or a power cut could leave neither.
      await target.sync();
    } finally {
      await target.close();
    }
    replace(file, source.fd, size, draft);
  } finally {
    bestEffort(() => fs.rmSync(draft, { force: true }));
    await source.close();
  }
}
