/** The unchecked methods behind `write`, which take half its time. Node, Bun and Deno all have them. */
interface RawBuffer extends Buffer {
  utf8Write(text: string, at: number, room: number): number;
  latin1Write(text: string, at: number, room: number): number;
}

/** Writes `text` at `at`, where there is room for three bytes a character, and returns the number of bytes. */
export const writeUtf8 = (text: string, into: Buffer, at: number): number =>
  (into as RawBuffer).utf8Write(text, at, text.length * 3);

/** Writes the low byte of each character, from the start of `into`. */
export const writeLatin1 = (text: string, into: Buffer): number =>
  (into as RawBuffer).latin1Write(text, 0, text.length);
