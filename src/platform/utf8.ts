/** The unchecked method behind `write`, which takes half its time. Node, Bun and Deno all have it. */
interface RawBuffer extends Buffer {
  utf8Write(text: string, at: number, room: number): number;
}

/** Writes `text` at `at`, where there is room for three bytes a character, and returns the number of bytes. */
export const writeUtf8 = (text: string, into: Buffer, at: number): number =>
  (into as RawBuffer).utf8Write(text, at, text.length * 3);
