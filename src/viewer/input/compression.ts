import { pipeline, Readable } from "node:stream";
import zlib from "node:zlib";
import { shellWord } from "../hints/shell.js";

const CHUNK_BYTES = 64 * 1024;
const MAGIC_BYTES = 6;

interface Compression {
  readonly name: string;
  /** The first bytes of such a file, in hex. */
  readonly magic: RegExp;
  readonly command: string;
  /** Absent where this runtime cannot read it. */
  readonly open?: typeof zlib.createGunzip;
}

const COMPRESSIONS: Compression[] = [
  { name: "gzip", magic: /^1f8b/, command: "gzip -dc", open: zlib.createGunzip },
  { name: "zstd", magic: /^28b52ffd/, command: "zstd -dc", open: Reflect.get(zlib, "createZstdDecompress") },
  { name: "xz", magic: /^fd377a585a00/, command: "xz -dc" },
  { name: "bzip2", magic: /^425a683[1-9](3141|1772)/, command: "bzip2 -dc" },
  { name: "lz4", magic: /^04224d18/, command: "lz4 -dc" },
  { name: "zip", magic: /^504b0304/, command: "unzip -p" },
];

export const compressionOf = (head: Buffer): Compression | undefined =>
  COMPRESSIONS.find(({ magic }) => magic.test(head.toString("hex", 0, MAGIC_BYTES)));

/** Unpacks what is compressed, which is known by its first bytes so that it works on standard input too. */
export async function* unpacked(source: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<Uint8Array> {
  const chunks = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < MAGIC_BYTES && !head.includes(10)) {
    const { value, done } = await chunks.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* whole() {
    yield head;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  const compression = compressionOf(head);
  if (!compression) return yield* whole();
  if (!compression.open) {
    await chunks.return?.();
    throw new Error(
      `it is compressed with ${compression.name}; use: ${compression.command} ${shellWord(name)} | slogline`,
    );
  }
  const unpacker = pipeline(Readable.from(whole()), compression.open({ chunkSize: CHUNK_BYTES }), () => {});
  let fault: unknown;
  // An error would discard what is unpacked but not yet read, so it is held until that is out.
  unpacker.destroy = (error) => {
    fault ??= error;
    if (error) unpacker.push(null);
    return unpacker;
  };
  yield* unpacker;
  if (fault) throw fault;
}
