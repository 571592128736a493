import type { Writable } from "node:stream";

/** A pipe or a file, or a terminal and its size. */
export type Output = Writable & {
  readonly isTTY?: boolean;
  readonly rows?: number;
  readonly columns?: number;
};

/** What the viewer reads and writes: the standard streams of `process`, or those of a test. */
export interface Streams {
  readonly stdin: AsyncIterable<Uint8Array> & { readonly isTTY?: boolean };
  readonly stdout: Output;
  readonly stderr: Output;
}
